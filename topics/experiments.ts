/**
 * Run the papers' experiments, and those on tagging and parsing. The subpath is
 * `@coppice/coppice/experiments`.
 *
 * @module
 */
export * from "../experiments/mod.ts";
