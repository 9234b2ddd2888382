/**
 * BLEU, chrF, TER and WER, with confidence intervals and significance tests. The subpath is
 * `@coppice/coppice/metrics`.
 *
 * @module
 */
export * from "../lib/metric/mod.ts";
