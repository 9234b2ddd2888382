// Works out from a table's first lines what parts its cells, and whether it has a header.
import type { PeekedFile } from "../content.ts";
import { askedFor } from "../guess.ts";
import { type ColumnOptions, isMetadataName, isRoleName } from "./columns.ts";
import { languageOf, languageOfCode } from "./languages.ts";
import { MOST_COLUMNS, trimBlanks } from "./table.ts";

export interface TableDialect {
  readonly separator: string;
  /** Whether a cell may be in quotes, as in CSV. */
  readonly isQuoted: boolean;
  /** How many cells a row has. */
  readonly width: number;
  /** From 1, or 0 if there is no header. */
  readonly headerLine: number;
  /** The first that is part of the table. */
  readonly firstLine: number;
  readonly hasTitle: boolean;
  /** Whether a first row that is read as data could well name the columns. */
  readonly mayHaveHeader: boolean;
}

type Needs = ColumnOptions & { readonly least: number; readonly names: readonly string[] };

const BARS = "|||";
const SPACED_BARS = /(?<=^|[ \t])\|\|\|(?=[ \t]|$)/;
const SEPARATORS = { tsv: ["\t"], bars: [BARS], csv: [",", ";", "\t"] };
const MOST_TITLE_LINES = 10;
/** Excel's way to state the separator. */
const SEPARATOR_LINE = /^"?sep=([,;\t|])"?$/;
const QUOTED_CELL = /^"([^"]|"")*"$/;

/** Bars inside a word are part of it, if others stand alone. */
export function splitRow(line: string, separator: string): string[] {
  const cells = line.split(separator === BARS ? SPACED_BARS : separator, MOST_COLUMNS + 1);
  return cells.length === 1 && separator === BARS ? line.split(BARS, MOST_COLUMNS + 1) : cells;
}

/** Without the empty cells at the end. */
export function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== "") + 1;
}

export function hasTableName(path: string): boolean {
  return /\.[ct]sv(\.gz)?$/i.test(path);
}

function isHeader(cells: readonly string[], names: readonly string[]): boolean {
  const lowered = cells.map((cell) => cell.toLowerCase());
  if (names.length > 0 && names.every((name) => lowered.includes(name.toLowerCase()))) return true;
  if (cells.length < 2 || cells.some(({ length }) => length > 40)) return false;
  const telling = [...new Set(lowered)].filter((cell) => isRoleName(cell) || languageOf(cell));
  return telling.length > 1 ||
    (telling.length === 1 && lowered.some((cell) => cell !== telling[0] && isMetadataName(cell)));
}

function headerCells(line: string, separator: string): string[] {
  return splitRow(line, separator).map((cell) => trimBlanks(cell).replace(/^"(.*)"$/, "$1"));
}

/** Rows that start with their two languages, as the Tatoeba Challenge's do, only look like a header. */
function areLabelled(rows: readonly string[][]): boolean {
  const isLabel = (cell: string): boolean => !isMetadataName(cell) && Boolean(languageOfCode(cell));
  return rows.every((cells) => cells.length > 3 && cells.slice(0, 2).every(isLabel));
}

/** Above a header there may be lines of one cell, such as a title. */
function headerLineOf(lines: readonly string[], separator: string, needs: Needs): number {
  const asked = askedFor(needs, ["header", "no-header"]);
  if (asked === "no-header") return 0;
  for (const [index, line] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    const cells = headerCells(line, separator);
    const below = headerCells(lines[index + 1] ?? "", separator);
    if (isHeader(cells, needs.names) && !areLabelled([cells, below])) return index + 1;
    const isWide = filledWidth(cells) > 1 && !SEPARATOR_LINE.test(line) && !line.startsWith("#");
    if (isWide) return asked === "header" ? index + 1 : 0;
  }
  return asked === "header" || (needs.least === 1 && isRoleName(lines[0] ?? "")) ? 1 : 0;
}

/** Whether text that could be plain sentences starts with a header. Prose has spaces after commas. */
export function startsWithHeader(sample: string): boolean {
  const [first] = sample.trimStart().split("\n", 1);
  return ["\t", ",", ";"].some((separator) =>
    (separator === "\t" || !first.includes(`${separator} `)) &&
    isHeader(headerCells(first, separator), [])
  );
}

