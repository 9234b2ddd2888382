/**
 * Objectives on forests and on examples, their optimisers, and tuners such as MERT. The subpath is
 * `@coppice/coppice/training`.
 *
 * @module
 */
export * from "../lib/optimize/mod.ts";
export * from "../lib/model/mod.ts";
export * from "../lib/objective/mod.ts";
export * from "../lib/train/mod.ts";
export * from "../lib/tune/mod.ts";
