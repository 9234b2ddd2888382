// Sentences from a file of any format: plain lines, a table, JSON or markup.
import { check } from "../../base/check.ts";
import { checkOptions } from "../../base/options.ts";
import { warn } from "../../base/run.ts";
import { needDeno } from "../../base/runtime.ts";
import { displayName, splitPath } from "../../io/bytes.ts";
import { openInput } from "../../io/input.ts";
import {
  allLines,
  READ_OPTIONS,
  readLineBatches,
  type ReadOptions,
  visitLines,
} from "../../io/lines.ts";
import {
  expectContent,
  type ExpectOptions,
  type PeekedFile,
  refuseReturnsAlone,
} from "../content.ts";
import { askedFor, sayGuess } from "../guess.ts";
import { cellsOfSide, type ColumnOptions, keysOf, labelLanguages, type Role } from "./columns.ts";
import { readDelimited } from "./delimited.ts";
import { hasTableName, startsWithHeader } from "./dialect.ts";
import { readFairseqTable } from "./fairseq.ts";
import { inAskedOrder, warnOfOrder } from "./in_step.ts";
import { readJsonTable } from "./json.ts";
import type { TextSide, TextTable } from "./table.ts";

/** A file of text that is open, and the options with any columns that its path chose. */
export interface OpenText extends PeekedFile, AsyncDisposable {
  readonly options: ColumnOptions;
}

