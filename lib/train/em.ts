// Expectation maximisation (Dempster, Laird and Rubin 1977) for models made of multinomials.
import { check, checkAtLeastZero, checkInteger } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { checkOptions, type Names } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import {
  byName,
  checkWeights,
  warnOfUnknownWeights,
  type Weights,
  weightVector,
} from "../forest/weights.ts";
import type { Optimized } from "./optimize.ts";
import { hasSettled, TOLERANCE } from "../optimize/minimize.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { checkExampleSet, type ExampleSet } from "../model/example_set.ts";
import { ExampleSweeps } from "../objective/example_sweeps.ts";

/** Options of `expectationMaximization`. */
export interface EmOptions extends RunOptions {
  /** Names the distribution that a feature is an outcome of. Each one's probabilities sum to 1. */
  readonly groupOf: (feature: string) => string;
  /** Where to start, before each group is normalised. The default, zeros, is uniform. */
  readonly weights?: Weights;
  /** A count to add to every feature's, which is a Dirichlet prior. The default is 0. */
  readonly smoothing?: number;
  /** The default is 100. */
  readonly maxSteps?: number;
  /** It ends once five steps together gain under this fraction of the value. The default is 10⁻⁵. */
  readonly tolerance?: number;
}

const OPTIONS: Names<EmOptions> = {
  ...RUN_OPTIONS,
  groupOf: true,
  weights: true,
  smoothing: true,
  maxSteps: true,
  tolerance: true,
};

/** Weights are finite, so a probability of 0 becomes the least that a number can hold. */
const LEAST_WEIGHT = Math.log(Number.MIN_VALUE);

/** Makes each group's exponentials sum to 1. A group of zeros has learnt nothing, and stays `old`. */
function normalised(logs: Float64Array, groups: Int32Array, old: Float64Array): Float64Array {
  const largest = new Float64Array(logs.length).fill(-Infinity);
  const sums = new Float64Array(logs.length);
  groups.forEach((group, id) => largest[group] = Math.max(largest[group], logs[id]));
  groups.forEach((group, id) => sums[group] += Math.exp(logs[id] - largest[group]));
  return logs.map((log, id) =>
    largest[groups[id]] === -Infinity
      ? old[id]
      : Math.max(LEAST_WEIGHT, log - largest[groups[id]] - Math.log(sums[groups[id]]))
  );
}

/**
 * Trains a generative model, such as an HMM or a PCFG, whose features count outcomes and whose
 * weights are their log probabilities. The value is the log likelihood of the inputs and of any
 * labels, plus `smoothing` times the sum of the weights, and no step lowers it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { exampleSet, linearChain } from "../../mod.ts";
 * const shape = linearChain({ length: 4, states: 2 });
 * const features = { emission: (_: number, side: number) => [side ? "tails" : "heads"] };
 * const tosses = exampleSet([{ shape, features, label: [0, 0, 0, 1] }]);
 * const { weights } = await expectationMaximization(tosses, { groupOf: () => "coin" });
 * assert.equal(Math.exp(weights.heads).toFixed(9), "0.750000000");
 * ```
 */
export async function expectationMaximization(
  examples: ExampleSet,
  options: EmOptions,
): Promise<Optimized> {
  checkOptions("expectationMaximization", options, OPTIONS);
  checkExampleSet(examples);
  check(typeof options?.groupOf === "function", "{ groupOf: (feature) => … }", options?.groupOf);
  const { weights: start = {}, smoothing = 0, maxSteps = 100, tolerance = TOLERANCE } = options;
  checkWeights(start);
  checkAtLeastZero(smoothing, "smoothing");
  checkAtLeastZero(tolerance, "tolerance");
  checkInteger(maxSteps, "maxSteps", 1);
  const { featureNames } = examples;
  warnOfUnknownWeights(start, featureNames, options);
  const groupNames = new Vocabulary();
  const groups = Int32Array.from(featureNames, (name) => {
    const group = options.groupOf(name);
    check(typeof group === "string", `groupOf(${quote(name)}) to be a string`, group);
    return groupNames.intern(group);
  });

  using sweeps = new ExampleSweeps(examples, options);
  let weights = weightVector(start, featureNames);
  weights = normalised(weights, groups, weights);
  const costs: number[] = [];
  for (let done = 0;; done++) {
    const { value, sums: counts } = await sweeps.total({ summand: { kind: "evidence" }, weights });
    const total = weights.reduce((sum, weight) => sum + smoothing * weight, value);
    costs.push(-total);
    options.onProgress?.({ task: "EM", done, note: total.toPrecision(6) });
    const converged = hasSettled(costs, tolerance);
    if (converged || done === maxSteps) {
      const trace = costs.map((cost) => -cost);
      return { weights: byName(weights, featureNames), value: total, trace, converged };
    }
    const negative = counts.findIndex((count) => count < 0);
    if (negative >= 0) {
      check(false, `a count of at least 0 for ${quote(featureNames[negative])}`, counts[negative]);
    }
    weights = normalised(counts.map((count) => Math.log(count + smoothing)), groups, weights);
  }
}
