// The translations of one or more systems, row for row, and the references that they are scored by.
import { warn } from "../../base/run.ts";
import { displayName } from "../../io/bytes.ts";
import type { ReadOptions } from "../../io/lines.ts";
import type { Role } from "./columns.ts";
import { inStep } from "./in_step.ts";
import { residueWatcher, warnOfUnlikeMarks } from "./residues.ts";
import { readSide } from "./sentences.ts";
import { subwordJoiner } from "./subwords.ts";
import type { Cells, TextSide } from "./table.ts";

function readSides(
  paths: readonly string[],
  role: Role,
  options: ReadOptions,
): Promise<TextSide[]> {
  return Array.fromAsync(paths, async (path) => {
    const side = await readSide(path, options, { role });
    return {
      ...side,
      columns: side.columns.map((cells) => subwordJoiner(side.file, options)(cells)),
    };
  });
}

/** For text that is to be chosen among or combined. */
async function readWatched(
  paths: readonly string[],
  role: Role,
  options: ReadOptions,
): Promise<TextSide[]> {
  const sides = await readSides(paths, role, options);
  for (const { file, columns } of sides) {
    residueWatcher(file, options)(columns.flat().filter((cell) => cell !== undefined));
  }
  return sides;
}

function rowsOf(columns: readonly Cells[]): string[][] {
  return Array.from(columns[0], (_, row) => columns.flatMap((cells) => cells[row] ?? []));
}

/** Each sentence's translations. A file may hold several systems', as WMT's XML does. */
export async function readOutputs(
  paths: readonly string[],
  options: ReadOptions,
): Promise<string[][]> {
  return rowsOf(inStep(await readWatched(paths, "samples", options), options));
}

/** Systems' translations, each in its own place on every row. */
export interface SystemOutputs {
  /** A file's path, with a number after it where the file holds several systems. */
  readonly names: string[];
  /** Each sentence's translations, with "" for one that is missing. */
  readonly outputs: string[][];
  /** Each sentence's references, of which some sentences may have none. */
  readonly references: string[][];
}

export async function readSystemOutputs(
  paths: { readonly systems: readonly string[]; readonly references?: readonly string[] },
  options: ReadOptions,
): Promise<SystemOutputs> {
  const systems = await readWatched(paths.systems, "samples", options);
  const sides = [...systems, ...await readWatched(paths.references ?? [], "reference", options)];
  const names = systems.flatMap(({ file, columns }) =>
    columns.map((_, at) => columns.length > 1 ? `${file} (${at + 1})` : file)
  );
  const columns = inStep(sides, options, systems.length);
  const rows = [...columns[0].keys()];
  return {
    names,
    outputs: rows.map((row) => names.map((_, system) => columns[system][row] ?? "")),
    references: rows.map((row) => columns.slice(names.length).flatMap((cells) => cells[row] ?? [])),
  };
}

export interface ScoredOutputs {
  /** Each system's translations. */
  readonly systems: string[][];
  /** Each sentence's references. */
  readonly references: string[][];
}

/** A translation that is missing counts as empty, since leaving it out would raise the score. */
export async function readScored(
  paths: { readonly systems: readonly string[]; readonly references: readonly string[] },
  options: ReadOptions,
): Promise<ScoredOutputs> {
  const sides = [
    ...await readSides(paths.systems, "hypothesis", options),
    ...await readSides(paths.references, "reference", options),
  ];
  const columns = inStep(sides, options, paths.systems.length);
  const references = rowsOf(columns.slice(paths.systems.length));
  const rows = [...references.keys()].filter((row) => references[row].length > 0);
  if (rows.length < references.length) {
    const count = `${references.length - rows.length} of ${references.length}`;
    warn(options, `${displayName(paths.references[0])}: left out ${count} rows with no reference`);
  }
  const expected = { file: paths.references.map(displayName).join(", "), lines: references.flat() };
  const systems = paths.systems.map((path, system) => {
    const { length } = rows.filter((row) => columns[system][row] === undefined);
    if (length > 0) {
      warn(
        options,
        `${displayName(path)}: ${length} row(s) lack a translation, and count as empty`,
      );
    }
    const lines = rows.map((row) => columns[system][row] ?? "");
    warnOfUnlikeMarks([{ file: displayName(path), lines }, expected], options);
    return lines;
  });
  return { systems, references: rows.map((row) => references[row]) };
}
