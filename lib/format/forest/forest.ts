// Reads and writes forests in every format.
import { check, checkChoice } from "../../base/check.ts";
import { InputError, located, quote } from "../../base/errors.ts";
import { type Names, pick, warnOfOptions } from "../../base/options.ts";
import { needDeno } from "../../base/runtime.ts";
import { checkForest, type Forest } from "../../forest/forest.ts";
import { checkModel, type Weights } from "../../forest/weights.ts";
import { displayName, STANDARD_INPUT } from "../../io/bytes.ts";
import { cdecForestParser } from "./cdec.ts";
import { cdecForestPieces } from "./cdec_writer.ts";
import { listForestFiles, prepareFolder } from "./folder.ts";
import { type Input, isContainer, withInput } from "../../io/input.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/lines.ts";
import { expectContent, type ExpectOptions } from "../content.ts";
import { askedFor } from "../guess.ts";
import { type Format, NBEST_ID } from "../signatures.ts";
import { htkParser } from "./htk.ts";
import { kaldiParser } from "./kaldi.ts";
import { type ListForm, listFormOf, nbestParser } from "./nbest.ts";
import { fairseqParser, sockeyeParser } from "./neural_lists.ts";
import { openFstLines, openFstParser } from "./openfst.ts";
import { formatPlf, plfParser } from "./plf.ts";
import { type LineParser, parseRecognised } from "./recognise.ts";
import { readStoredForest, writeStoredForest } from "./stored.ts";
import { writeLines, writeWhole } from "../../io/write.ts";

/** Coppice's stored forest, cdec's JSON, or one of two text formats that hold only lattices. */
export type ForestFormat = "coppice" | "cdec" | "plf" | "openfst";

export const FOREST_FORMATS: readonly ForestFormat[] = ["coppice", "cdec", "plf", "openfst"];

const EXTENSIONS: Record<ForestFormat, string> = {
  coppice: ".forest",
  cdec: ".json",
  plf: ".plf",
  openfst: ".fst.txt",
};

/** Options of {@link writeForest} and {@link writeForests}. */
export interface WriteForestOptions {
  /** The default is "coppice", unless the path ends in ".json", ".plf" or ".fst.txt". */
  readonly format?: ForestFormat;
  /** For "openfst", whose arcs have one cost: the weights that turn features into it. */
  readonly weights?: Weights;
}

const WRITE_OPTIONS: Names<WriteForestOptions> = { format: true, weights: true };

/** A whole forest may be one line. */
const DEFAULT_MAX_LINE_LENGTH = 1 << 27;

type ParserMaker = (file: string, options: ReadOptions) => LineParser<Forest[]>;

/** The formats that their first line does not tell. */
const PARSERS: Partial<Record<Format, ParserMaker>> = {
  fairseq: fairseqParser,
  sockeye: sockeyeParser,
  htk: htkParser,
  kaldi: kaldiParser,
};

