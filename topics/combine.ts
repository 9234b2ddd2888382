/**
 * Choose one translation from a forest or from samples, by minimum Bayes risk or another decision
 * rule. The subpath is `@coppice/coppice/combine`.
 *
 * @module
 */
export * from "../lib/select/mod.ts";
