import { check } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { WARNING_OPTIONS, type WarningOptions, warnOnce } from "../base/run.ts";
import { dot } from "../base/vector.ts";
import {
  METRIC_TEXT_OPTIONS,
  type MetricTextOptions,
  metricTokenizer,
  partsCharacters,
} from "../metric/tokenize.ts";
import { warnIfUnsegmented } from "../metric/unsegmented.ts";
import { spaceCharacters } from "../text/tokenize.ts";
import { NgramComparer } from "./ngram_comparer.ts";
import {
  bestOf,
  type MbrChoice,
  SAMPLE_OPTIONS,
  type SampleOptions,
  SamplePool,
} from "./sample_pool.ts";
import {
  checkUtility,
  comparerFor,
  isErrorRate,
  type TextPreparation,
  type Utility,
} from "./utility.ts";

/**
 * Options of `mbr`. Unless `tokenize` is given, each character of a script without spaces, such as
 * Chinese or Japanese, is a word.
 */
export interface MbrOptions extends SampleOptions, MetricTextOptions, WarningOptions {
  /** The default is "bleu". TER, WER and a function are applied to every distinct pair. */
  readonly utility?: Utility;
  /** Whether to compare every pair, in time quadratic in the samples. The default is false. */
  readonly exact?: boolean;
}

const OPTIONS = {
  ...SAMPLE_OPTIONS,
  ...METRIC_TEXT_OPTIONS,
  ...WARNING_OPTIONS,
  utility: true,
  exact: true,
} as const;
/** So many beyond those asked for, the next best by the estimate, are scored exactly too. */
const RUNNERS_UP = 7;

function preparationOf(
  texts: readonly string[],
  utility: Utility,
  options: MbrOptions,
): TextPreparation {
  const { tokenize = isErrorRate(utility) ? "none" : "13a", lowercase = utility === "ter" } =
    options;
  const wordsOf = metricTokenizer({ tokenize, lowercase });
  if (options.tokenize === undefined) {
    return { wordsOf: (text) => wordsOf(spaceCharacters(text)), lowercase };
  }
  if ((utility === "bleu" || isErrorRate(utility)) && !partsCharacters(tokenize)) {
    warnIfUnsegmented(texts, { onWarning: (message) => warnOnce(options, message) });
  }
  return { wordsOf, lowercase };
}

/**
 * Minimum Bayes risk among samples from any generator, each of which counts among its own
 * references. Under BLEU and chrF, expected n-gram counts rank them all, and the best few are then
 * scored exactly, in time linear in the number of samples.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const { text, index } = mbr(["It rains.", "The cat sat.", "The cat sat down.", "A cat sat."]);
 * assert.deepEqual([text, index], ["The cat sat.", 1]);
 * ```
 */
export function mbr(samples: readonly string[], options: MbrOptions = {}): MbrChoice {
  warnOfOptions("mbr", options, OPTIONS);
  const { utility = "bleu", exact = false, top = 1 } = options;
  checkUtility(utility);
  check(typeof exact === "boolean", "exact to be true or false", exact);
  const pool = new SamplePool(samples, options);
  const { texts, probabilities, candidates } = pool;
  const comparer = comparerFor(texts, utility, preparationOf(texts, utility, options));
  const estimates = !exact && comparer instanceof NgramComparer
    ? comparer.estimate(probabilities)
    : undefined;
  const finalists = new Set(
    estimates ? bestOf(candidates, estimates, top + RUNNERS_UP) : candidates,
  );
  const utilities = new Float64Array(probabilities.length);
  const expected = new Float64Array(texts.length);
  for (const id of finalists) {
    comparer.compare(id, utilities);
    expected[id] = dot(probabilities, utilities);
  }
  const ranked = bestOf(candidates.filter((id) => finalists.has(id)), expected, top);
  return pool.choice(ranked, isErrorRate(utility) ? expected.map(Math.abs) : expected, estimates);
}
