import { check } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { nearestHint } from "../base/options.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { checkFeatures } from "./builder.ts";
import { refuseForeignNames } from "./foreign_names.ts";
import type { Features } from "./forest.ts";

/** θ: a weight for each feature, by name. A feature that is left out has weight 0. */
export type Weights = Features;

function checkWeight(weights: Weights, name: string): void {
  if (Number.isFinite(weights[name])) return;
  check(false, `a finite weight for ${quote(name)}`, weights[name]);
}

/** Checks the weights, and returns their names. */
export function checkWeights(weights: Weights): string[] {
  checkFeatures(weights, "weights");
  const names = Object.keys(weights);
  for (const name of names) checkWeight(weights, name);
  return names;
}

/** The weights of `names`, in that order. */
export function weightVector(weights: Weights, names: readonly string[]): Float64Array {
  const vector = new Float64Array(names.length);
  for (let id = 0; id < names.length; id++) {
    if (Object.hasOwn(weights, names[id])) vector[id] = weights[names[id]];
  }
  return vector;
}

/** The inverse of {@link weightVector}. */
export function byName(vector: ArrayLike<number>, names: readonly string[]): Features {
  return Object.fromEntries(names.map((name, id) => [name, vector[id]]));
}

/** γ times a weight. At γ = 0 the sign is kept, so that a forbidden edge stays forbidden. */
export function scaled(weight: number, scale: number): number {
  return scale === 0 ? Math.sign(weight) * 2 ** -1000 : scale * weight;
}

/**
 * γθ: the same ranking of derivations, and a sharper or flatter distribution.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.deepEqual(scaleWeights({ TM: 1, LM: -2 }, 3), { TM: 3, LM: -6 });
 * ```
 */
export function scaleWeights(weights: Weights, scale: number): Weights {
  checkWeights(weights);
  check(Number.isFinite(scale), "a finite scale", scale);
  return Object.fromEntries(Object.entries(weights).map(([name, value]) => [name, scale * value]));
}

/** The largest absolute value among the weights. */
export function largestWeight(weights: Weights): number {
  return Object.values(weights).reduce((largest, weight) => Math.max(largest, Math.abs(weight)), 0);
}

const MOST_WARNINGS = 10;
/** A model with more weights than this is large, and is checked in full only once. */
const LARGE_MODEL_SIZE = 200;
/**
 * If a forest lacks more weighted features than this, the model is taken to be sparse, not
 * misspelt.
 */
const MOST_MISSPELLINGS = 3;

const largeModels = new WeakSet<Weights>();
/** Names that need no warning. The decoders' counts start here, since many forests lack them. */
const settledNames = new Set(
  ["Glue", "PassThrough", "WordPenalty", "LanguageModel_OOV", "Straight", "Inverted"],
);

/** Warns of each nonzero weight whose name is not in `featureNames`, the list of all features. */
export function warnOfUnknownWeights(
  weights: Weights,
  featureNames: Iterable<string>,
  options: WarningOptions = {},
): void {
  const known = new Set(featureNames);
  const names = Object.keys(weights);
  const unknown = names.filter((name) => !known.has(name) && weights[name] !== 0);
  refuseForeignNames(weights, unknown, known);
  if (names.length <= LARGE_MODEL_SIZE) names.forEach((name) => settledNames.add(name));
  report(unknown, known, options);
}

function report(unknown: readonly string[], known: Iterable<string>, to: WarningOptions): void {
  for (const name of unknown.slice(0, MOST_WARNINGS)) {
    const hint = nearestHint(name, known);
    warn(to, `no feature is named ${quote(name)}, so its weight has no effect${hint}`);
  }
  if (unknown.length > MOST_WARNINGS) {
    warn(to, `${unknown.length - MOST_WARNINGS} more weights name no feature`);
  }
}

/**
 * The checked weights of `featureNames`. For a large model, the time does not depend on its other
 * weights. A weight that looks misspelt is reported once.
 */
export function weightsFor(
  weights: Weights,
  featureNames: readonly string[],
  options: WarningOptions = {},
): Float64Array {
  if (largeModels.has(weights)) {
    for (const name of featureNames) if (Object.hasOwn(weights, name)) checkWeight(weights, name);
    return weightVector(weights, featureNames);
  }
  const names = checkWeights(weights);
  if (names.length > LARGE_MODEL_SIZE) largeModels.add(weights);
  // A worker sees only some of the forests, so its caller checks the names instead.
  else if (!("WorkerGlobalScope" in globalThis)) {
    const unsettled = names.filter((name) => weights[name] !== 0 && !settledNames.has(name));
    const known = new Set(unsettled.length > 0 ? featureNames : []);
    const unknown = unsettled.filter((name) => !known.has(name));
    if (unknown.length > 0) refuseForeignNames(weights, unknown, known);
    unsettled.forEach((name) => settledNames.add(name));
    if (unknown.length <= MOST_MISSPELLINGS) report(unknown, known, options);
  }
  return weightVector(weights, featureNames);
}

/** Checks a small model at every call, and a large one only the first time. */
export function checkModel(weights: Weights): void {
  if (largeModels.has(weights)) return;
  if (checkWeights(weights).length > LARGE_MODEL_SIZE) largeModels.add(weights);
}

/** Checks the weights. For a large model, returns only those that the forests use. */
export function weightsNeeded(
  weights: Weights,
  forests: readonly { readonly featureNames: readonly string[] }[],
): Weights {
  checkModel(weights);
  if (!largeModels.has(weights)) return weights;
  const used = new Set(forests.flatMap(({ featureNames }) => featureNames));
  const names = [...used].filter((name) => Object.hasOwn(weights, name));
  return byName(weightsFor(weights, names), names);
}

/** Whether {@link weightsFor} has marked these weights as a large model. */
export function isLargeModel(weights: Weights): boolean {
  return largeModels.has(weights);
}
