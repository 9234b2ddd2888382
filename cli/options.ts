// The flags that several commands share.
import { Command, InvalidArgumentError } from "npm:commander@15.1.0";
import type { RunOptions } from "../lib/base/run.ts";
import { READINGS, type ReadOptions } from "../lib/io/lines.ts";
import { terminalProgress } from "./progress.ts";

export { Argument, Command, InvalidArgumentError, Option } from "npm:commander@15.1.0";

/** A command whose help ends with an example, given without the program's name. */
export function command(name: string, summary: string, example: string): Command {
  return new Command(name).description(summary)
    .addHelpText("after", `\nExample:\n  coppice ${example}`);
}

/** A parser for a flag that takes a whole number. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number of at least ${least}.`);
  };
}

/** A parser for a flag that takes a count, or "all". */
export function limit(text: string): number {
  if (text === "all") return Infinity;
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected a whole number of at least 1, or "all".');
}

/** A parser for a flag that takes bytes, such as 500M or 1.5G. */
export function byteSize(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?([KMGT])(?:i?B)?$/i.exec(text) ?? [];
  if (unit !== undefined) return Number(number) * 1024 ** ("KMGT".indexOf(unit.toUpperCase()) + 1);
  throw new InvalidArgumentError("Expected a size with its unit, such as 500M or 2G.");
}

/** A parser for a flag that takes any number from 0 up. */
export function nonNegative(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text)) && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError("Expected a number of at least 0.");
}

/** A parser for a flag that may be given several times. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function reading(text: string, earlier?: string[]): string[] {
  if ((READINGS as readonly string[]).includes(text)) return repeated(text, earlier);
  throw new InvalidArgumentError(`Expected one of ${READINGS.join(", ")}.`);
}

export type ReadFlags = Pick<ReadOptions, "encoding" | "maxLineLength" | "readAs">;

export function withReadFlags(base: Command): Command {
  return base
    .option("--encoding <name>", "the encoding of text that is not UTF-8, such as latin1")
    .option("--max-line-length <n>", "the most characters in a line", wholeNumber(1))
    .option(
      "--read-as <form>",
      `decides what a file leaves in doubt: ${READINGS.join(", ")}`,
      reading,
    );
}

export function readOptions({ encoding, maxLineLength, readAs }: ReadFlags): ReadOptions {
  return { encoding, maxLineLength, readAs, onWarning: terminalProgress.warn };
}

export interface RunFlags {
  readonly threads?: number;
  readonly quiet?: boolean;
}

export function withRunFlags(base: Command): Command {
  return base
    .option("--threads <n>", "how many threads to use (default: one a core)", wholeNumber(1))
    .option("--quiet", "show no progress");
}

export function runOptions({ threads, quiet }: RunFlags): RunOptions {
  const { report, warn } = terminalProgress;
  return { threads, onProgress: quiet ? undefined : report, onWarning: warn };
}

export function withGrammarOutputFlags(base: Command): Command {
  return base
    .option("--escape", "in a Moses phrase table, write | as &#124; and so on")
    .option("--skip-unwritable", "leave out the rules with a word that the format cannot spell");
}
