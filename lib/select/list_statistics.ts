import type { SharedRows } from "../forest/scores.ts";
import { BLEU_ORDER, STATISTICS } from "../metric/bleu.ts";
import type { NgramIndex } from "../text/ngram_index.ts";

/** What hypotheses are scored against: real references, or a forest's expected counts. */
export interface Yardstick {
  readonly index: NgramIndex;
  /** How many occurrences of each n-gram of the index can match. It may be a fraction. */
  readonly limits: Float64Array;
  referenceLength(length: number): number;
}

/** BLEU's sufficient statistics for each hypothesis of an n-best list, from its n-gram rows. */
export function listStatistics(rows: SharedRows, yardstick: Yardstick): Float64Array {
  const { edgeRule, firstFeature, featureIds: slots, featureValues: counts } = rows;
  const { index, limits } = yardstick;
  const statistics = new Float64Array(STATISTICS * edgeRule.length);
  const unmatched = limits.slice();
  edgeRule.forEach((row, edge) => {
    const at = STATISTICS * edge;
    for (let i = firstFeature[row]; i < firstFeature[row + 1]; i++) {
      const id = slots[i] - BLEU_ORDER;
      if (id < 0) {
        statistics[at + BLEU_ORDER + slots[i]] = counts[i];
        continue;
      }
      const matched = Math.min(1, unmatched[id]);
      statistics[at + index.orders.data[id] - 1] += matched;
      unmatched[id] -= matched;
    }
    for (let i = firstFeature[row]; i < firstFeature[row + 1]; i++) {
      const id = slots[i] - BLEU_ORDER;
      if (id >= 0) unmatched[id] = limits[id];
    }
    const length = statistics[at + STATISTICS - 2] = statistics[at + BLEU_ORDER];
    statistics[at + STATISTICS - 1] = yardstick.referenceLength(length);
  });
  return statistics;
}
