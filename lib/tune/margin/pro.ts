import { check, checkInteger } from "../../base/check.ts";
import { warnOfOptions } from "../../base/options.ts";
import { seededRandom } from "../../base/random.ts";
import { breathe } from "../../base/stop.ts";
import { dot, moved } from "../../base/vector.ts";
import { scoreRows, type SharedRows, sumRows } from "../../forest/scores.ts";
import { byName, weightVector } from "../../forest/weights.ts";
import type { BoundObjective } from "../../objective/objective.ts";
import { METRIC_OPTIONS, metricOf, type MetricOptions } from "../../metric/choice.ts";
import { listTuner } from "../list_tuner.ts";
import { descend } from "../../train/descent.ts";
import { isBleu, scoringOf } from "../scoring.ts";
import { pairRows, smoothedBleu } from "./pro_pairs.ts";
import { bestOnSegment } from "./segment.ts";
import type { Tuner } from "../tuner.ts";

/** Options of `pro`. */
export interface ProOptions extends MetricOptions {
  /** How many distinct strings each round adds to a sentence's list, at most. The default is 100. */
  readonly k?: number;
  /** Γ: how many pairs are drawn from each list. The default is 5,000. */
  readonly draws?: number;
  /** Ξ: how many of them are kept, those that differ most. The default is 50. */
  readonly pairs?: number;
  /** λ of the classifier's L2 penalty. The default is 1. */
  readonly l2?: number;
  /**
   * Ψ: how far each round moves towards the classifier's weights, up to 1. The default is the share
   * at which the lists score best.
   */
  readonly interpolation?: number;
}

/** Σ log(1 + exp(−θ·row)) + λ/2 ‖θ‖²: logistic regression, in which every row is a positive case. */
export function rankingLoss(
  sentences: readonly SharedRows[],
  { featureNames, l2 }: { readonly featureNames: readonly string[]; readonly l2: number },
): BoundObjective {
  const margins = sentences.map(({ edgeRule }) => new Float64Array(edgeRule.length));
  return {
    featureNames,
    evaluate({ weights }) {
      const gradient = weights.map((weight) => l2 * weight);
      let value = dot(weights, gradient) / 2;
      sentences.forEach((rows, i) => {
        const own = margins[i];
        scoreRows(rows, weights, own);
        for (let row = 0; row < own.length; row++) {
          const margin = own[row];
          const odds = Math.exp(-Math.abs(margin));
          value += Math.log1p(odds) + Math.max(0, -margin);
          own[row] = -(margin > 0 ? odds : 1) / (1 + odds);
        }
        sumRows(rows, own, gradient);
      });
      return Promise.resolve({ value, gradient, scaleGradient: 0 });
    },
    [Symbol.dispose]() {},
  };
}

/**
 * Pairwise ranking optimisation (Hopkins and May 2011) on cumulative k-best lists, for any metric.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, tune } from "../../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const { weights } = await tune(() => [forest], dev, { method: pro({ pairs: 10 }) });
 * assert.ok(weights.TM > 0);
 * ```
 */
export function pro(options: ProOptions = {}): Tuner {
  warnOfOptions("pro", options, {
    ...METRIC_OPTIONS,
    k: true,
    draws: true,
    pairs: true,
    l2: true,
    interpolation: true,
  });
  const { k = 100, draws = 5000, pairs = 50, l2 = 1, interpolation } = options;
  checkInteger(k, "k", 1);
  checkInteger(draws, "draws", 1);
  checkInteger(pairs, "pairs", 1);
  check(Number.isFinite(l2) && l2 >= 0, "an l2 of at least 0", l2);
  const isShare = interpolation === undefined ||
    Number.isFinite(interpolation) && interpolation > 0 && interpolation <= 1;
  check(isShare, "an interpolation above 0 and at most 1", interpolation);
  const scoring = scoringOf(options);
  const metric = metricOf(scoring);
  const ranker = isBleu(scoring) ? { ...metric, sentenceScore: smoothedBleu } : metric;
  return listTuner({ k, scoring }, async (round, { lists: { all, featureNames }, setting }) => {
    const { features, seed, run } = setting;
    const sampling = { draws, pairs, random: seededRandom(seed, round.number) };
    const rows: SharedRows[] = [];
    for (const list of all) {
      await breathe(run);
      const done = rows.push(pairRows(list, ranker, sampling));
      run.onProgress?.({ task: "Drawing pairs", done, total: all.length });
    }
    const loss = rankingLoss(rows, { featureNames, l2 });
    const learnt = await descend(loss, { ...run, features, goal: "minimize", start: round });
    const from = weightVector(round.weights, featureNames);
    const to = weightVector(learnt.weights, featureNames);
    const { length, merit } = interpolation === undefined
      ? bestOnSegment(all, [from, to], metric)
      : { length: interpolation, merit: undefined };
    const mixed = byName(moved(from, length, moved(to, -1, from)), featureNames);
    return { weights: { ...round.weights, ...mixed }, merit };
  });
}
