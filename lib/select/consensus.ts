// Fast consensus decoding (DeNero et al. 2009; Pauls et al., section 4).
import { checkInteger } from "../base/check.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { BestStrings } from "./best_strings.ts";
import { bleuOfTotals, NgramComparer } from "./ngram_comparer.ts";
import { NgramPosterior } from "./ngram_posterior.ts";
import { highest } from "./scores.ts";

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

/** Finds the candidates' n-grams once, and returns the BLEU of each at any scale γ above 0. */
export function consensusScores(
  candidates: BestStrings,
  { k = 1000, maxEdges }: ConsensusOptions,
): (scale: number) => Float64Array {
  checkInteger(k, "k", 1);
  const bags = candidates.bags(k);
  const comparer = new NgramComparer([bags], bleuOfTotals);
  const posterior = new NgramPosterior(candidates.forest, candidates.weights, {
    order: BLEU_ORDER,
    index: bags.index,
    maxEdges,
  });
  return (scale) => {
    const expected = posterior.expectedCounts(scale);
    const shares = expected.subarray(BLEU_ORDER);
    bags.clip(shares);
    return comparer.against([{ shares, length: expected[0] }]);
  };
}

/** The choice among the candidates at any scale. */
export function consensusAmong(
  candidates: BestStrings,
  options: ConsensusOptions,
): (scale: number) => Consensus {
  const scoresAt = consensusScores(candidates, options);
  return (scale) => {
    const bleus = scoresAt(scale);
    const rank = highest(bleus);
    return { text: candidates.text(rank), bleu: bleus[rank], rank };
  };
}
