// The statistics of a forest's words, each on the split forest to whose edges its n-grams are local.
import { check, checkStrings } from "../base/check.ts";
import { gather, moved, scatter } from "../base/vector.ts";
import type { Forest } from "../forest/forest.ts";
import { restrictForest } from "../forest/restrict.ts";
import { NoDerivationError } from "../forest/viterbi.ts";
import { meanOverEdges } from "../inference/edge_inference.ts";
import type { Measured } from "../inference/inference.ts";
import { Moments } from "../inference/moments.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { linearBleuLoss, type LinearBleuOptions, matchGains } from "../metric/linear_bleu.ts";
import { splitWords } from "../text/words.ts";
import type { ScoredForest } from "./scored_forest.ts";
import { type Additive, ngramQuantity } from "./ngrams.ts";

export interface ForestMeasure extends Measured {
  /** The split forest whose edges `gradient` goes with, if it is not the distribution's own. */
  readonly forest?: Forest;
}

function expectation({ moments, quantity }: Additive): ForestMeasure {
  return { ...meanOverEdges(moments, quantity), forest: moments.forest };
}

export function measureRisk(
  model: ScoredForest,
  references: readonly string[],
  options: LinearBleuOptions,
): ForestMeasure {
  checkStrings(references, "references");
  check(references.length > 0, "at least one reference", references);
  const gains = matchGains(options);
  const moments = model.local(BLEU_ORDER);
  const { loss } = linearBleuLoss(moments.forest, references, { gains });
  return expectation({ moments, quantity: loss });
}

function countOf(model: ScoredForest, ngram: string): Additive {
  const order = typeof ngram === "string" ? splitWords(ngram).length : 0;
  check(order > 0, 'an n-gram such as "upon a"', ngram);
  return ngramQuantity(model, order, [ngram]);
}

export function measureNgramCount(model: ScoredForest, ngram: string): ForestMeasure {
  return expectation(countOf(model, ngram));
}

function momentsUnlessZero(forest: Forest, edgeScore: Float64Array): Moments | undefined {
  try {
    return new Moments(forest, (into) => into.set(edgeScore));
  } catch (error) {
    if (!(error instanceof NoDerivationError)) throw error;
  }
}

/** 1 − Z′/Z, where Z′ leaves out the edges that complete the n-gram. */
export function measureNgramPosterior(model: ScoredForest, ngram: string): ForestMeasure {
  const { moments, quantity } = countOf(model, ngram);
  const { forest, edgeScore } = moments;
  const scores = edgeScore.map((score, edge) => quantity[edge] ? -Infinity : score);
  const without = momentsUnlessZero(forest, scores);
  if (!without) return { value: 1, gradient: () => new Float64Array(forest.edgeCount), forest };
  const absence = Math.min(1, Math.exp(without.logZ - moments.logZ));
  const gradient = (): Float64Array =>
    moved(moments.edgePosterior, -1, without.posteriors()).map((shift) => absence * shift);
  return { value: 1 - absence, gradient, forest };
}

/** log(Z′/Z), where Z′ sums over the derivations that yield `text`. */
export function measureTranslation({ moments, maxEdges }: ScoredForest, text: string): Measured {
  const restricted = restrictForest(moments.forest, text, maxEdges);
  const yielding = restricted &&
    momentsUnlessZero(restricted.forest, gather(restricted.origins, moments.edgeScore));
  function gradient(): Float64Array {
    check(yielding !== undefined, "a translation of probability above 0 to differentiate", text);
    const counts = scatter(restricted!.origins, yielding.posteriors(), moments.forest.edgeCount);
    return moved(counts, -1, moments.posteriors());
  }
  return { value: Math.min(0, (yielding?.logZ ?? -Infinity) - moments.logZ), gradient };
}
