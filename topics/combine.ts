/**
 * Splice several translations of one input into a better one, or choose one from a forest or from
 * samples by a decision rule. The subpath is `@coppice/coppice/combine`.
 *
 * @module
 */
export * from "../lib/combine/mod.ts";
export * from "../lib/select/mod.ts";
