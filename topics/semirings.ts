/**
 * The basic semirings, the first- and second-order expectation semirings, and a check of the laws
 * for a semiring of your own.
 *
 * @module
 */
export * from "../lib/semiring/mod.ts";
