export { type Bleu, type BleuOptions, corpusBleu, sentenceBleu } from "./bleu.ts";
export { type Chrf, type ChrfOptions, corpusChrf, sentenceChrf } from "./chrf.ts";
export { bleuDifference, type DifferenceInterval, type DifferenceOptions } from "./interval.ts";
export type { MetricName, MetricOptions } from "./choice.ts";
export type { Metric, SentenceMetric } from "./metric.ts";
export {
  type Confidence,
  type CorpusScore,
  corpusScore,
  type ScoreOptions,
  sentenceScore,
} from "./score.ts";
export {
  approximateRandomization,
  pairedBootstrap,
  type SignificanceOptions,
} from "./significance.ts";
export type { MetricTextOptions, MetricTokenizer, TerOptions } from "./tokenize.ts";
