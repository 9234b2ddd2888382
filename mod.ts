/**
 * Coppice: packed forests, semirings and training objectives for machine translation. What this
 * module exports is the public interface, but for members marked `@internal`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { bestDerivation, ForestBuilder } from "./mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("N", { target: "rhyme", features: { TM: -1 } })
 *   .edge("N", { target: "time", features: { TM: -3 } })
 *   .edge("S", { tails: ["N"], target: ["once upon a", 0] })
 *   .build();
 * assert.equal(bestDerivation(forest, { TM: 1 }).text, "once upon a rhyme");
 * ```
 *
 * @module
 */
export { InputError, type Place } from "./lib/base/errors.ts";
export type { Progress, RunOptions, WarningOptions } from "./lib/base/run.ts";
export type { ClusterOptions, SlurmOptions } from "./lib/cluster/executor.ts";

export * from "./lib/semiring/mod.ts";
export * from "./lib/forest/mod.ts";
export * from "./lib/inference/mod.ts";
export * from "./lib/objective/mod.ts";
export * from "./lib/select/mod.ts";
export * from "./lib/tune/mod.ts";
export * from "./lib/format/mod.ts";
export * from "./lib/display/mod.ts";

export { type Bleu, type BleuOptions, corpusBleu, sentenceBleu } from "./lib/metric/bleu.ts";
export { type Chrf, type ChrfOptions, corpusChrf, sentenceChrf } from "./lib/metric/chrf.ts";
export {
  approximateRandomization,
  pairedBootstrap,
  type SignificanceOptions,
} from "./lib/metric/significance.ts";
export type { MetricTextOptions, MetricTokenizer } from "./lib/metric/tokenize.ts";

export { type LanguageModelOptions, trainLanguageModel } from "./lib/lm/estimate.ts";
export type { LanguageModel } from "./lib/lm/language_model.ts";
export { scoreText, type TextScore } from "./lib/lm/perplexity.ts";

export {
  type Bitext,
  type Corpus,
  type CorpusOptions,
  loadCorpus,
  type TestSet,
} from "./lib/corpus/corpus.ts";
export type { CleanOptions } from "./lib/corpus/clean.ts";
export type { LanguageOptions } from "./lib/corpus/layout.ts";
export { defaultCorpus, type DefaultLanguage } from "./lib/corpus/default_corpus.ts";
export { tokenize, type TokenizeOptions } from "./lib/text/tokenize.ts";

export {
  Decoder,
  type DecoderOptions,
  hieroDecoder,
  itgDecoder,
  type SearchOptions,
} from "./lib/decoder/decoder.ts";
export type { RuleExtractionOptions } from "./lib/grammar/extract.ts";
export type { Grammar } from "./lib/grammar/grammar.ts";
export {
  alignBitext,
  type CacheOptions,
  trainHiero,
  trainItg,
  type TrainOptions,
} from "./lib/system/train.ts";

export type { Report, Result } from "./experiments/result.ts";
export { runExperiment, type RunExperimentOptions, type TableName } from "./experiments/run.ts";
export type { ExperimentOptions, Translations } from "./experiments/workbench.ts";
export type { CompareOptions } from "./experiments/compare.ts";
