import { closestLength } from "../metric/bleu.ts";
import { indexReferences } from "../metric/reference_ngrams.ts";
import type { Counted } from "./count_job.ts";

/** Numbers that go with one sentence's n-grams. */
export interface SentenceVector {
  /** For all n-grams together, of order 1 and up. */
  readonly totals: Float64Array;
  /** For each of the sentence's `ngrams`. */
  readonly counts: Float64Array;
}

/** One sentence's expected counts. */
export interface SentenceCounts extends SentenceVector {
  /** The n-grams that are both in a reference and in the forest. */
  readonly ngrams: readonly string[];
  /** How many words each has. */
  readonly orders: Int32Array;
  /** Each one's largest count in any one reference. */
  readonly limits: Float64Array;
  /** The length of each reference. */
  readonly referenceLengths: readonly number[];
}

/** Numbers that go with a corpus's n-grams. Index 0 is for unigrams. */
export interface CorpusVector<Sentence> {
  /** For Cₙ clipped: the expected counts of reference n-grams, each cut off at its limit. */
  readonly matches: Float64Array;
  /** For Cₙ: the expected number of n-grams. */
  readonly totals: Float64Array;
  /** For each sentence, where the corpus's sums are not enough. */
  readonly sentences: readonly Sentence[];
}

/** A corpus's expected counts. */
export interface ExpectedCounts extends CorpusVector<SentenceCounts> {
  /** The sum of the reference lengths that are closest to each sentence's expected length. */
  readonly referenceLength: number;
}

export type NgramDescription = Omit<Counted, "arrays" | "ngrams"> & {
  readonly references: readonly string[];
};

/** Cuts the slots of some sentences, laid end to end, into their vectors. */
export function viewsOf(
  slots: Float64Array,
  sentences: readonly Pick<Counted, "ids">[],
  order: number,
): SentenceVector[] {
  let end = 0;
  return sentences.map(({ ids }) => ({
    totals: slots.subarray(end, end += order),
    counts: slots.subarray(end, end += ids.length),
  }));
}

export function describeCounts(view: SentenceVector, sentence: NgramDescription): SentenceCounts {
  const { ids, orders, limits, referenceLengths, references } = sentence;
  let ngrams: string[] | undefined;
  return {
    ...view,
    orders,
    limits,
    referenceLengths,
    get ngrams(): string[] {
      if (ngrams !== undefined) return ngrams;
      const { index } = indexReferences(references, view.totals.length);
      return ngrams = Array.from(ids, (id) => index.text(id));
    },
  };
}

export function sumCounts(sentences: readonly SentenceCounts[], order: number): ExpectedCounts {
  const matches = new Float64Array(order);
  const sums = new Float64Array(order);
  let referenceLength = 0;
  for (const { totals, counts, orders, limits, referenceLengths } of sentences) {
    for (let n = 0; n < order; n++) sums[n] += totals[n];
    for (let i = 0; i < counts.length; i++) {
      matches[orders[i] - 1] += Math.min(counts[i], limits[i]);
    }
    referenceLength += closestLength(referenceLengths, totals[0]);
  }
  return { matches, totals: sums, referenceLength, sentences };
}

/**
 * The corpus's sums, had all sentences changed as a sample of them did. The estimate's noise
 * vanishes as the weights settle, as in SVRG (Johnson and Zhang 2013).
 */
export function extrapolate(
  corpus: ExpectedCounts,
  before: ExpectedCounts,
  after: ExpectedCounts,
): ExpectedCounts {
  const factor = corpus.sentences.length / before.sentences.length;
  // The floor keeps a small sample's noise from making a count negative.
  const moved = (sum: number, change: number): number => Math.max(sum / 2, sum + factor * change);
  return {
    matches: corpus.matches.map((sum, n) => moved(sum, after.matches[n] - before.matches[n])),
    totals: corpus.totals.map((sum, n) => moved(sum, after.totals[n] - before.totals[n])),
    referenceLength: moved(corpus.referenceLength, after.referenceLength - before.referenceLength),
    sentences: corpus.sentences,
  };
}