export async function openText(
  path: string,
  options: ColumnOptions,
  expecting: Pick<ExpectOptions, "isLive" | "kind" | "also"> = {},
): Promise<OpenText> {
  check(typeof path === "string", "the path of a file", path);
  const { file, fragment } = splitPath(path);
  const opened = await openInput(file);
  const close = opened[Symbol.asyncDispose];
  try {
    const { encoding, maxLineLength, readAs, onWarning } = options;
    const columns = fragment?.split(",") ?? options.columns;
    const content = await expectContent(opened, "text", { encoding, readAs, ...expecting });
    const choice = { encoding, maxLineLength, readAs, onWarning, columns };
    return { ...content, options: choice, [Symbol.asyncDispose]: close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A line of JSON may be just a string, which only the file's name tells from a quotation. */
function isJson({ format, input, sample, options }: OpenText): boolean {
  return format === "json" || format === "sockeye" ||
    (/\.(jsonl?|ndjson)(\.gz)?$/i.test(input.path) && /^\s*["[{]/.test(sample) &&
      !askedFor(options, ["text"]));
}

function isPlain(text: OpenText, role?: Role): boolean {
  const { format, input, sample, options } = text;
  const asked = askedFor(options, ["text", "tsv", "csv", "bars"]);
  if (options.columns !== undefined) return false;
  if (asked !== undefined) return asked === "text";
  if (format !== undefined || isJson(text) || hasTableName(input.path)) return false;
  if (askedFor(options, ["header", "no-header"]) !== "no-header" && startsWithHeader(sample)) {
    return false;
  }
  const lines = sample.split("\n", 100).filter((line) => line.trim() !== "");
  // cdec takes `source ||| reference`, and its users may try one line alone.
  const fewest = role === "source" && sample.includes("|||") ? 1 : 2;
  if (lines.length >= fewest && lines.every((line) => /\S\t+\S|\s\|\|\|\s/.test(line))) {
    const taken = "each line has a tab or |||, and is read as one sentence";
    sayGuess(options, { file: input.file, taken, remedy: "a column, as in FILE#1" });
  }
  return true;
}

async function tableOf(
  text: OpenText,
  least: number,
  languages: readonly string[] = [],
): Promise<TextTable> {
  const { input, format, options } = text;
  if (format === "markup") return (await import("./markup.ts")).readMarkup(text, options);
  refuseReturnsAlone(text);
  if (format === "gettext") return (await import("./po.ts")).readCatalogueTable(input, options);
  if (format === "fairseq") return readFairseqTable(input, options);
  if (isJson(text)) return labelLanguages(await readJsonTable(input, options), options);
  const names = options.columns?.filter((name) => !/^\d+$/.test(name)) ?? languages;
  return labelLanguages(await readDelimited(text, { ...options, least, names }), options);
}

/** A file that holds both sides, and the options to choose its columns with. */
export async function readTable(
  path: string,
  options: ColumnOptions,
  languages?: readonly string[],
): Promise<[TextTable, ColumnOptions]> {
  await using text = await openText(path, options);
  return [await tableOf(text, 2, languages), text.options];
}

async function sideFrom(text: OpenText, role: Role, language?: string): Promise<TextSide> {
  const table = await tableOf(text, 1);
  const { file, rowCount: count, ids, suiteIds } = table;
  const columns = cellsOfSide(table, role, text.options, language);
  const keys = ids ? undefined : keysOf(table);
  const isBatch = table.requestIds !== undefined;
  const isOutput = isBatch || role === "hypothesis" || role === "samples";
  return { file, count, ids, keys, columns, suiteIds, isBatch, isOutput };
}

export async function readSide(
  path: string,
  options: ReadOptions,
  { role, language }: { readonly role: Role; readonly language?: string },
): Promise<TextSide> {
  await using text = await openText(path, options);
  if (!isPlain(text)) return inAskedOrder(await sideFrom(text, role, language), options);
  const lines = await allLines(text.input, options);
  return { file: text.input.file, count: lines.length, columns: [lines] };
}

type SingleRole = Exclude<Role, "reference" | "samples">;

/** Streams sentences. Plain lines come as they arrive, and other formats once they are read. */
export async function* sentenceBatches(
  path: string,
  options: ReadOptions = {},
  role: SingleRole = "text",
): AsyncGenerator<string[]> {
  await using text = await openText(path, options, { isLive: true });
  yield* batchesOf(text, options, role);
}

/** All the sentences of a file that is not plain lines, and any ids. A missing one is empty. */
export async function wholeSide(
  text: OpenText,
  role: SingleRole,
): Promise<{ side: TextSide; sentences: string[] } | undefined> {
  if (isPlain(text, role)) return undefined;
  const whole = { ...text, ...await expectContent(text.input, "text", text.options) };
  const side = inAskedOrder(await sideFrom(whole, role), text.options);
  const { file, count, columns: [cells] } = side;
  const lacking = count - cells.filter((cell) => cell !== undefined).length;
  if (lacking > 0) {
    warn(text.options, `${file}: ${lacking} of ${count} rows lack this text, and are empty`);
  }
  return { side, sentences: Array.from({ length: count }, (_, row) => cells[row] ?? "") };
}

export async function* batchesOf(
  text: OpenText,
  options: ReadOptions,
  role: SingleRole,
): AsyncGenerator<string[]> {
  const whole = await wholeSide(text, role);
  if (whole === undefined) return yield* readLineBatches(text.input, options);
  warnOfOrder(whole.side, options);
  yield whole.sentences;
}

/** Calls `visit` on each sentence, numbered from 1. An InputError that it throws gains the place. */
export async function forEachSentence(
  path: string,
  visit: (sentence: string, number: number) => void,
  options: ReadOptions = {},
): Promise<void> {
  const file = displayName(path);
  let done = 0;
  for await (const batch of sentenceBatches(path, options)) {
    done = visitLines(batch, file, visit, done);
  }
}

/**
 * The sentences of a file: plain lines, CSV, TSV, JSON Lines, TMX, XLIFF, or WMT's SGML or XML. Of
 * several columns, languages or systems, the path chooses one, as in `corpus.tmx#fr`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, '{"translation": {"fr": "oui", "en": "yes"}}');
 * assert.deepEqual(await readSentences(`${path}#en`), ["yes"]);
 * ```
 */
export async function readSentences(path: string, options: ReadOptions = {}): Promise<string[]> {
  needDeno("readSentences", "pass sentences as an array of strings");
  checkOptions("readSentences", options, READ_OPTIONS);
  return (await Array.fromAsync(sentenceBatches(path, options))).flat();
}
