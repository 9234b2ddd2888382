// Chooses a table's columns: by the user's word, else by language, else by name, else by place.
import { InputError, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { ReadOptions } from "../../io/lines.ts";
import { sayGuess } from "../guess.ts";
import { languageOf, languageOfCode } from "./languages.ts";
import type { Cells, TextColumn, TextTable } from "./table.ts";
import { inVariant, merged, remarksOn } from "./variants.ts";

/** What sentences are wanted as. "samples" are several hypotheses, and "text" is any. */
export type Role = "source" | "reference" | "hypothesis" | "samples" | "text";

export interface ColumnOptions extends ReadOptions {
  /** Columns by name, language or position from 1, as in `corpus.csv#fr,en`. */
  readonly columns?: readonly string[];
}

const TRANSLATION =
  /^(translation|translated|output|completion|(body\.)?messages\.assistant)([-_ ]text)?$/i;
const HYPOTHESIS = /^(hyp|hypothesis|mt|pred|prediction|candidate)([-_ ]?\d+)?(:.*)?$/i;
/** The names of each role, the surer first. */
const ROLE_NAMES: Record<Role, readonly RegExp[]> = {
  source: [
    /^(src|source|input|original)([-_ ]?(text|sentence))?$/i,
    /^(text|sentence1?)$/i,
    /^(prompt|(body\.)?messages\.user)$/i,
  ],
  reference: [
    /^(refs?|references?|gold|tgt|trg|targets?)([-_ ]?(text|sentence|\d+|[A-D]))?(:.*)?$/i,
    TRANSLATION,
    /^sentence2$/i,
  ],
  hypothesis: [HYPOTHESIS, TRANSLATION],
  samples: [HYPOTHESIS, TRANSLATION],
  text: [/^(text|sentence)$/i],
};
const METADATA =
  /^(|.*[-_ .]ids?|(doc|seg|record|request)?id|idx|index|no|key|unnamed: \d+|score|url|domain|split|(.*[-_ .])?lang(uage)?|lp)$/i;
const LANGUAGE_LABELS = [
  ["source", /^(src|source)[-_ ]?lang(uage)?$/i],
  ["reference", /^(tgt|trg|target)[-_ ]?lang(uage)?$/i],
] as const;
const KEY = /^((seg|segment|sent|sentence|custom|record|request)[-_ ]?)?id$|^idx$|^index$/i;
const NUMBER_OR_ADDRESS = /^(|[-+]?\.?\d[-+.,:\de]*|https?:\/\/\S+)$/;
const ROWS_TO_JUDGE = 1000;

export function isRoleName(name: string): boolean {
  return Object.values(ROLE_NAMES).flat().some((pattern) => pattern.test(name));
}

export function isMetadataName(name: string): boolean {
  return name !== "" && METADATA.test(name);
}

export function withRole(columns: readonly TextColumn[], role: Role): TextColumn[] {
  const tiers = ROLE_NAMES[role].map((names) => columns.filter(({ name }) => names.test(name)));
  return tiers.find((tier) => tier.length > 0) ?? [];
}

function listed(columns: readonly TextColumn[]): string {
  const names = columns.slice(0, 20).map(({ name }) => quote(name));
  return names.join(", ") + (columns.length > names.length ? ", …" : "") || "none";
}

function hasWords({ cells }: TextColumn): boolean {
  const judged = cells.values().filter((cell) => cell !== undefined).take(ROWS_TO_JUDGE);
  const isLabel = (cell: string): boolean => cells.length > 1 && languageOfCode(cell) !== undefined;
  return judged.some((cell) => !NUMBER_OR_ADDRESS.test(cell) && !isLabel(cell));
}

/** Gives the sources and their translations the languages that columns such as `src_lang` state. */
export function labelLanguages(table: TextTable, options: ReadOptions): TextTable {
  for (const [role, pattern] of LANGUAGE_LABELS) {
    const label = table.columns.find(({ name }) => pattern.test(name));
    const [stated, other] = new Set(label?.cells.filter(Boolean) as string[]);
    if (other !== undefined) {
      const mixed = `${quote(stated)} and ${quote(other)} in ${quote(label!.name)}`;
      warn(options, `${table.file}: it has both ${mixed}, and all the rows are read alike`);
    } else if (stated !== undefined) {
      for (const column of withRole(table.columns, role)) column.language ??= languageOf(stated);
    }
  }
  return table;
}

/** The column that names each row, if there is one. A column "id" with spaces is Indonesian. */
export function keysOf({ columns, rowCount, requestIds }: TextTable): Cells | undefined {
  if (requestIds !== undefined) return requestIds;
  const areKeys = (cells: Cells): boolean =>
    new Set(cells.filter((cell) => cell && !cell.includes(" "))).size === rowCount;
  // Gemini's batches call it "key", which is also a common word.
  return [KEY, /^key$/].flatMap((names) => columns.filter(({ name }) => names.test(name)))
    .find(({ cells }) => areKeys(cells))?.cells;
}

/** The columns that hold sentences, if there are `least` of them. */
export function textColumns({ columns }: TextTable, least: number): TextColumn[] {
  const worded = columns.filter(hasWords);
  return [worded.filter(({ name }) => !METADATA.test(name)), worded]
    .find(({ length }) => length >= least) ?? columns;
}

/** Those that a name such as "fr", "French", "ref:A" or just "A" stands for. */
function called(table: TextTable, name: string): TextColumn[] {
  const wanted = name.toLowerCase();
  const language = languageOf(name);
  const claimed = inVariant(table.columns.filter((c) => language && c.language === language), name);
  // A column "id" may hold Indonesian, or numbers.
  const spoken = merged(claimed.some(hasWords) ? claimed.filter(hasWords) : claimed);
  if (spoken.length === 1) return spoken;
  const exact = table.columns.filter((column) => column.name.toLowerCase() === wanted);
  const partly = table.columns.filter(({ name }) =>
    name.toLowerCase().split(/[:.]/).includes(wanted)
  );
  return [exact, spoken, partly].find(({ length }) => length > 0) ?? [];
}

function chosen(table: TextTable, name: string): TextColumn[] {
  const found = called(table, name);
  const placed = /^[1-9]\d*$/.test(name) ? table.columns[Number(name) - 1] : undefined;
  if (placed !== undefined || found.length > 0) return placed ? [placed] : found;
  const reason = `expected a column ${quote(name)}, found ${listed(table.columns)}`;
  throw new InputError(reason, { file: table.file });
}

function undecided(table: TextTable, wanted: string, columns: readonly TextColumn[]): InputError {
  const names = columns.slice(0, wanted.startsWith("two") ? 2 : 1).map(({ name }) => name);
  const remedy = columns.length < 2
    ? ""
    : `; choose after the file's name, as in ${quote(`FILE#${names.join(",")}`)}`;
  return new InputError(`expected ${wanted}, found ${listed(columns)}${remedy}`, table);
}

function narrowed(columns: readonly TextColumn[], role: Role): TextColumn[] {
  const named = withRole(columns, role);
  if (named.length > 0) return named;
  const plain = withRole(columns, "text");
  const others = columns.filter((column) => !ROLE_NAMES.source[0].test(column.name));
  if (plain.length > 0) return plain;
  return role === "source" || role === "text" || others.length === 0 ? [...columns] : others;
}

/** Only references and samples may be several. */
function checkOne(
  table: TextTable,
  columns: readonly TextColumn[],
  role: Role,
): readonly TextColumn[] {
  const mayBeSeveral = role === "reference" || role === "samples";
  if (columns.length === 1 || (mayBeSeveral && columns.length > 1)) return columns;
  throw undecided(
    table,
    `one column of ${role === "text" ? "sentences" : `${role} text`}`,
    columns,
  );
}

function sayUnread(table: TextTable, read: readonly TextColumn[], options: ReadOptions): void {
  const isExplained = ({ name, language }: TextColumn): boolean =>
    language !== undefined || isRoleName(name) || METADATA.test(name);
  const unread = table.columns.filter((column) => !read.includes(column) && !isExplained(column));
  if (unread.length === 0) return;
  const taken = `read the column(s) ${listed(read)}, and not ${listed(unread)}`;
  sayGuess(options, { file: table.file, taken, remedy: "FILE#COLUMNS" });
}

function cellsOf(table: TextTable, columns: readonly TextColumn[], options: ReadOptions): Cells[] {
  for (const column of columns) {
    for (const remark of remarksOn(column)) warn(options, `${table.file}: ${remark}`);
  }
  return columns.map(({ cells }) => cells);
}

/** The sentences of one side. A corpus gives the `language` that the file's name claims. */
export function cellsOfSide(
  table: TextTable,
  role: Role,
  options: ColumnOptions,
  language?: string,
): Cells[] {
  if (table.rowCount === 0) return [[]];
  let columns = options.columns?.flatMap((name) => chosen(table, name));
  if (columns === undefined) {
    const spoken = language === undefined ? [] : called(table, language);
    const open = spoken.length > 0 ? spoken : textColumns(table, 1);
    columns = narrowed(open, role);
    if (role === "hypothesis" && columns[0]?.name === "hyp" && columns[1]?.name === "hyp:2") {
      const taken = "of each row's several hypotheses, the first is read";
      sayGuess(options, { file: table.file, taken, remedy: "another, as in FILE#hyp:2" });
      columns = [columns[0]];
    }
    if (columns.length > 1 && spoken.length === 0 && withRole(columns, role).length === 0) {
      throw undecided(table, "one column of sentences", columns);
    }
    if (role !== "source" && role !== "text" && ROLE_NAMES.source[0].test(columns[0]?.name)) {
      warn(options, `${table.file}: it holds only source text, which is read as the ${role}`);
    }
    if (ROLE_NAMES[role].includes(HYPOTHESIS) && ROLE_NAMES.reference[0].test(columns[0]?.name)) {
      const taken = `no column is named as a hypothesis, so ${
        quote(columns[0].name)
      } is read as one`;
      sayGuess(options, { file: table.file, taken, remedy: "FILE#COLUMN" });
    }
    sayUnread(table, checkOne(table, columns, role), options);
  }
  return cellsOf(table, checkOne(table, columns, role), options);
}

function byLanguages(table: TextTable, languages: readonly string[]): TextColumn[][] | undefined {
  const sides = languages.map((language) => called(table, language));
  if (sides.every(({ length }) => length > 0)) return sides;
  const spoken = table.columns.filter(({ language }) => language !== undefined);
  if (spoken.length < 2 || !languages.every(languageOf)) return undefined;
  const found = [...new Set(spoken.map(({ language }) => language))].join(" and ");
  const reason = `expected text in ${languages.join(" and ")}, found text in ${found}`;
  throw new InputError(reason, table);
}

function byNameOrPlace(table: TextTable, options: ReadOptions): TextColumn[][] {
  const columns = textColumns(table, 2);
  const sources = withRole(columns, "source");
  const rest = columns.filter((column) => !sources.includes(column));
  const targets = [withRole(rest, "reference"), withRole(rest, "hypothesis")].find((t) => t.length);
  if (sources.length === 1 && targets !== undefined) return [sources, targets];
  const spoken = [...Map.groupBy(columns.filter((c) => c.language), (c) => c.language).values()];
  const open = spoken.length > 1 ? spoken.flatMap(merged) : columns;
  if (open.length < 2 || (spoken.length > 1 && open.length > 2)) {
    throw undecided(table, "two columns of sentences", open);
  }
  const [source, target] = sources.length === 1 && open.length === 2 ? [...sources, ...rest] : open;
  if (source.name !== "1" && !/^\d+$/.test(source.name)) {
    const taken = `read ${quote(source.name)} as the source and ${
      quote(target.name)
    } as the target`;
    sayGuess(options, { file: table.file, taken, remedy: "FILE#SOURCE,TARGET" });
  }
  return [[source], [target]];
}

/** The source, and then each of its translations. */
export function pairOf(
  table: TextTable,
  options: ColumnOptions,
  languages?: readonly string[],
): Cells[] {
  if (table.rowCount === 0) return [[], []];
  const [first, ...others] = options.columns?.map((name) => chosen(table, name)) ?? [];
  if (first !== undefined && others.length === 0) throw undecided(table, "two columns", first);
  const [sources, targets] = first !== undefined
    ? [first, others.flat()]
    : (languages && byLanguages(table, languages)) ?? byNameOrPlace(table, options);
  const columns = [
    ...checkOne(table, narrowed(sources, "source"), "source"),
    ...first === undefined ? narrowed(targets, "reference") : targets,
  ];
  if (first === undefined) sayUnread(table, columns, options);
  return cellsOf(table, columns, options);
}
