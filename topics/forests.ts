/**
 * Build a forest, rank and prune its derivations, and ask its distribution for posteriors,
 * expectations and gradients.
 *
 * @module
 */
export * from "../lib/forest/mod.ts";
export * from "../lib/inference/mod.ts";
export * from "../lib/distribution/mod.ts";
