// An expected score rises as its distribution sharpens. If only the tuned weights could grow, they
// would do so until the fixed ones no longer counted. So γ, which multiplies all, is tuned with them.
import type { RunOptions } from "../../base/run.ts";
import { dot } from "../../base/vector.ts";
import { byName, weightVector } from "../../forest/weights.ts";
import type { ScaledWeights } from "../../train/descent.ts";
import { type BoundObjective, costSign, type Goal } from "../../objective/objective.ts";
import { type DescentOptions, minimize } from "../../optimize/minimize.ts";
import type { Probe } from "../../optimize/optimizer.ts";

/** log γ is measured in these, and θ in its own norm, so that to sharpen is a short step in γ. */
const LOG_SCALE_UNIT = 4;
/** Keeps γ from overflowing where the objective goes on improving as the distribution sharpens. */
const LARGEST_LOG_SCALE = 20;

export interface Sharpening extends DescentOptions {
  readonly goal: Goal;
  /** Those to tune. The default is all that the forests have. */
  readonly features?: readonly string[];
  readonly temperature?: number;
  /** The tuned part of γθ stays under this many times its first norm, or 1. The default is no limit. */
  readonly growth?: number;
  readonly run: RunOptions;
}

/** Descends in θ and γ together. The objective sees only γθ, so γ cannot evade a regulariser. */
export async function descendAndSharpen(
  bound: BoundObjective,
  start: ScaledWeights,
  { goal, features, temperature = 0, growth = Infinity, optimizer, maxSteps, run }: Sharpening,
): Promise<ScaledWeights & { readonly trace: number[] }> {
  const names = bound.featureNames;
  const wanted = new Set(features ?? names);
  const tuned = [...names.keys()].filter((id) => wanted.has(names[id]));
  const weights = weightVector(start.weights, names);
  const sign = costSign(goal);
  const last = tuned.length;
  const first = Float64Array.from(tuned, (id) => weights[id]);
  const firstNorm = Math.sqrt(dot(first, first));
  const unit = firstNorm || 1;
  const ceiling = growth * Math.max(1, start.scale * firstNorm);
  const firstFree = start.scale / Math.sqrt(1 - (start.scale * firstNorm / ceiling) ** 2);
  const largestRise = LARGEST_LOG_SCALE - Math.log(firstFree);

  /** A point is the change from the start. Its free γ is damped, so as to near the ceiling smoothly. */
  function modelAt(point: Float64Array): { theta: Float64Array; scale: number; damping: number } {
    const theta = first.map((weight, i) => weight + unit * point[i]);
    const free = firstFree * Math.exp(Math.min(LOG_SCALE_UNIT * point[last], largestRise));
    const damping = 1 + (free / ceiling) ** 2 * dot(theta, theta);
    return { theta, scale: free / Math.sqrt(damping), damping };
  }

  async function probe(point: Float64Array): Promise<Probe> {
    const { theta, scale, damping } = modelAt(point);
    tuned.forEach((id, i) => weights[id] = theta[i]);
    const sharpened = weights.map((weight) => scale * weight);
    const slope = await bound.evaluate({ weights: sharpened, scale: 1, temperature });
    const inLogScale = dot(sharpened, slope.gradient);
    const pull = inLogScale * (scale / ceiling) ** 2;
    const gradient = new Float64Array(point.length);
    tuned.forEach((id, i) =>
      gradient[i] = sign * scale * unit * slope.gradient[id] - sign * unit * pull * theta[i]
    );
    gradient[last] = sign * LOG_SCALE_UNIT * inLogScale / damping;
    return { point, value: sign * slope.value, gradient };
  }

  const onStep = (done: number, cost: number): void =>
    run.onProgress?.({ task: "Optimising", done, note: (sign * cost).toPrecision(6) });
  const origin = new Float64Array(last + 1);
  const { point, values } = await minimize(probe, {
    origin,
    optimizer,
    maxSteps,
    onStep,
    signal: run.signal,
  });
  const { theta, scale } = modelAt(point);
  const found = byName(theta, tuned.map((id) => names[id]));
  const trace = values.map((cost) => sign * cost);
  return { weights: { ...start.weights, ...found }, scale, trace };
}
