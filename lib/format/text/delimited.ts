// Rows of cells parted by tabs, |||, commas or semicolons, with or without a header.
import { InputError, located, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import { DEFAULT_MAX_LINE_LENGTH, forEachLine, readLineBatches } from "../../io/lines.ts";
import type { PeekedFile } from "../content.ts";
import { askedFor, sayGuess } from "../guess.ts";
import type { ColumnOptions } from "./columns.ts";
import { filledWidth, splitRow, type TableDialect, tableDialectOf } from "./dialect.ts";
import { languageOf } from "./languages.ts";
import { onOneLine, type TextColumn, TextTable, trimBlanks } from "./table.ts";

type RowVisitor = (cells: string[], line: number) => void;

const CSV_FAULTS: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: "expected a closing quote, found the end; is the file cut off?",
  CSV_MAX_RECORD_SIZE: "the row is too long; close its quote, or raise --max-line-length",
  CSV_INVALID_CLOSING_QUOTE: 'expected a quote inside a quoted cell to be doubled, as in ""',
};

/** Gives each row with the line that it starts on. */
async function forEachQuotedRow(
  { input }: PeekedFile,
  visit: RowVisitor,
  options: ColumnOptions & { readonly delimiter: string },
): Promise<void> {
  const [{ CsvError, parse }, { pipeline }] = await Promise.all([
    import("npm:csv-parse@7.0.3"),
    import("node:stream/promises"),
  ]);
  let line = 1;
  const parser = parse({
    delimiter: options.delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: options.delimiter !== "\t",
    max_record_size: options.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH,
    on_record(cells: string[]): null {
      visit(cells.map(onOneLine), line);
      for (const cell of cells) if (cell.includes("\n")) line += cell.split("\n").length - 1;
      line++;
      return null;
    },
  });
  async function* text(): AsyncGenerator<string> {
    for await (const lines of readLineBatches(input, options)) yield `${lines.join("\n")}\n`;
  }
  try {
    await pipeline(text, parser.resume());
  } catch (error) {
    const fault = error instanceof CsvError
      ? new InputError(CSV_FAULTS[error.code] ?? "expected a row of CSV, found a stray quote")
      : error;
    throw located(fault, { file: input.file, line });
  }
}

/** Adds rows to a table. Blank ones wait for the next, so that those at the end are left out. */
class RowGatherer {
  readonly #columns: TextColumn[] = [];
  #header: readonly string[] | undefined;
  #blanks = 0;
  repeatedHeaders = 0;

  constructor(
    readonly table: TextTable,
    readonly dialect: TableDialect,
    readonly mayBeRagged: boolean,
  ) {}

  add(cells: string[], line: number): void {
    const { headerLine, firstLine, width } = this.dialect;
    if (line < firstLine) return;
    if (line === headerLine) return this.#name(cells);
    const filled = filledWidth(cells);
    if (filled === 0 && (cells.length < 2 || this.#header)) return void this.#blanks++;
    if (this.#header?.every((name, at) => name === (cells[at] ?? ""))) {
      return void this.repeatedHeaders++;
    }
    const isShort = cells.length < (this.#header === undefined ? Math.min(2, width) : width);
    if (isShort || (filled > width && !this.mayBeRagged)) throw this.#misfit(cells);
    for (; this.#blanks > 0; this.#blanks--) this.#push([]);
    this.#push(cells);
  }

  #name(cells: readonly string[]): void {
    this.#header = cells;
    const names = new Set<string>();
    for (let at = 0; at < this.dialect.width; at++) {
      const name = cells[at] ?? "";
      const unique = names.has(name) ? `${name}:${at + 1}` : name;
      names.add(unique);
      this.#columns.push(this.table.column(unique, () => languageOf(name)));
    }
  }

  #push(cells: readonly string[]): void {
    const { table } = this;
    for (let at = 0; at < this.dialect.width; at++) {
      (this.#columns[at] ??= table.column(String(at + 1))).cells.push(cells[at] ?? "");
    }
    table.rowCount++;
  }

  #misfit(cells: readonly string[]): InputError {
    const { width, separator } = this.dialect;
    const expected = width === 2 && this.#header === undefined && !this.dialect.isQuoted
      ? "two sentences with a tab or ||| between them"
      : `${width} cell(s), as in the other rows`;
    const remedy = !this.dialect.isQuoted && cells.some((cell) => /^"[^"]*$/.test(cell))
      ? "; if quotes hold a cell together, give --read-as csv"
      : cells.length > width
      ? "; FILE#1,2 takes just the first two"
      : "";
    const found = `${cells.length} in ${quote(cells.join(separator))}`;
    return new InputError(`expected ${expected}, found ${found}${remedy}`);
  }
}

/** `least` is how many columns the reader needs, and `names` are those that a header may have. */
export async function readDelimited(
  content: PeekedFile,
  options: ColumnOptions & { readonly least: number; readonly names: readonly string[] },
): Promise<TextTable> {
  const { file } = content.input;
  const dialect = tableDialectOf(content, options);
  const { separator, isQuoted, firstLine } = dialect;
  const rows = new RowGatherer(new TextTable(file), dialect, options.columns !== undefined);
  const add: RowVisitor = (cells, line) => rows.add(cells, line);
  if (isQuoted) await forEachQuotedRow(content, add, { ...options, delimiter: separator });
  else {
    const addLine = (text: string, line: number): void =>
      add(splitRow(text, separator).map(trimBlanks), line);
    await forEachLine(content.input, addLine, options);
  }
  if (askedFor(options, ["tsv", "csv"]) === undefined && isQuoted && separator === "\t") {
    sayGuess(options, { file, taken: "quotes are read as in CSV", remedy: "--read-as tsv" });
  }
  if (dialect.mayHaveHeader && !askedFor(options, ["header", "no-header"])) {
    const taken = `read as cells parted by ${quote(separator)}, with no header`;
    sayGuess(options, { file, taken, remedy: "--read-as header" });
  }
  if (dialect.hasTitle) warn(options, `${file}: the lines above line ${firstLine} are a title`);
  if (rows.repeatedHeaders > 0) {
    warn(options, `${file}: the header stands ${rows.repeatedHeaders} more time(s) among the rows`);
  }
  return rows.table;
}
