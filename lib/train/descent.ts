import { checkStrings } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { pick } from "../base/options.ts";
import type { RunOptions } from "../base/run.ts";
import { byName, type Weights, weightVector } from "../forest/weights.ts";
import { type BoundObjective, costSign, type Goal } from "../objective/objective.ts";
import { minimize, MINIMIZE_OPTIONS, type MinimizeOptions } from "../optimize/minimize.ts";
import type { Probe } from "../optimize/optimizer.ts";

/** θ and γ. */
export interface ScaledWeights {
  readonly weights: Weights;
  readonly scale: number;
}

/** One run of an optimiser. */
export interface Descent extends MinimizeOptions, RunOptions {
  readonly goal: Goal;
  readonly start: ScaledWeights;
  /** Those to tune. The default is all that the forests have. */
  readonly features?: readonly string[];
}

/** Features that are used less than this take steps of about the same size. */
const RARE_USE = 4;

/** Returns the best model found, and the objective's value at the start and after each step. */
export async function descend(
  bound: BoundObjective,
  descent: Descent,
): Promise<ScaledWeights & { trace: number[]; converged: boolean }> {
  const { start, features } = descent;
  const names = bound.featureNames;
  const wanted = features && new Set(features);
  const tuned = Int32Array.from(names.keys()).filter((id) => wanted?.has(names[id]) ?? true);
  const fixed = weightVector(start.weights, names);
  const sign = costSign(descent.goal);
  const { scale } = start;

  const tunesAll = tuned.length === names.length;

  function tunedPart(vector: Float64Array, factor: number): Float64Array {
    const part = new Float64Array(tuned.length);
    for (let i = 0; i < tuned.length; i++) part[i] = factor * vector[tuned[i]];
    return part;
  }

  function withTunedPart(vector: Float64Array, part: Float64Array): Float64Array {
    for (let i = 0; i < tuned.length; i++) vector[tuned[i]] = part[i];
    return vector;
  }

  const use = await bound.featureUse?.({ weights: fixed, scale: start.scale, temperature: 0 });
  // Features that fire together share their curvature, so the full count would overcorrect.
  const diagonal = use && tunedPart(use, 1).map((count) => Math.sqrt(RARE_USE + count));

  async function probe(point: Float64Array): Promise<Probe> {
    const weights = tunesAll ? point : withTunedPart(fixed.slice(), point);
    const at = { weights, scale, temperature: 0 };
    const { value, gradient } = await bound.evaluate(at);
    const hessianTimes = async (direction: Float64Array): Promise<Float64Array> => {
      const whole = withTunedPart(new Float64Array(names.length), direction);
      return tunedPart(await bound.hessianTimes!(at, whole), sign);
    };
    return {
      point,
      value: sign * value,
      gradient: tunedPart(gradient, sign),
      hessianTimes: bound.hessianTimes && hessianTimes,
      diagonal,
    };
  }

  const { point, values, converged } = await minimize(probe, {
    ...pick(descent, MINIMIZE_OPTIONS),
    origin: tunedPart(fixed, 1),
    signal: descent.signal,
    onStep: (done, cost) =>
      descent.onProgress?.({ task: "Optimising", done, note: (sign * cost).toPrecision(6) }),
  });
  const found = byName(point, tunesAll ? names : Array.from(tuned, (id) => names[id]));
  return {
    // Copying an object of a million weights takes a second.
    weights: Object.keys(start.weights).length > 0 ? { ...start.weights, ...found } : found,
    scale,
    trace: values.map((cost) => sign * cost),
    converged,
  };
}

/** Refuses to tune a feature that does not exist, which is nearly always a misspelling. */
export function checkTunedFeatures(
  features: readonly string[] | undefined,
  known: readonly string[],
): void {
  if (features === undefined) return;
  checkStrings(features, "features");
  const names = new Set(known);
  const unknown = features.find((name) => !names.has(name));
  if (unknown === undefined) return;
  const listed = known.slice(0, 12).join(", ") + (known.length > 12 ? ", …" : "");
  throw new InputError(`expected features to tune among ${listed}, found ${quote(unknown)}`);
}
