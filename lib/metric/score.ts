// A score under any metric, with what a paper reports beside it.
import { check, checkStrings } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import { type Bleu, sumStatistics, withParts } from "./bleu.ts";
import { isUsersMetric, METRIC_OPTIONS, type MetricOptions } from "./choice.ts";
import { measure } from "./measure.ts";
import { scoreAlone } from "./metric.ts";
import { bootstrap, resampling, SACREBLEU, sampleMean } from "./resampling.ts";

/** Options of `corpusScore`. */
export interface ScoreOptions extends MetricOptions, WarningOptions {
  /** Whether to find the 95% confidence interval. The default is false. */
  readonly confidence?: boolean;
  /** How many bootstrap samples the interval rests on. The default is 1,000. */
  readonly samples?: number;
  /** Their seed. The default is 12345, as in sacreBLEU. */
  readonly seed?: number;
}

/** The middle 95% of the scores of bootstrap samples. sacreBLEU prints "μ = mean ± halfWidth". */
export interface Confidence {
  /** The mean of all the samples' scores. */
  readonly mean: number;
  /** Half the distance from `low` to `high`. */
  readonly halfWidth: number;
  /** The lower end. */
  readonly low: number;
  /** The upper end. */
  readonly high: number;
}

/** A corpus's score. That of BLEU also has BLEU's parts. */
export interface CorpusScore extends Partial<Bleu> {
  /** The metric's name in reports, such as "chrF2++". */
  readonly name: string;
  /** From 0 to 100, though an error rate may be higher. */
  readonly score: number;
  /** The settings, as sacreBLEU writes them, with the release of it whose scores these match. */
  readonly signature: string;
  /** Present on request. */
  readonly confidence?: Confidence;
}

const SACREBLEU_VERSION = "2.6.0";
const SENTENCE_OPTIONS = { ...METRIC_OPTIONS, ...WARNING_OPTIONS } as const;
const OPTIONS = { ...SENTENCE_OPTIONS, confidence: true, samples: true, seed: true } as const;

function confidenceOf(scores: Float64Array): Confidence {
  const tail = Math.floor(scores.sort().length / 40);
  const [low, high] = [scores[tail], scores[scores.length - 1 - tail]];
  return { mean: sampleMean(scores), halfWidth: (high - low) / 2, low, high };
}

/**
 * A corpus's score under any metric. `references[i]` lists the references of sentence i.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const { score, signature } = corpusScore(["c d a b"], [["a b c d"]], { metric: "ter" });
 * assert.equal(score, 25);
 * assert.match(signature, /^nrefs:1\|case:lc\|tok:tercom/);
 * ```
 */
export function corpusScore(
  hypotheses: readonly string[],
  references: readonly (readonly string[])[],
  options: ScoreOptions = {},
): CorpusScore {
  checkOptions("corpusScore", options, OPTIONS);
  const { confidence = false, metric: choice = "bleu" } = options;
  checkStrings(hypotheses, "hypotheses");
  check(hypotheses.length > 0, "at least one hypothesis", hypotheses);
  check(typeof confidence === "boolean", "confidence to be true or false", confidence);
  const plan = resampling(options, SACREBLEU);
  const { metric, rows } = measure([hypotheses], references, options);
  const sums = sumStatistics(rows, metric.width);
  const score = metric.score(sums);
  const isEven = references.every((list) => list.length === references[0].length);
  const signature = [
    `nrefs:${isEven ? references[0].length : "var"}`,
    confidence && `bs:${plan.samples}|seed:${plan.seed}`,
    metric.settings,
    !isUsersMetric(options) && choice !== "wer" && choice !== "ser" &&
    `version:${SACREBLEU_VERSION}`,
  ].filter(Boolean).join("|");
  return {
    name: metric.name,
    ...(choice === "bleu" ? withParts(score, sums) : { score }),
    signature,
    ...(confidence && { confidence: confidenceOf(bootstrap(rows, metric.score, plan)) }),
  };
}

/**
 * One sentence's score under any metric.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(sentenceScore("c d a b", ["a b c d"], { metric: "wer" }), 100);
 * ```
 */
export function sentenceScore(
  hypothesis: string,
  references: readonly string[],
  options: MetricOptions & WarningOptions = {},
): number {
  checkOptions("sentenceScore", options, SENTENCE_OPTIONS);
  check(typeof hypothesis === "string", "the hypothesis to be a string", hypothesis);
  checkStrings(references, "references");
  const { metric, rows } = measure([[hypothesis]], [references], options);
  return scoreAlone(metric, rows[0]);
}
