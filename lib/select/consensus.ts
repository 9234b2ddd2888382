// Fast consensus decoding (DeNero et al. 2009; Pauls et al., section 4).
import { checkInteger } from "../base/check.ts";
import type { Forest } from "../forest/forest.ts";
import { nbestForest } from "../forest/nbest.ts";
import { tabulateNgrams } from "../forest/ngram_table.ts";
import { scoreEdges, sumRows } from "../forest/scores.ts";
import { type Weights, weightVector } from "../forest/weights.ts";
import { findPosteriors, normalise, Workspace } from "../inference/passes.ts";
import { BLEU_ORDER, sentenceBleuFromStatistics, STATISTICS } from "../metric/bleu.ts";
import { NgramIndex } from "../text/ngram_index.ts";
import { listStatistics } from "./list_statistics.ts";

/** Options of consensus decoding. */
export interface ConsensusOptions {
  /** How many of the best distinct strings are candidates. The default is 1,000. */
  readonly k?: number;
  /** The most edges in a forest whose nodes are split to make its n-grams local. */
  readonly maxEdges?: number;
}

/** The translation that agrees most with a whole forest. */
export interface Consensus {
  /** With a space between words. */
  readonly text: string;
  /** Its sentence BLEU, from 0 to 100, with the forest's expected counts as the reference. */
  readonly bleu: number;
  /** Its place among the distinct strings by model score, from 0. */
  readonly rank: number;
}

const work = new Workspace();

/** Finds the candidates and their n-grams once, and returns the choice at any scale γ above 0. */
export function consensusChooser(
  given: Forest,
  weights: Weights,
  { k = 1000, maxEdges }: ConsensusOptions,
): (scale: number) => Consensus {
  checkInteger(k, "k", 1);
  const list = nbestForest(given, weights, { k, distinct: true });
  const index = new NgramIndex();
  const candidates = tabulateNgrams(list, { order: BLEU_ORDER, index, extend: true });
  const { forest, rows } = tabulateNgrams(given, { order: BLEU_ORDER, index, maxEdges });
  const vector = weightVector(weights, forest.featureNames);
  return (scale) => {
    const { arrays } = forest;
    scoreEdges(arrays, vector.map((weight) => scale * weight), work.fit(arrays).edgeScore);
    normalise(arrays, work);
    findPosteriors(arrays, work);
    const expected = new Float64Array(BLEU_ORDER + index.size);
    sumRows(rows, work.edgeMass, expected);
    const statistics = listStatistics(candidates.rows, {
      index,
      limits: expected.subarray(BLEU_ORDER),
      referenceLength: () => expected[0],
    });
    let best = { bleu: -Infinity, rank: 0 };
    for (let rank = 0; rank < list.edgeCount; rank++) {
      const own = statistics.subarray(rank * STATISTICS, (rank + 1) * STATISTICS);
      const bleu = sentenceBleuFromStatistics(own);
      if (bleu > best.bleu) best = { bleu, rank };
    }
    return { text: list.target(best.rank).join(" "), ...best };
  };
}
