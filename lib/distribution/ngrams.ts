import { check, checkInteger, checkStrings } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { checkForest, type Features, type Forest } from "../forest/forest.ts";
import { tabulateNgrams } from "../forest/ngram_table.ts";
import { scoreRows, type SharedRows, sumRows } from "../forest/scores.ts";
import type { Weights } from "../forest/weights.ts";
import { NgramIndex } from "../text/ngram_index.ts";
import { splitWords } from "../text/words.ts";
import { DISTRIBUTION_OPTIONS, type DistributionOptions, ScoredForest } from "./scored_forest.ts";
import { featureWeights } from "./parameters.ts";
import type { Moments } from "../inference/moments.ts";
import { Occurrences } from "../inference/occurrence.ts";

/** A quantity, on the forest to whose edges it belongs. */
export interface Additive {
  readonly moments: Moments;
  readonly quantity: Float64Array;
}

/** Every n-gram of a forest, and the expected count in each slot of its rows. */
function countAll(
  moments: Moments,
  order: number,
): { index: NgramIndex; rows: SharedRows; counts: Float64Array } {
  const index = new NgramIndex();
  const { rows } = tabulateNgrams(moments.forest, { order, index, extend: true });
  const counts = new Float64Array(order + index.size);
  sumRows(rows, moments.edgePosterior, counts);
  return { index, rows, counts };
}

function largestFirst(entries: [string, number][]): Map<string, number> {
  return new Map(entries.filter(([, value]) => value > 0).sort((a, b) => b[1] - a[1]));
}

export function expectedNgramCounts(model: ScoredForest, order: number): Map<string, number> {
  const { index, counts } = countAll(model.local(order), order);
  return largestFirst(Array.from(counts.subarray(order), (count, id) => [index.text(id), count]));
}

export function ngramPosteriors(model: ScoredForest, order: number): Map<string, number> {
  checkInteger(order, "order", 1);
  const entries: [string, number][] = [];
  // Order by order: short n-grams repeat the most, but need the fewest nodes split.
  for (let n = 1; n <= order; n++) {
    const moments = model.local(n);
    const { index, rows, counts: chances } = countAll(moments, n);
    const slots = [...chances.keys()].filter((slot) =>
      slot >= n && index.orders.data[slot - n] === n
    );
    const occurrences = new Occurrences(moments, rows, chances.length);
    for (const slot of occurrences.repeatable(slots)) chances[slot] = occurrences.probability(slot);
    for (const slot of slots) entries.push([index.text(slot - n), Math.min(1, chances[slot])]);
  }
  return largestFirst(entries);
}

/** Pauls's ℓₙ(e): how many n-grams of this order an edge completes, of `ngrams` if they are given. */
export function ngramQuantity(
  model: ScoredForest,
  order: number,
  ngrams?: readonly string[],
): Additive {
  const moments = model.local(order);
  const index = new NgramIndex();
  const slots = ngrams === undefined ? [order - 1] : ngrams.map((ngram) => {
    const words = splitWords(ngram);
    check(words.length === order, `an n-gram of ${order} word(s)`, ngram);
    return order + index.internSentence(words, order).at(-1)!;
  });
  const isCounted = new Float64Array(order + index.size);
  for (const slot of slots) isCounted[slot] = 1;
  const quantity = new Float64Array(moments.forest.edgeCount);
  scoreRows(tabulateNgrams(moments.forest, { order, index }).rows, isCounted, quantity);
  return { moments, quantity };
}

/** Options of `expectedProductOfCounts`. */
export interface ProductOfCountsOptions extends DistributionOptions {
  /** n: how many words the counted n-grams have. */
  readonly order: number;
  /** Counts only these, as clipping does in Pauls's Figure 4. The default is all. */
  readonly ngrams?: readonly string[];
}

/**
 * E[c(φₖ, d) · ℓₙ(d)] for each feature φₖ, where ℓₙ(d) is the number of n-grams in a derivation
 * (Pauls et al., equation 4).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { target: "once upon a rhyme", features: { TM: 2 } })
 *   .edge("S", { target: "once", features: { TM: 5 } })
 *   .build();
 * assert.deepEqual(expectedProductOfCounts(forest, {}, { order: 2 }), { TM: (2 * 3 + 5 * 0) / 2 });
 * ```
 */
export function expectedProductOfCounts(
  forest: Forest,
  weights: Weights,
  options: ProductOfCountsOptions,
): Features {
  const names = { ...DISTRIBUTION_OPTIONS, order: true, ngrams: true } as const;
  warnOfOptions("expectedProductOfCounts", options, names);
  checkInteger(options?.order, "order", 1);
  const { order, ngrams } = options;
  if (ngrams !== undefined) checkStrings(ngrams, "ngrams");
  checkForest(forest);
  const model = new ScoredForest(forest, featureWeights(forest, weights), options);
  const { moments, quantity } = ngramQuantity(model, order, ngrams);
  const mean = moments.mean(quantity);
  const featureMeans = model.slopes(moments.posteriors(), moments.forest);
  const products = model.slopes(moments.covariances(quantity), moments.forest)
    .map((covariance, id) => covariance + mean * featureMeans[id]);
  return model.parameters.present(products);
}
