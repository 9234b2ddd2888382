/**
 * Decoding and aligning the output of a CTC network, and n-gram language models. The subpath is
 * `@coppice/coppice/speech`.
 *
 * @module
 */
export * from "../lib/lm/mod.ts";
export * from "../lib/format/lm/load.ts";
export * from "../lib/speech/mod.ts";
