// One input's samples and references, with repeats merged, whatever the utility.
import { check, checkInteger, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { softmax } from "./scores.ts";

/** What the samples are compared with, and how many are chosen. */
export interface SampleOptions {
  /** One for each sample, which then weighs their softmax. The default weighs all the same. */
  readonly logProbs?: readonly number[];
  /** Other strings to compare the samples with. The default is the samples themselves. */
  readonly references?: readonly string[];
  /** One for each of `references`, in place of `logProbs`. */
  readonly referenceLogProbs?: readonly number[];
  /** How many of the best distinct samples to list in the result's `top`. */
  readonly top?: number;
}

export const SAMPLE_OPTIONS = {
  logProbs: true,
  references: true,
  referenceLogProbs: true,
  top: true,
} as const;

/** A sample, and how far it agrees with the references. */
export interface ScoredSample {
  /** The sample, as it was given. */
  readonly text: string;
  /** Its first place among the samples, from 0. */
  readonly index: number;
  /** Its exact expected utility, or its expected error rate. The metrics run from 0 to 100. */
  readonly score: number;
}

/** The sample that agrees most with them all. */
export interface MbrChoice extends ScoredSample {
  /** Each sample's score. Under BLEU and chrF it is an estimate, unless `exact`. */
  readonly scores: number[];
  /** On request, the best distinct samples, from the best down. */
  readonly top?: ScoredSample[];
}

export function checkLogProbs(logProbs: readonly number[], count: number, name: string): void {
  const fits = Array.isArray(logProbs) && logProbs.length === count;
  check(fits, `${name} to be an array of ${count}, one for each string`, logProbs);
  for (const value of logProbs) {
    check(
      typeof value === "number" && value < Infinity,
      `${name} to hold only numbers below ∞`,
      value,
    );
  }
  if (logProbs.some(Number.isFinite)) return;
  throw new InputError("expected a sample of probability above 0, found none");
}

function weightsOf(
  count: number,
  logProbs: readonly number[] | undefined,
  name: string,
): Float64Array {
  if (logProbs === undefined) return new Float64Array(count).fill(1 / count);
  checkLogProbs(logProbs, count, name);
  return softmax(logProbs);
}

function referenceWeights(sampleCount: number, options: SampleOptions): Float64Array {
  const { logProbs, references, referenceLogProbs } = options;
  if (references === undefined) {
    check(referenceLogProbs === undefined, "references to go with referenceLogProbs", references);
    return weightsOf(sampleCount, logProbs, "logProbs");
  }
  checkStrings(references, "references");
  check(references.length > 0, "at least one reference", references);
  const expected = "no logProbs beside separate references, which referenceLogProbs weigh";
  check(logProbs === undefined, expected, logProbs);
  return weightsOf(references.length, referenceLogProbs, "referenceLogProbs");
}

/** The `count` ids of the highest scores, from the highest down, and in their own order on a tie. */
export function bestOf(ids: readonly number[], scores: Float64Array, count: number): number[] {
  return ids.toSorted((a, b) => scores[b] - scores[a]).slice(0, count);
}

export class SamplePool {
  /** The distinct references, and then the other distinct samples. An id is a place here. */
  readonly texts: readonly string[];
  /** Those of the references. */
  readonly probabilities: Float64Array;
  /** The ids of the distinct samples, in the order that they came. */
  readonly candidates: readonly number[];
  readonly #sampleIds: readonly number[];
  readonly #firstPlaces = new Map<number, number>();
  readonly #top: number | undefined;

  constructor(samples: readonly string[], options: SampleOptions) {
    checkStrings(samples, "samples");
    check(samples.length > 0, "at least one sample", samples);
    if (options.top !== undefined) checkInteger(options.top, "top", 1);
    const weights = referenceWeights(samples.length, options);
    const distinct = new Vocabulary();
    const referenceIds = (options.references ?? samples).map((text) => distinct.intern(text));
    this.probabilities = new Float64Array(distinct.size);
    referenceIds.forEach((id, reference) => this.probabilities[id] += weights[reference]);
    this.#sampleIds = options.references
      ? samples.map((text) => distinct.intern(text))
      : referenceIds;
    this.#sampleIds.forEach((id, place) => {
      if (!this.#firstPlaces.has(id)) this.#firstPlaces.set(id, place);
    });
    this.texts = distinct.words;
    this.candidates = [...this.#firstPlaces.keys()];
    this.#top = options.top;
  }

  /** Takes ids from the best down, and by id the exact scores and those to report for all. */
  choice(ranked: readonly number[], exact: Float64Array, all = exact): MbrChoice {
    const top = ranked.slice(0, this.#top ?? 1)
      .map((id) => ({ text: this.texts[id], index: this.#firstPlaces.get(id)!, score: exact[id] }));
    const scores = this.#sampleIds.map((id) => all[id]);
    return { ...top[0], scores, ...(this.#top !== undefined && { top }) };
  }
}
