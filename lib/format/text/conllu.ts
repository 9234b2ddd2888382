// CoNLL-U, the format of Universal Dependencies: a row of tab-separated fields for each word, and a
// blank line after each sentence. CoNLL-U Plus declares its own columns in a comment.
import { check } from "../../base/check.ts";
import { InputError, quote } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { needDeno } from "../../base/runtime.ts";
import { displayName } from "../../io/bytes.ts";
import type { Input } from "../../io/input.ts";
import { READ_OPTIONS, readLineBatches, type ReadOptions, visitLines } from "../../io/lines.ts";
import { unwritable } from "../feature_text.ts";

/** A sentence of a treebank. Each array has an entry for every word. */
export interface TreebankSentence {
  /** FORM. */
  readonly words: readonly string[];
  /** LEMMA. */
  readonly lemmas: readonly string[];
  /** UPOS, the universal part of speech. It is "_" where the file gives none. */
  readonly tags: readonly string[];
  /** XPOS, the treebank's own part of speech. */
  readonly fineTags: readonly string[];
  /** FEATS, such as "Number=Sing|Person=3". */
  readonly morphology: readonly string[];
  /** HEAD: words count from 1, and 0 is the root. It is absent if the file gives no tree. */
  readonly heads?: readonly number[];
  /** DEPREL, each word's relation to its head. */
  readonly relations: readonly string[];
  /** The line of the first word, counted from 1. */
  readonly line: number;
}

/** A sentence together with all that the file says of it, so that it can be written back. */
export interface ConlluBlock {
  readonly sentence: TreebankSentence;
  /** The columns' names, such as "FORM". */
  readonly columns: readonly string[];
  /** Its comments and rows as they stand, with those of multiword tokens and empty nodes. */
  readonly lines: readonly string[];
  /** For each word, the index of its row in `lines`. */
  readonly wordRows: readonly number[];
}

/** New values for some of a sentence's columns. */
export type ConlluChanges = Partial<Omit<TreebankSentence, "line">>;

interface Row {
  readonly fields: readonly string[];
  readonly line: number;
  /** Its place among the sentence's lines. */
  readonly index: number;
}

const USUAL_COLUMNS = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC".split(" ");
const COLUMN_OF: Readonly<Record<keyof ConlluChanges, string>> = {
  words: "FORM",
  lemmas: "LEMMA",
  tags: "UPOS",
  fineTags: "XPOS",
  morphology: "FEATS",
  heads: "HEAD",
  relations: "DEPREL",
};
const DECLARATION = /^#[ \t]*global\.columns[ \t]*=(.*)/s;
/** A token of several words, such as 2-3, or an empty node, such as 2.1. */
const NOT_A_WORD = /^\d+[-.]\d+$/;
/** A comment that ends in a lone CR would swallow the rows after it. */
const ROW_AFTER_RETURN = /\r[^\r\t]*\t/;

function declaredColumns(names: string): string[] {
  const columns = names.trim().toUpperCase().split(/\s+/);
  if (columns.includes("FORM") && new Set(columns).size === columns.length) return columns;
  throw new InputError(`expected distinct columns with FORM among them, found ${quote(names)}`);
}

function headsOf(
  texts: readonly string[],
  rows: readonly Row[],
  file: string,
): number[] | undefined {
  if (texts.every((head) => head === "_" || head === "*")) return undefined;
  const heads = texts.map((head, word) => {
    if (/^\d+$/.test(head) && Number(head) <= rows.length) return Number(head);
    const reason = `expected a head from 0 to ${rows.length}, found ${quote(head)}`;
    throw new InputError(reason, { file, line: rows[word].line });
  });
  // Each word is marked by the first walk to the root that passes it.
  const walks = new Int32Array(rows.length + 1);
  for (let start = 1; start <= rows.length; start++) {
    let word = start;
    for (; word > 0 && walks[word] === 0; word = heads[word - 1]) walks[word] = start;
    if (walks[word] !== start) continue;
    const reason = `expected heads that make a tree, found that word ${word} is its own ancestor`;
    throw new InputError(reason, { file, line: rows[word - 1].line });
  }
  return heads;
}

function sentenceOf(
  rows: readonly Row[],
  columns: readonly string[],
  file: string,
): TreebankSentence {
  function column(key: keyof ConlluChanges): string[] {
    const field = columns.indexOf(COLUMN_OF[key]);
    return rows.map(({ fields }) => fields[field] ?? "_");
  }
  return {
    words: column("words"),
    lemmas: column("lemmas"),
    tags: column("tags"),
    fineTags: column("fineTags"),
    morphology: column("morphology"),
    heads: headsOf(column("heads"), rows, file),
    relations: column("relations"),
    line: rows[0].line,
  };
}

