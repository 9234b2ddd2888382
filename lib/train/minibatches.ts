import { check, checkChoice, checkInteger } from "../base/check.ts";
import type { Names } from "../base/options.ts";
import type { Random } from "../base/random.ts";
import type { RunOptions } from "../base/run.ts";
import { byName, type Weights, weightVector } from "../forest/weights.ts";
import { minibatchesOf } from "../objective/minibatch.ts";
import {
  type BoundObjective,
  costSign,
  type Goal,
  type Minibatch,
} from "../objective/objective.ts";
import { AdaptiveWeights, startingAt, STEP_RULES } from "../optimize/adaptive_steps.ts";
import { hasSettled, TOLERANCE } from "../optimize/minimize.ts";
import { epochsOver, runEpoch } from "./epochs.ts";

/** How to follow the gradients of minibatches. */
export interface MinibatchOptions {
  /** Either gives each feature a step size of its own, which suits sparse ones. */
  readonly optimizer: "adagrad" | "adam";
  /** The most sentences or examples of any one term in a minibatch. The default is 32. */
  readonly batchSize?: number;
  /** How many times to go over them. The default is 10. */
  readonly epochs?: number;
  /** The length of each feature's first step. The default is 0.3 for AdaGrad and 0.03 for Adam. */
  readonly learningRate?: number;
}

export const MINIBATCH_OPTIONS: Names<MinibatchOptions> = {
  optimizer: true,
  batchSize: true,
  epochs: true,
  learningRate: true,
};

interface MinibatchDescent extends Required<MinibatchOptions> {
  readonly goal: Goal;
  readonly weights: Weights;
  readonly features?: readonly string[];
  readonly random: Random;
  readonly run: RunOptions;
}

export function minibatchSettings(options: MinibatchOptions): Required<MinibatchOptions> {
  checkChoice(options?.optimizer, "optimizer", Object.keys(STEP_RULES));
  const { optimizer, batchSize = 32, epochs = 10 } = options;
  const { learningRate = STEP_RULES[optimizer].learningRate } = options;
  checkInteger(batchSize, "batchSize", 1);
  checkInteger(epochs, "epochs", 1);
  check(Number.isFinite(learningRate) && learningRate > 0, "a learningRate above 0", learningRate);
  return { optimizer, batchSize, epochs, learningRate };
}

/** Returns the weights after the epoch at which the whole objective was best. */
export async function descendInMinibatches(
  bound: BoundObjective,
  descent: MinibatchDescent,
): Promise<{ weights: Weights; trace: number[]; converged: boolean }> {
  const { featureNames, size = 0 } = bound;
  const wanted = new Set(descent.features ?? featureNames);
  const isTuned = featureNames.map((name) => wanted.has(name));
  const sign = costSign(descent.goal);
  const weights = weightVector(descent.weights, featureNames);
  const sums = new Float64Array(weights.length);
  const { rule } = STEP_RULES[descent.optimizer];
  const learnt = new AdaptiveWeights(startingAt(weights, rule), rule, descent.learningRate);

  async function addGradient(batch: Minibatch): Promise<void> {
    for (const id of batch.features) [weights[id], sums[id]] = [learnt.get(id), 0];
    await batch.addGradient(weights, sums);
    for (const id of batch.features) if (isTuned[id]) learnt.addGradient(id, sign * sums[id]);
  }

  async function assess(): Promise<{ weights: Float64Array; cost: number }> {
    const point = { weights: learnt.means(weights).slice(), scale: 1, temperature: 0 };
    return { weights: point.weights, cost: sign * (await bound.evaluate(point)).value };
  }

  const batches = minibatchesOf(bound, Math.ceil(size / descent.batchSize) || 1, descent.random);
  let best = await assess();
  const [costs, trace] = [[best.cost], [sign * best.cost]];
  for await (const order of epochsOver(batches, descent, descent.run)) {
    await runEpoch({ addGradient, step: () => learnt.step() }, order, descent.run);
    const latest = await assess();
    if (latest.cost < best.cost) best = latest;
    costs.push(latest.cost);
    trace.push(sign * best.cost);
  }
  // An epoch may lose ground, so the last few must agree, and not merely fail to gain.
  const converged = hasSettled(costs.slice(-6).sort((a, b) => b - a), TOLERANCE);
  const found = { ...descent.weights, ...byName(best.weights, featureNames) };
  return { weights: found, trace, converged };
}
