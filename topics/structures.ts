/**
 * Distributions over chains, segmentations, trees, alignments and CTC paths. The subpath is
 * `@coppice/coppice/structures`.
 *
 * @module
 */
export * from "../lib/structure/mod.ts";
