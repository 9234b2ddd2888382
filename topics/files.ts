/**
 * Read and write text, grammars, language models, forests, lattices, n-best lists and weights.
 *
 * @module
 */
export * from "../lib/io/mod.ts";
export * from "../lib/format/mod.ts";
