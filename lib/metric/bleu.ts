// BLEU (Papineni et al. 2002), with sacreBLEU's defaults.
import { check, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { warnOfOptions } from "../base/options.ts";
import { WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { ngramsInLength, ReferenceNgrams } from "./matches.ts";
import type { Metric } from "./metric.ts";
import { warnIfUnsegmented } from "./unsegmented.ts";
import {
  caseSetting,
  METRIC_TEXT_OPTIONS,
  type MetricTextOptions,
  metricTokenizer,
  partsCharacters,
} from "./tokenize.ts";

export const BLEU_ORDER = 4;
/** Sufficient statistics are 4 matches, 4 totals, the length and the reference length. */
export const STATISTICS = 10;
const TOTALS = BLEU_ORDER;
const LENGTH = 2 * BLEU_ORDER;
const REFERENCE_LENGTH = LENGTH + 1;

/** Options of BLEU. */
export interface BleuOptions extends MetricTextOptions, WarningOptions {}
export const BLEU_OPTIONS = { ...METRIC_TEXT_OPTIONS, ...WARNING_OPTIONS } as const;

/** A BLEU score and its parts. */
export interface Bleu {
  /** From 0 to 100. */
  readonly score: number;
  /** The smoothed precisions of 1- to 4-grams, from 0 to 100. */
  readonly precisions: number[];
  /** The brevity penalty, from 0 to 1. */
  readonly brevity: number;
  /** Words in the hypotheses. */
  readonly length: number;
  /** Words in the references that are closest in length. */
  readonly referenceLength: number;
}

export function brevityPenalty(length: number, referenceLength: number): number {
  if (length >= referenceLength) return 1;
  return length > 0 ? Math.exp(1 - referenceLength / length) : 0;
}

/** The reference length nearest to `length`, and the shorter on a tie. */
export function closestLength(referenceLengths: ArrayLike<number>, length: number): number {
  let closest = referenceLengths[0];
  for (let i = 1; i < referenceLengths.length; i++) {
    const candidate = referenceLengths[i];
    const gain = Math.abs(closest - length) - Math.abs(candidate - length);
    if (gain > 0 || (gain === 0 && candidate < closest)) closest = candidate;
  }
  return closest;
}

/** The kth order that has no match counts as having 2⁻ᵏ of one. `n` counts from 0. */
function smoothedPrecision(statistics: ArrayLike<number>, n: number): number {
  if (statistics[0] <= 0 || statistics[TOTALS + n] <= 0) return 0;
  if (statistics[n] > 0) return statistics[n] / statistics[TOTALS + n];
  let matches = 1;
  for (let lower = 0; lower <= n; lower++) if (statistics[lower] <= 0) matches /= 2;
  return matches / statistics[TOTALS + n];
}

function bleuOfOrder(statistics: ArrayLike<number>, order: number): number {
  let product = 1;
  for (let n = 0; n < order; n++) product *= smoothedPrecision(statistics, n);
  const mean = order === 4 ? Math.sqrt(Math.sqrt(product)) : product ** (1 / order);
  return 100 * brevityPenalty(statistics[LENGTH], statistics[REFERENCE_LENGTH]) * mean;
}

/** Corpus BLEU, from 0 to 100. Allocates nothing. */
export function bleuFromStatistics(statistics: ArrayLike<number>): number {
  return bleuOfOrder(statistics, BLEU_ORDER);
}

/** Sentence BLEU, which leaves out the orders that the hypothesis is too short to have. */
export function sentenceBleuFromStatistics(statistics: ArrayLike<number>): number {
  let order = BLEU_ORDER;
  while (order > 1 && statistics[TOTALS + order - 1] <= 0) order--;
  return bleuOfOrder(statistics, order);
}

/** The references of one sentence, counted once for any number of hypotheses. */
export class BleuReferences {
  readonly #vocabulary = new Vocabulary();
  readonly #lengths: number[];
  readonly #ngrams: ReferenceNgrams;

  /** Each reference is a list of words. */
  constructor(references: readonly (readonly string[])[]) {
    const encoded = references.map((words) => words.map((word) => this.#vocabulary.intern(word)));
    this.#lengths = references.map((words) => words.length);
    this.#ngrams = new ReferenceNgrams(encoded, BLEU_ORDER);
  }

  statistics(words: readonly string[]): number[] {
    const statistics = this.#ngrams.matches(words.map((word) => this.#vocabulary.find(word)));
    for (let n = 1; n <= BLEU_ORDER; n++) statistics.push(ngramsInLength(words.length, n));
    statistics.push(words.length, closestLength(this.#lengths, words.length));
    return statistics;
  }
}

export function bleuMetric({ tokenize = "13a", lowercase }: MetricTextOptions): Metric {
  const wordsOf = metricTokenizer({ tokenize, lowercase });
  return {
    name: "BLEU",
    width: STATISTICS,
    settings: `${caseSetting(lowercase)}|eff:no|tok:${tokenize}|smooth:exp`,
    against(references) {
      const counted = new BleuReferences(references.map(wordsOf));
      return (hypothesis) => counted.statistics(wordsOf(hypothesis));
    },
    score: bleuFromStatistics,
    sentenceScore: sentenceBleuFromStatistics,
  };
}

/** Checks that `references[i]` lists one or more references for each sentence i. */
export function checkReferences(
  references: readonly (readonly string[])[],
  sentenceCount: number,
): void {
  check(Array.isArray(references), "references to be an array of arrays of strings", references);
  references.forEach((list, i) => checkStrings(list, `references[${i}]`));
  if (references.length !== sentenceCount) {
    const isTransposed = references.length > 0 &&
      references.every((list) => list.length === sentenceCount);
    throw new InputError(
      `expected references for ${sentenceCount} sentence(s), found them for ${references.length}` +
        (isTransposed ? "; they look transposed: references[i] lists those of sentence i" : ""),
    );
  }
  const bare = references.findIndex((list) => list.length === 0);
  if (bare >= 0) throw new InputError(`expected a reference in references[${bare}], found none`);
}

/** The sufficient statistics of each sentence. */
export function bleuStatistics(
  hypotheses: readonly string[],
  references: readonly (readonly string[])[],
  options: BleuOptions = {},
): number[][] {
  checkStrings(hypotheses, "hypotheses");
  checkReferences(references, hypotheses.length);
  const metric = bleuMetric(options);
  if (options.tokenize !== "none" && !partsCharacters(options.tokenize)) {
    warnIfUnsegmented(references.map((list) => list[0]), options);
  }
  return hypotheses.map((hypothesis, i) => metric.against(references[i])(hypothesis) as number[]);
}

export function sumStatistics(rows: readonly ArrayLike<number>[], width: number): Float64Array {
  const sum = new Float64Array(width);
  for (const row of rows) for (let i = 0; i < width; i++) sum[i] += row[i];
  return sum;
}

export function withParts(score: number, statistics: ArrayLike<number>): Bleu {
  const [length, referenceLength] = [statistics[LENGTH], statistics[REFERENCE_LENGTH]];
  const precisions = [0, 1, 2, 3].map((n) => 100 * smoothedPrecision(statistics, n));
  const brevity = brevityPenalty(length, referenceLength);
  return { score, precisions, brevity, length, referenceLength };
}

/**
 * Corpus BLEU as sacreBLEU computes it. `references[i]` lists the references of sentence i.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(corpusBleu(["We all agree."], [["We agree.", "We all agree ."]]).score, 100);
 * ```
 */
export function corpusBleu(
  hypotheses: readonly string[],
  references: readonly (readonly string[])[],
  options: BleuOptions = {},
): Bleu {
  warnOfOptions("corpusBleu", options, BLEU_OPTIONS);
  const statistics = sumStatistics(bleuStatistics(hypotheses, references, options), STATISTICS);
  return withParts(bleuFromStatistics(statistics), statistics);
}

/**
 * The BLEU of one sentence, as sacreBLEU's `sentence_bleu` computes it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.deepEqual(sentenceBleu("we agree", ["we agree too"]).precisions, [100, 100, 0, 0]);
 * ```
 */
export function sentenceBleu(
  hypothesis: string,
  references: readonly string[],
  options: BleuOptions = {},
): Bleu {
  warnOfOptions("sentenceBleu", options, BLEU_OPTIONS);
  check(typeof hypothesis === "string", "the hypothesis to be a string", hypothesis);
  checkStrings(references, "references");
  const [statistics] = bleuStatistics([hypothesis], [references], options);
  return withParts(sentenceBleuFromStatistics(statistics), statistics);
}