/** Takes a file's lines, and gathers its sentences in `blocks`. */
class ConlluParser {
  readonly blocks: ConlluBlock[] = [];
  #columns = USUAL_COLUMNS;
  #lines: string[] = [];
  #rows: Row[] = [];

  constructor(readonly file: string) {}

  line(whole: string, line: number): void {
    // Files that were joined with `cat` keep their byte-order marks.
    const text = whole.replace(/^\ufeff/, "");
    if (text.trim() === "") return this.endSentence();
    const fields = text.trimEnd().split("\t");
    const fits = fields.length === this.#columns.length;
    // Where no ID comes first, a row may start with the word "#".
    const isComment = text.startsWith("#") &&
      !(fits && this.#columns[0] !== "ID" && !/^#\s*[\w.]+ ?=|^# /.test(text));
    if ((isComment || !fits) && ROW_AFTER_RETURN.test(text)) {
      throw new InputError(
        "expected lines that end in LF, found CR alone; convert it with tr '\\r' '\\n'",
      );
    }
    if (isComment) this.#comment(text);
    else if (fits) this.#row({ fields, line, index: this.#lines.length });
    else {
      const expected = `${this.#columns.length} fields with tabs between`;
      throw new InputError(`expected ${expected}, found ${fields.length} in ${quote(text)}`);
    }
    this.#lines.push(isComment ? text : fields.join("\t"));
  }

  /** Comments with no words under them wait for the next sentence. */
  endSentence(): void {
    const [rows, lines, columns] = [this.#rows, this.#lines, this.#columns];
    if (rows.length === 0) return;
    const sentence = sentenceOf(rows, columns, this.file);
    this.blocks.push({ sentence, columns, lines, wordRows: rows.map(({ index }) => index) });
    [this.#rows, this.#lines] = [[], []];
  }

  #comment(text: string): void {
    const names = DECLARATION.exec(text)?.[1];
    if (names === undefined) return;
    this.endSentence();
    this.#columns = declaredColumns(names);
  }

  #row(row: Row): void {
    const next = String(this.#rows.length + 1);
    const id = row.fields[this.#columns.indexOf("ID")] ?? next;
    if (NOT_A_WORD.test(id)) return;
    if (id !== next) {
      const hint = id === "1" ? "; a blank line must end each sentence" : "";
      throw new InputError(`expected word ${next}, found ${quote(id)}${hint}`);
    }
    const empty = row.fields.indexOf("");
    if (empty >= 0) throw new InputError(`expected text or _ in field ${empty + 1}, found nothing`);
    this.#rows.push(row);
  }
}

/** Streams the sentences of a file, or of standard input for "-", with their rows. */
export async function* readConlluBlocks(
  source: string | Input,
  options: ReadOptions = {},
): AsyncGenerator<ConlluBlock> {
  const parser = new ConlluParser(typeof source === "string" ? displayName(source) : source.file);
  let done = 0;
  for await (const lines of readLineBatches(source, options)) {
    done = visitLines(lines, parser.file, (text, line) => parser.line(text, line), done);
    yield* parser.blocks.splice(0);
  }
  parser.endSentence();
  yield* parser.blocks;
}

/** A sentence's lines again, and the blank line after them. Only the changed columns differ. */
export function conlluLines(block: ConlluBlock, changes: ConlluChanges = {}): string[] {
  const { columns, wordRows } = block;
  const rows = wordRows.map((index) => block.lines[index].split("\t"));
  for (const [key, name] of Object.entries(COLUMN_OF)) {
    const values = changes[key as keyof ConlluChanges];
    if (values === undefined) continue;
    check(values.length === rows.length, `${key} for ${rows.length} words`, values);
    const field = columns.indexOf(name);
    if (field < 0) {
      throw new InputError(`expected a column ${name} to fill, found only ${columns.join(" ")}`);
    }
    values.map(String).forEach((value, word) => {
      if (/^$|[\t\r\n]/.test(value)) throw unwritable("CoNLL-U", name, value);
      rows[word][field] = value;
    });
  }
  const lines = [...block.lines, ""];
  wordRows.forEach((index, word) => lines[index] = rows[word].join("\t"));
  return lines;
}

/**
 * The sentences of a CoNLL-U file. Comments, empty nodes and the rows of tokens that span several
 * words are passed over. In CoNLL-U Plus, the columns are those that the file declares.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "1\tHello\thello\tINTJ\tUH\t_\t0\troot\t_\t_\n");
 * const [{ words, tags, heads }] = await readConllu(path);
 * assert.deepEqual([words, tags, heads], [["Hello"], ["INTJ"], [0]]);
 * await Deno.remove(path);
 * ```
 */
export async function readConllu(
  path: string,
  options: ReadOptions = {},
): Promise<TreebankSentence[]> {
  needDeno("readConllu");
  checkOptions("readConllu", options, READ_OPTIONS);
  return await Array.fromAsync(readConlluBlocks(path, options), ({ sentence }) => sentence);
}
