// Files with a row for each word and a blank line after each sentence: CoNLL columns, whose last is
// the tag; CRFsuite's data, whose first is; and CoNLL-U.
import { checkChoice, checkInteger } from "../../base/check.ts";
import { InputError, quote } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import { warn } from "../../base/run.ts";
import { needDeno } from "../../base/runtime.ts";
import { displayName, peek } from "../../io/bytes.ts";
import { type Input, openInput } from "../../io/input.ts";
import {
  markedEncoding,
  READ_OPTIONS,
  readLineBatches,
  type ReadOptions,
  visitLines,
} from "../../io/lines.ts";
import { CONLLU_FIELDS, type ConlluField } from "../../tagger/model.ts";
import type { TaggerExample, TaggerInput } from "../../tagger/sentence.ts";
import { conlluLines, readConlluBlocks } from "./conllu.ts";

export const TAGGED_FORMATS = ["columns", "conllu", "crfsuite"] as const;

/** Options of `readTagged`. */
export interface ReadTaggedOptions extends ReadOptions {
  /** The default is "columns" or "conllu", as the file's first row shows. */
  readonly format?: "columns" | "conllu" | "crfsuite";
  /** The column of CoNLL-U that has the tags. The default is "upos". */
  readonly field?: ConlluField;
  /** How many columns after the word are input. The default is all but the last, which is the tag. */
  readonly columnCount?: number;
}

/** A sentence, which may have no words, and the lines that it came from. */
export interface TaggedBlock {
  readonly sentence: TaggerInput & Partial<TaggerExample>;
  /** The line of its first word. */
  readonly line: number;
  /** The column of CoNLL-U that `withTags` overwrites. It is absent in other formats. */
  readonly field?: ConlluField;
  /** Its lines again, with these tags. */
  withTags(tags: readonly string[]): string[];
}

const SAMPLE_BYTES = 1 << 16;
const CONLLU_KEYS = {
  upos: "tags",
  xpos: "fineTags",
  feats: "morphology",
  deprel: "relations",
} as const;
const CONLLU_START = /^#\s*global\.columns|^[01](?:[-.]\d+)?(?:\t[^\t]+){9}\s*$/;
/** A row may also start with the word "#", so only these forms are comments. */
const COMMENT = /^# (?:[\w.:-]+ =(?: |$)|id[ =]|new(?:doc|par)\b)/;
const DOCUMENT_START = /^-DOCSTART-(?:\s|$)/;

/** Tabs part the fields of a row that has any, so that a word may contain a space. */
function fieldsOf(row: string): string[] {
  if (!row.includes("\t")) return row.split(" ").filter((field) => field !== "");
  return row.split("\t").map((field) => field.trim()).filter((field, i) => i === 0 || field !== "");
}