function parserFor(line: string, format: Format | undefined, options: ReadOptions): ParserMaker {
  if (format === "kaldi" && askedFor(options, ["acceptor", "transducer"])) return openFstParser;
  const parser = format && PARSERS[format];
  if (parser !== undefined) return parser;
  if (/^\s*\{/.test(line)) return (file) => cdecForestParser(file, options.maxLineLength);
  if (/^\s*\(/.test(line)) return plfParser;
  if (NBEST_ID.test(line)) return nbestParser;
  if (/^\s*\d+(\s|$)/.test(line)) return openFstParser;
  throw new InputError(
    "expected a forest (Coppice's or cdec's), a lattice (PLF, OpenFst, Kaldi or HTK) or an " +
      `n-best list, found ${quote(line)}`,
  );
}

export async function isFolder(path: string): Promise<boolean> {
  check(typeof path === "string", "a path", path);
  // A path that is out of reach fails when it is opened.
  return path !== STANDARD_INPUT &&
    await Deno.stat(path).then((info) => info.isDirectory, () => false);
}

/** A file's forests, and their form there if it is an n-best list. */
export interface ForestFile {
  readonly forests: Forest[];
  readonly list?: ListForm;
}

export async function forestsFrom(opened: Input, options: ExpectOptions): Promise<ForestFile> {
  if (isContainer(opened)) return { forests: [await readStoredForest(opened)] };
  const { input, format } = await expectContent(opened, "forests", options);
  const { file } = input;
  const limited = { maxLineLength: DEFAULT_MAX_LINE_LENGTH, ...pick(options, READ_OPTIONS) };
  let list: ListForm | undefined;
  function recognise(line: string): LineParser<Forest[]> {
    list = listFormOf(line);
    return parserFor(line, format, limited)(file, limited);
  }
  const forests = await parseRecognised(input, recognise, limited);
  if (forests !== undefined) return { forests, list };
  throw new InputError("expected a forest, found an empty file", { file });
}

async function readFile(path: string, options: ReadOptions): Promise<Forest[]> {
  return (await withInput(path, (input) => forestsFrom(input, options))).forests;
}

/**
 * Reads a file that holds one forest or lattice. Its format is recognised from its content.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "((('cat', -0.7, 1), ('hat', -0.9, 1)),)");
 * assert.deepEqual((await readForest(path)).words, ["cat", "hat"]);
 * ```
 */
export async function readForest(path: string, options: ReadOptions = {}): Promise<Forest> {
  needDeno("readForest", "build the forest with ForestBuilder");
  warnOfOptions("readForest", options, READ_OPTIONS);
  const forests = await readFile(path, options);
  if (forests.length === 1) return forests[0];
  throw new InputError(
    `expected one forest, found ${forests.length}; readForests reads them all`,
    { file: displayName(path) },
  );
}

/**
 * Reads a forest for each sentence: from a folder of numbered forests, a file of lattices, an n-best
 * list, or any file that {@link readForest} takes.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "0 ||| cat ||| LM=-1\n1 ||| dog ||| LM=-2");
 * assert.equal((await readForests(path)).length, 2);
 * ```
 */
export async function readForests(path: string, options: ReadOptions = {}): Promise<Forest[]> {
  needDeno("readForests", "build the forests with ForestBuilder");
  warnOfOptions("readForests", options, READ_OPTIONS);
  if (!await isFolder(path)) return await readFile(path, options);
  const forests: Forest[] = [];
  for (const file of await listForestFiles(path, options)) {
    forests.push(await readForest(file, pick(options, READ_OPTIONS)));
  }
  return forests;
}

export function formatFor(path: string, { format, weights }: WriteForestOptions): ForestFormat {
  check(typeof path === "string", "a path", path);
  if (weights !== undefined) checkModel(weights);
  const name = path.replace(/\.gz$/, "");
  format ??= FOREST_FORMATS.find((format) => name.endsWith(EXTENSIONS[format])) ?? "coppice";
  checkChoice(format, "the format", FOREST_FORMATS);
  return format;
}

function* plfLines(path: string, forests: readonly Forest[]): Generator<string> {
  for (const [index, forest] of forests.entries()) {
    try {
      yield formatPlf(forest);
    } catch (error) {
      throw located(error, { file: path, line: index + 1 });
    }
  }
}

/**
 * Writes a forest, whole or not at all, and gzipped if the path ends in ".gz".
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "@coppice/coppice";
 * const path = await Deno.makeTempFile();
 * await writeForest(path, new ForestBuilder().edge("S", { target: "cat" }).build());
 * assert.deepEqual((await readForest(path)).words, ["cat"]);
 * ```
 */
export async function writeForest(
  path: string,
  forest: Forest,
  options: WriteForestOptions = {},
): Promise<void> {
  needDeno("writeForest");
  warnOfOptions("writeForest", options, WRITE_OPTIONS);
  const format = formatFor(path, options);
  checkForest(forest);
  if (format === "coppice") await writeStoredForest(path, forest);
  else if (format === "cdec") await writeWhole(path, cdecForestPieces(forest));
  else if (format === "plf") await writeLines(path, plfLines(path, [forest]));
  else await writeLines(path, openFstLines(forest, options.weights));
}

/**
 * Writes what {@link readForests} reads: one PLF file, or else a folder of files numbered from 0.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "@coppice/coppice";
 * const folder = await Deno.makeTempDir();
 * await writeForests(folder, [new ForestBuilder().edge("S", { target: "cat" }).build()]);
 * assert.ok((await Deno.stat(`${folder}/0.forest`)).isFile);
 * ```
 */
export async function writeForests(
  path: string,
  forests: readonly Forest[],
  options: WriteForestOptions = {},
): Promise<void> {
  needDeno("writeForests");
  warnOfOptions("writeForests", options, WRITE_OPTIONS);
  const format = formatFor(path, options);
  check(Array.isArray(forests), "an array of forests", forests);
  forests.forEach(checkForest);
  if (format === "plf") return await writeLines(path, plfLines(path, forests));
  const { weights } = options;
  const names = forests.map((_, index) => `${index}${EXTENSIONS[format]}`);
  const folder = await prepareFolder(path, (name) => name === names[parseInt(name)]);
  for (const [index, forest] of forests.entries()) {
    await folder.write(names[index], (file) => writeForest(file, forest, { format, weights }));
  }
}
