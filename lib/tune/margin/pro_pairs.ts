// Hopkins and May's (2011) sampler.
import { MaxHeap } from "../../base/heap.ts";
import type { Random } from "../../base/random.ts";
import { RuleTable } from "../../forest/rule_table.ts";
import type { SharedRows } from "../../forest/scores.ts";
import { BLEU_ORDER, bleuFromStatistics, STATISTICS } from "../../metric/bleu.ts";
import { type Metric, scoreAlone } from "../../metric/metric.ts";
import type { ScoredList } from "../scored_lists.ts";
import { difference } from "./difference.ts";

export interface Sampling {
  readonly draws: number;
  readonly pairs: number;
  readonly random: Random;
}

/**
 * Lin and Och's (2004) BLEU+1: one more match and one more n-gram at each order above the first. The
 * reference gains a word too (Nakov et al. 2012), or short translations would be favoured.
 */
export function smoothedBleu(statistics: ArrayLike<number>): number {
  const own = Array.from(statistics);
  for (let n = 1; n < BLEU_ORDER; n++) {
    own[n]++;
    own[BLEU_ORDER + n]++;
  }
  own[STATISTICS - 1]++;
  return bleuFromStatistics(own);
}

/** Of some random pairs, those that differ most, each as [better, worse]. */
function drawPairs(merits: Float64Array, { draws, pairs, random }: Sampling): number[][] {
  const count = merits.length;
  const drawn: number[] = [];
  const byGap = new MaxHeap();
  for (let draw = 0; draw < draws; draw++) {
    // One draw has digits enough for both.
    const pair = Math.floor(random() * count * count);
    const gap = Math.abs(merits[Math.floor(pair / count)] - merits[pair % count]);
    if (gap > 0) byGap.push(drawn.push(pair) - 1, gap);
  }
  return Array.from({ length: Math.min(pairs, byGap.length) }, () => {
    const pair = drawn[byGap.pop()];
    return [Math.floor(pair / count), pair % count].sort((a, b) => merits[b] - merits[a]);
  });
}

/** A row for each pair: the better hypothesis's features less the worse one's. */
export function pairRows(list: ScoredList, metric: Metric, sampling: Sampling): SharedRows {
  const { width, lowerIsBetter } = metric;
  const merits = list.keys.map((_, row) =>
    (lowerIsBetter ? -1 : 1) *
    scoreAlone(metric, list.statistics.subarray(row * width, (row + 1) * width))
  );
  const rows = new RuleTable();
  for (const [better, worse] of drawPairs(merits, sampling)) {
    const values = difference(list, better, worse);
    if (![...values.values()].every(Number.isFinite)) continue;
    values.forEach((value, id) => rows.pushFeature(id, value));
    rows.endRule();
  }
  return { ...rows.view(), edgeRule: new Int32Array(rows.size).map((_, row) => row) };
}
