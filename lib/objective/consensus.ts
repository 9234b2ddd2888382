// The objectives of Pauls et al.'s section 2.
import { check } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { bestDerivation } from "../forest/k_best.ts";
import type { Weights } from "../forest/weights.ts";
import { BLEU_ORDER, bleuStatistics, STATISTICS, sumStatistics } from "../metric/bleu.ts";
import { LEAST_COUNT, logPrecision, smoothLogBrevity } from "./log_bleu.ts";
import { ngramObjective } from "./ngram_objective.ts";
import type { TrainingData } from "../forest/training_data.ts";
import type { Objective } from "./objective.ts";

/** Options of `coBleu`. */
export interface CoBleuOptions {
  /**
   * Rounds the brevity penalty's corner, and the jumps of the closest reference length, at which an
   * optimiser stalls. The default is false, which is the paper's function.
   */
  readonly smooth?: boolean;
}

/**
 * The logarithm of the BLEU of expected counts, with clipping and the brevity penalty.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "a b c d" }).build()];
 * const { value } = await evaluate(coBleu(), { forests, references: [["a b c d"]], weights: {} });
 * assert.equal(Math.exp(value), 1);
 * ```
 */
export function coBleu(options: CoBleuOptions = {}): Objective {
  warnOfOptions("coBleu", options, { smooth: true });
  return ngramObjective({
    name: "CoBLEU",
    evaluate(expected, gradient) {
      const value = logPrecision(expected, gradient);
      if (options?.smooth) return value + smoothLogBrevity(expected, gradient);
      const { totals, referenceLength } = expected;
      const length = Math.max(totals[0], LEAST_COUNT);
      if (length > referenceLength) return value;
      gradient.totals[0] += referenceLength / length ** 2;
      return value + 1 - referenceLength / length;
    },
  });
}

/**
 * CoBP: the clipped precision of expected bigram counts (equation 1).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "a b c" }).build()];
 * const data = { forests, references: [["a b"]], weights: {} };
 * assert.equal((await evaluate(coBigramPrecision(), data)).value, 0.5);
 * ```
 */
export function coBigramPrecision(): Objective {
  return ngramObjective({
    name: "CoBP",
    order: 2,
    evaluate({ matches, totals }, gradient) {
      const total = Math.max(totals[1], LEAST_COUNT);
      gradient.matches[1] = 1 / total;
      gradient.totals[1] = -matches[1] / total ** 2;
      return matches[1] / total;
    },
  });
}

/**
 * MaxBP: the clipped bigram precision of the Viterbi derivations. It has no useful gradient.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "a b c" }).build()];
 * assert.equal(maxBigramPrecision({ forests, references: [["a b"]] }, {}), 0.5);
 * ```
 */
export function maxBigramPrecision(data: Required<TrainingData>, weights: Weights): number {
  check(Array.isArray(data?.forests), "{ forests, references }", data);
  const best = data.forests.map((forest) => bestDerivation(forest, weights).text);
  const sums = sumStatistics(
    bleuStatistics(best, data.references, { tokenize: "none" }),
    STATISTICS,
  );
  return sums[1] / Math.max(sums[BLEU_ORDER + 1], LEAST_COUNT);
}
