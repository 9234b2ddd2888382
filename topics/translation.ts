/**
 * Load a corpus, train a translation system and translate with it, or build one from its parts:
 * rules, features and a decoder. The subpath is `@coppice/coppice/translation`.
 *
 * @module
 */
export * from "../lib/text/mod.ts";
export * from "../lib/grammar/mod.ts";
export * from "../lib/feature/mod.ts";
export * from "../lib/decoder/mod.ts";
export * from "../lib/corpus/mod.ts";
export * from "../lib/system/mod.ts";
