// A pronouncing dictionary as CMUdict and Kaldi have it: a word, white space, and its phones.
import { InputError, quote } from "../../base/errors.ts";
import { forEachLine } from "../../io/lines.ts";
import type { ColumnOptions } from "./columns.ts";
import { hasTableName } from "./dialect.ts";
import { openText, readTable } from "./sentences.ts";
import { TextTable } from "./table.ts";

const COMMENT = /^(;;;|# ).*| # .*/s;
/** As in "read(2)". */
const VARIANT = /(?<=.)\(\d+\)$/;

/** Reads such a dictionary, or a lexicon in any format of table. */
export async function readLexiconTable(
  path: string,
  options: ColumnOptions,
  languages?: readonly string[],
): Promise<[TextTable, ColumnOptions]> {
  await using text = await openText(path, options);
  const { input, format, sample, options: { columns, readAs } } = text;
  if (format || columns || readAs || hasTableName(input.path) || /\t|\|\|\|/.test(sample)) {
    return await readTable(path, options, languages);
  }
  const table = new TextTable(input.file);
  const [words, phones] = [table.column("1"), table.column("2")];
  await forEachLine(input, (line) => {
    const [word, ...rest] = line.replace(COMMENT, "").trim().split(/[ \t]+/);
    if (word === "") return;
    if (rest.length === 0) {
      throw new InputError(`expected a word and its phones, found ${quote(line)}`);
    }
    words.cells.push(word.replace(VARIANT, ""));
    table.rowCount = phones.cells.push(rest.join(" "));
  }, options);
  return [table, text.options];
}