function withoutTrailingSpace(text: string): string {
  let end = text.length;
  while (end > 0 && " \t\r".includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/** A colon starts an attribute's value, and a backslash escapes a colon or itself. */
function crfsuiteAttributes(fields: readonly string[]): Record<string, number> {
  const attributes: Record<string, number> = Object.create(null);
  for (const field of fields) {
    let colon = 0;
    for (; colon < field.length && field[colon] !== ":"; colon++) {
      if (field[colon] === "\\" && ":\\".includes(field[colon + 1])) colon++;
    }
    const value = colon + 1 < field.length ? Number(field.slice(colon + 1)) : 1;
    if (!(Math.abs(value) < 1e100)) {
      throw new InputError(`expected a number after the colon, or \\:, found ${quote(field)}`);
    }
    const name = field.slice(0, colon).replace(/\\([:\\])/g, "$1");
    attributes[name] = (attributes[name] ?? 0) + value;
  }
  return attributes;
}

/** Takes the lines of columns or of CRFsuite's data, and gathers their sentences in `blocks`. */
class RowParser {
  readonly blocks: TaggedBlock[] = [];
  #lines: string[] = [];
  #rows: { fields: string[]; index: number; attributes?: Record<string, number> }[] = [];
  #firstLine = 0;
  /** The number of fields in the file's first row, and its line. */
  #model: { width: number; line: number } | undefined;

  constructor(readonly options: ReadTaggedOptions) {}

  line(whole: string, line: number): void {
    // Files that were joined with `cat` keep their byte-order marks.
    const text = withoutTrailingSpace(whole.replace(/^\ufeff/, ""));
    const index = this.#lines.push(text) - 1;
    if (text === "") return this.endSentence();
    if (text.includes("\r")) {
      throw new InputError(
        "expected lines that end in LF, found CR alone; convert it with tr '\\r' '\\n'",
      );
    }
    if (this.#rows.length === 0) {
      if (COMMENT.test(text)) return;
      if (DOCUMENT_START.test(text)) return void (this.#lines[index] = appended(text, "O"));
      this.#firstLine = line;
    }
    if (this.options.format === "crfsuite") {
      const [tag, ...attributes] = text.split("\t");
      this.#rows.push({ fields: ["_", tag], index, attributes: crfsuiteAttributes(attributes) });
    } else this.#rows.push({ fields: this.#checked(fieldsOf(text), text, line), index });
  }

  endSentence(): void {
    const [lines, rows] = [this.#lines, this.#rows];
    [this.#lines, this.#rows] = [[], []];
    const isCrfsuite = this.options.format === "crfsuite";
    const width = rows[0]?.fields.length ?? 0;
    const count = isCrfsuite ? 0 : this.options.columnCount ?? Math.max(0, width - 2);
    const column = (field: number): string[] => rows.map(({ fields }) => fields[field]);
    const sentence = {
      words: column(0),
      ...count > 0 && { columns: Array.from({ length: count }, (_, i) => column(i + 1)) },
      ...isCrfsuite && { attributes: rows.map(({ attributes }) => attributes!) },
      ...width > count + 1 && { tags: column(width - 1) },
    };
    function withTags(tags: readonly string[]): string[] {
      const tagged = [...lines];
      rows.forEach(({ index }, word) => tagged[index] = appended(lines[index], tags[word]));
      return tagged;
    }
    this.blocks.push({ sentence, line: this.#firstLine, withTags });
  }

  #checked(fields: string[], text: string, line: number): string[] {
    const model = this.#model ??= { width: fields.length, line };
    const least = 1 + (this.options.columnCount ?? 0);
    if (fields.length === model.width && fields.length >= least) return fields;
    const expected = fields.length === model.width
      ? `at least ${least} columns, as the tagger was trained with`
      : `${model.width} ${model.width > 1 ? "columns" : "column"}, as on line ${model.line}`;
    const mayBeText = this.options.columnCount === 0 && Math.max(fields.length, model.width) > 2;
    const hint = mayBeText ? "; raw text needs --text" : "";
    throw new InputError(`expected ${expected}, found ${fields.length} in ${quote(text)}${hint}`);
  }
}

function appended(row: string, tag: string): string {
  return row + (row.includes("\t") || tag.includes(" ") ? "\t" : " ") + tag;
}

/** The first whole line that is not blank or a comment, or else a declaration of columns. */
function firstRow(head: Uint8Array, isWhole: boolean): string | undefined {
  const lines = new TextDecoder(markedEncoding(head)).decode(head).split("\n");
  return lines.slice(0, isWhole ? undefined : -1).find((line) =>
    line.trim() !== "" && (!line.startsWith("#") || CONLLU_START.test(line))
  );
}

async function* conlluBlocks(
  input: Input,
  options: ReadTaggedOptions,
): AsyncGenerator<TaggedBlock> {
  const { field = "upos", columnCount = 0 } = options;
  if (columnCount > 0) {
    const reason = "expected columns of input beside the words, as the tagger was trained with";
    throw new InputError(`${reason}, found CoNLL-U, of which only words are read`, {
      file: input.file,
    });
  }
  const key = CONLLU_KEYS[field];
  for await (const block of readConlluBlocks(input, options)) {
    const { words, [key]: tags, line } = block.sentence;
    // Only among FEATS is "_" a value, and not a gap.
    const hasTags = key === "morphology" || tags.some((tag) => tag !== "_");
    const sentence = hasTags ? { words, tags } : { words };
    yield { sentence, line, field, withTags: (tags) => conlluLines(block, { [key]: tags }) };
  }
}

/** Streams the sentences of a file, or of standard input for "-", with or without their tags. */
export async function* readTaggedBlocks(
  path: string,
  options: ReadTaggedOptions,
): AsyncGenerator<TaggedBlock> {
  await using opened = await openInput(path);
  const isEnough = (head: Uint8Array): boolean =>
    head.length >= SAMPLE_BYTES || firstRow(head, false) !== undefined;
  const input = { ...opened, ...await peek(opened.chunks, isEnough) };
  const guess = CONLLU_START.test(firstRow(input.head, true) ?? "") ? "conllu" : "columns";
  if ((options.format ?? guess) === "conllu") return yield* conlluBlocks(input, options);
  const parser = new RowParser(options);
  let done = 0;
  for await (const lines of readLineBatches(input, options)) {
    done = visitLines(lines, input.file, (text, line) => parser.line(text, line), done);
    yield* parser.blocks.splice(0);
  }
  parser.endSentence();
  yield* parser.blocks;
}

/**
 * The tagged sentences of a file of CoNLL columns, of CoNLL-U or of CRFsuite's data.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "cats NNS B-NP\npurr VBP B-VP\n");
 * assert.deepEqual(await readTagged(path), [
 *   { words: ["cats", "purr"], columns: [["NNS", "VBP"]], tags: ["B-NP", "B-VP"] },
 * ]);
 * await Deno.remove(path);
 * ```
 */
export async function readTagged(
  path: string,
  options: ReadTaggedOptions = {},
): Promise<TaggerExample[]> {
  needDeno("readTagged");
  checkOptions("readTagged", options, {
    ...READ_OPTIONS,
    format: true,
    field: true,
    columnCount: true,
  });
  checkChoice(options.format ?? "columns", "format", TAGGED_FORMATS);
  checkChoice(options.field ?? "upos", "field", CONLLU_FIELDS);
  checkInteger(options.columnCount ?? 0, "columnCount", 0);
  const file = displayName(path);
  const sentences: TaggerExample[] = [];
  for await (const { sentence, line } of readTaggedBlocks(path, options)) {
    if (sentence.words.length === 0) continue;
    if (sentence.tags === undefined) {
      const reason = `expected a tag for ${quote(sentence.words[0])}, found none`;
      throw new InputError(reason, { file, line });
    }
    sentences.push(sentence as TaggerExample);
  }
  if (sentences.length === 0) throw new InputError("expected tagged words, found none", { file });
  if (sentences.every(({ words }) => words.every((word, i) => word === String(i + 1)))) {
    warn(options, `${file}: the first column is read as the word, but it only counts the rows`);
  }
  return sentences;
}
