import { check, checkInteger } from "../../base/check.ts";
import { warnOfOptions } from "../../base/options.ts";
import { seededRandom } from "../../base/random.ts";
import { byName, weightVector } from "../../forest/weights.ts";
import { METRIC_OPTIONS, metricOf, type MetricOptions } from "../../metric/choice.ts";
import { epochsOver } from "../../train/epochs.ts";
import { listTuner } from "../list_tuner.ts";
import { meanLength, scoringOf } from "../scoring.ts";
import type { Tuner } from "../tuner.ts";
import { MiraLearner } from "./mira_learner.ts";

/** Options of `mira`. */
export interface MiraOptions extends MetricOptions {
  /** How many distinct strings each round adds to a sentence's list, at most. The default is 100. */
  readonly k?: number;
  /** J: how many times each round goes over the lists. The default is 30. */
  readonly epochs?: number;
  /** C: the largest multiple of a difference in features that one update adds. The default is 0.01. */
  readonly largestStep?: number;
}

/**
 * Batch MIRA (Cherry and Foster 2012) on cumulative k-best lists, for any metric.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, tune } from "../../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const { weights } = await tune(() => [forest], dev, { method: mira({ epochs: 5 }) });
 * assert.ok(weights.TM > 0);
 * ```
 */
export function mira(options: MiraOptions = {}): Tuner {
  warnOfOptions("mira", options, { ...METRIC_OPTIONS, k: true, epochs: true, largestStep: true });
  const { k = 100, epochs = 30, largestStep = 0.01 } = options;
  checkInteger(k, "k", 1);
  checkInteger(epochs, "epochs", 1);
  check(Number.isFinite(largestStep) && largestStep > 0, "a largestStep above 0", largestStep);
  const scoring = scoringOf(options);
  const metric = metricOf(scoring);
  return listTuner({ k, scoring }, async (round, { lists: { all, featureNames }, setting }) => {
    const sentences = all.map((list, i) => ({ list, words: meanLength(setting.references[i]) }));
    const tuned = new Set(setting.features ?? featureNames);
    const start = weightVector(round.weights, featureNames);
    const isTuned = featureNames.map((name) => tuned.has(name));
    const learner = new MiraLearner(start, { isTuned, largestStep, metric });
    const random = seededRandom(setting.seed, round.number);
    let best = { weights: start, merit: -Infinity };
    for await (const order of epochsOver(sentences, { epochs, random }, setting.run)) {
      for (const sentence of order) learner.visit(sentence);
      const weights = learner.averaged();
      const merit = learner.merit(all, weights);
      if (merit > best.merit) best = { weights, merit };
    }
    return { weights: { ...round.weights, ...byName(best.weights, featureNames) } };
  });
}
