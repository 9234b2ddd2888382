/**
 * Pictures, tables, plots and progress bars, for a notebook or a terminal.
 *
 * @module
 */
export * from "../lib/display/mod.ts";
