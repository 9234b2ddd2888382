// Every format of text is read into columns, of which a command then takes those that it needs.
import { InputError } from "../../base/errors.ts";

/** A sentence for each row, or undefined where the row has none. */
export type Cells = readonly (string | undefined)[];

export interface TextColumn {
  /** As the file has it, such as "fr" or "ref:A", or else its position from 1. */
  readonly name: string;
  /** A code of two letters where there is one, such as "fr". */
  language?: string;
  readonly cells: (string | undefined)[];
  /** In a translation memory, which of a unit's segments came first: the one of lower rank. */
  ranks?: number[];
  /** How many segments were passed over for an earlier one of their unit in the same language. */
  rivals?: number;
  /** The variants of a language, such as "pt-br" and "pt-pt", that it was merged from. */
  readonly variants?: readonly string[];
}

/** One side of a parallel text. Only references and samples have more than one column. */
export interface TextSide {
  readonly file: string;
  readonly count: number;
  readonly columns: readonly Cells[];
  /** The document and segment of each row of markup. */
  readonly ids?: readonly string[];
  /** A table's column of ids. */
  readonly keys?: Cells;
  /** Those of the ids that are in WMT's test suites, which other files may lack. */
  readonly suiteIds?: ReadonlySet<string>;
  /** Whether it holds a batch's replies, which come in any order and may lack some. */
  readonly isBatch?: boolean;
  /** Whether it holds what a system gave, and so may not be in its input's order. */
  readonly isOutput?: boolean;
}

/** Each column may take memory for every row. */
export const MOST_COLUMNS = 1000;

const OUTER_BLANKS = /^[ \t]+|(?<![ \t])[ \t]+$/g;

export function trimBlanks(text: string): string {
  return text.replace(OUTER_BLANKS, "");
}

/** A sentence from a format that can hold line breaks. */
export function onOneLine(text: string): string {
  return trimBlanks(text.replace(/[\r\n]+/g, " "));
}

export class TextTable {
  readonly #columns = new Map<string, TextColumn>();
  rowCount = 0;
  /** The document and segment of each row, in a format that has them. */
  ids: string[] | undefined;
  /** Those of the ids that are in WMT's test suites. */
  readonly suiteIds = new Set<string>();
  /** For the replies of a batch, the name of each row's request. */
  requestIds: string[] | undefined;

  constructor(readonly file: string) {}

  get columns(): TextColumn[] {
    return [...this.#columns.values()];
  }

  /** The column of this name, which is made if it is new. */
  column(name: string, languageOf?: (name: string) => string | undefined): TextColumn {
    let column = this.#columns.get(name);
    if (column !== undefined) return column;
    if (this.#columns.size === MOST_COLUMNS) {
      throw new InputError(`expected at most ${MOST_COLUMNS} columns or languages, found more`);
    }
    column = { name, language: languageOf?.(name), cells: [] };
    this.#columns.set(name, column);
    return column;
  }
}
