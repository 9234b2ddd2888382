/**
 * The error for bad input, and the options for threads, progress, warnings and clusters that many
 * functions share.
 *
 * @module
 */
export * from "../lib/base/mod.ts";
export * from "../lib/cluster/mod.ts";
