import { InputError } from "../../base/errors.ts";
import { pick } from "../../base/options.ts";
import { displayName } from "../../io/bytes.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/lines.ts";
import { sayGuess } from "../guess.ts";
import { type ColumnOptions, pairOf } from "./columns.ts";
import { completeRows, inStep } from "./in_step.ts";
import { readSide, readTable } from "./sentences.ts";
import type { Cells, TextSide, TextTable } from "./table.ts";

/** Sentences and their translations, in step. */
export interface Bitext {
  /** The sentences to translate. */
  readonly source: readonly string[];
  /** The translation of each. */
  readonly target: readonly string[];
  /** The user's own word alignments, a Pharaoh line for each pair. */
  readonly alignments?: readonly string[];
}

/** The lines of a file that must run in step with another. */
export interface FileLines {
  readonly path: string;
  readonly count: number;
}

export function checkInStep(first: FileLines, second: FileLines): void {
  if (first.count === second.count) return;
  throw new InputError(
    `expected ${first.count} lines, as in ${displayName(first.path)}, found ${second.count}`,
    { file: displayName(second.path) },
  );
}

function complete(
  columns: Cells[],
  whole: { file: string; count: number },
  options: ReadOptions,
): Cells[] {
  const rows = completeRows(columns, whole, options);
  const isWhole = (cells: Cells): boolean =>
    rows.length === whole.count && cells.length === whole.count;
  return columns.map((cells) => isWhole(cells) ? cells : rows.map((row) => cells[row]));
}

/** A table's sources, which every row has, and then each column of translations. */
export function parallelOf(
  [table, options]: [TextTable, ColumnOptions],
  languages?: readonly string[],
): Cells[] {
  return complete(
    pairOf(table, options, languages),
    { file: table.file, count: table.rowCount },
    options,
  );
}

/** The same from one file with both sides, or from a file for each, in any formats of text. */
export async function readParallel(
  paths: readonly string[],
  options: ColumnOptions,
  { languages }: { readonly languages?: readonly string[] } = {},
): Promise<Cells[]> {
  if (paths.length === 1) {
    return parallelOf(await readTable(paths[0], options, languages), languages);
  }
  const sides: TextSide[] = [];
  for (const path of paths) {
    const wanted = sides.length === 0
      ? { role: "source" as const, language: languages?.[0] }
      : { role: "reference" as const, language: languages?.[1] };
    sides.push(await readSide(path, pick(options, READ_OPTIONS), wanted));
  }
  const columns = inStep(sides, options);
  return complete(columns, { file: sides[0].file, count: columns[0].length }, options);
}

/** Training takes one translation of each sentence. */
export function bitextOf(
  [sources, ...targets]: readonly Cells[],
  file: string,
  options: ReadOptions,
): Bitext {
  const source = sources as string[];
  if (targets.length === 1) return { source, target: targets[0] as string[] };
  const taken = `of ${targets.length} translations of each sentence, the first is read`;
  sayGuess(options, { file: displayName(file), taken, remedy: "FILE#SOURCE,TARGET" });
  const target = source.map((_, row) => targets.find((cells) => cells[row] !== undefined)![row]!);
  return { source, target };
}

export async function readBitext(
  paths: readonly string[],
  options: ReadOptions = {},
): Promise<Bitext> {
  return bitextOf(await readParallel(paths, options), paths.at(-1)!, options);
}

/** The same, where an empty text is a mistake. */
export async function readPairs(paths: readonly string[], options: ReadOptions): Promise<Bitext> {
  const bitext = await readBitext(paths, options);
  if (bitext.source.length > 0) return bitext;
  throw new InputError("expected sentence pairs, found none", { file: displayName(paths[0]) });
}
