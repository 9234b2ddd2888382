import { check, checkChoice, checkInteger } from "../base/check.ts";
import type { Names } from "../base/options.ts";
import type { Random } from "../base/random.ts";
import type { RunOptions } from "../base/run.ts";
import { breathe } from "../base/stop.ts";
import { byName, type Weights, weightVector } from "../forest/weights.ts";
import { costSign, type Goal } from "../objective/objective.ts";
import { STEP_RULES } from "../optimize/adaptive_steps.ts";
import { epochsOver } from "./epochs.ts";
import type { Minibatches } from "./minibatches.ts";

/** How to follow the gradients of minibatches. */
export interface MinibatchOptions {
  /** Either gives each feature a step size of its own, which suits sparse ones. */
  readonly optimizer: "adagrad" | "adam";
  /** The most sentences in a minibatch. The default is 32. */
  readonly batchSize?: number;
  /** How many times to go over the sentences. The default is 10. */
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

async function total({ batches }: Minibatches, weights: Float64Array): Promise<number> {
  let sum = 0;
  for (const batch of batches) sum += (await batch.evaluate(weights)).value;
  return sum;
}

/** Returns the weights after the epoch at which the sum over the minibatches was best. */
export async function descendInMinibatches(
  bound: Minibatches,
  descent: MinibatchDescent,
): Promise<{ weights: Weights; trace: number[] }> {
  const { featureNames } = bound;
  const wanted = new Set(descent.features ?? featureNames);
  const isTuned = featureNames.map((name) => wanted.has(name));
  const sign = costSign(descent.goal);
  const stepFor = STEP_RULES[descent.optimizer].start(featureNames.length);
  const weights = weightVector(descent.weights, featureNames);
  let best = { weights: weights.slice(), value: await total(bound, weights) };
  const trace = [best.value];
  for await (const order of epochsOver(bound.batches, descent, descent.run)) {
    for (const batch of order) {
      await breathe(descent.run);
      const { gradient } = await batch.evaluate(weights);
      batch.featureMap.forEach((id, i) => {
        if (isTuned[id]) weights[id] -= descent.learningRate * stepFor(id, sign * gradient[i]);
      });
    }
    const value = await total(bound, weights);
    if (sign * value < sign * best.value) best = { weights: weights.slice(), value };
    trace.push(best.value);
  }
  const found = { ...descent.weights, ...byName(best.weights, featureNames) };
  return { weights: found, trace };
}