/** The commonest number of cells above 1, and how many rows have it. */
function fitOf(lines: readonly string[], separator: string): { width: number; rows: number } {
  const text = lines.join("\n");
  const rows = /[,;]/.test(separator) ? text.replace(/"[^"]*"/g, "x").split("\n") : lines;
  const widths = rows.map((row) => filledWidth(splitRow(row, separator))).filter((n) => n > 1);
  const fits = Array.from(Map.groupBy(widths, (width) => width), ([width, { length }]) => ({
    width,
    rows: length,
  }));
  return fits.sort((a, b) => b.rows - a.rows || a.width - b.width)[0] ?? { width: 1, rows: 0 };
}

function candidates({ input }: PeekedFile, lines: readonly string[], needs: Needs): string[] {
  const asked = askedFor(needs, ["tsv", "csv", "bars"]);
  if (asked !== undefined) return SEPARATORS[asked];
  if (/\.csv(\.gz)?$/i.test(input.path)) return [...SEPARATORS.csv, BARS];
  const hasProse = (mark: string): boolean => lines[0]?.includes(`${mark} `);
  const isPlain = lines.some((line) => line.includes("\t") || line.includes(BARS));
  const marks = [",", ";"].filter((mark) =>
    headerLineOf(lines, mark, { ...needs, least: 2, readAs: [] }) > 0 ||
    (!isPlain && !hasProse(mark) && 2 * fitOf(lines, mark).rows > lines.length)
  );
  return [BARS, "\t", ...marks];
}

/** A spreadsheet puts a cell in quotes if it holds any, and doubles those within. */
function isQuotedTsv(lines: readonly string[]): boolean {
  const cells = lines.flatMap((line) => line.split("\t")).filter(Boolean);
  const quoted = cells.filter((cell) => cell.includes('"'));
  return quoted.length > 0 && quoted.every((cell) => QUOTED_CELL.test(cell)) &&
    (quoted.length === cells.length || quoted.some((cell) => cell.slice(1, -1).includes('""')));
}

function startsWithNames([first = "", ...others]: readonly string[], separator: string): boolean {
  const isNames = (line: string): boolean =>
    headerCells(line, separator).every((cell) => /^(\p{L}[\p{L}\d_]*)?$/u.test(cell));
  return others.length > 1 && isNames(first) && 10 * others.filter(isNames).length < others.length;
}

export function tableDialectOf(content: PeekedFile, needs: Needs): TableDialect {
  const all = content.sample.split("\n");
  const lines = content.isWhole || all.length === 1 ? all : all.slice(0, -1);
  const filled = lines.filter((line) => line.trim() !== "");
  const stated = SEPARATOR_LINE.exec(lines[0])?.[1];
  const hasHeader = (separator: string): number =>
    Math.sign(headerLineOf(lines, separator, { ...needs, least: 2, readAs: [] }));
  const [separator] = stated === undefined
    ? candidates(content, filled, needs).toSorted((a, b) =>
      hasHeader(b) - hasHeader(a) || fitOf(filled, b).rows - fitOf(filled, a).rows
    )
    : [stated];
  const asked = askedFor(needs, ["tsv", "csv", "bars"]);
  const isQuoted = separator === "\t" && asked !== "csv"
    ? asked === undefined && isQuotedTsv(filled)
    : separator !== BARS;
  const headerLine = headerLineOf(lines, separator, needs);
  const width = headerLine > 0
    ? filledWidth(headerCells(lines[headerLine - 1] ?? "", separator))
    : Math.max(needs.least, fitOf(filled, separator).width);
  const skipped = stated === undefined ? 0 : 1;
  const hasTitle = lines.slice(skipped, Math.max(0, headerLine - 1)).some((line) => line.trim());
  const firstLine = headerLine || skipped + 1;
  const mayHaveHeader = !headerLine &&
    (/[,;]/.test(separator) || startsWithNames(filled, separator));
  return { separator, isQuoted, width, headerLine, firstLine, hasTitle, mayHaveHeader };
}
