import { check, checkChoice, checkInteger, checkStrings } from "../base/check.ts";
import { displayable } from "../base/displayable.ts";
import { InputError } from "../base/errors.ts";
import { type Names, warnOfOptions } from "../base/options.ts";
import { warn } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import { askedFor } from "../format/guess.ts";
import type { Bitext } from "../format/text/bitext.ts";
import { parseLinks } from "../format/text/pharaoh.ts";
import { splitPath } from "../io/bytes.ts";
import { READ_OPTIONS, type ReadOptions, visitLines } from "../io/lines.ts";
import type { TestSet } from "../text/test_set.ts";
import { splitWords } from "../text/words.ts";
import { type CleanOptions, cleanPairs, pairsAt } from "./clean.ts";
import type { LanguageOptions } from "./direction.ts";
import { type CorpusLayout, findLayout } from "./layout.ts";
import { Monolingual } from "./monolingual.ts";
import { PartReader } from "./parts.ts";
import {
  type Preparation,
  preparationOf,
  type PreparationOptions,
  prepare,
} from "./preparation.ts";
import { drawHeldOut } from "./split.ts";

export type { Bitext };

/** Tokenised text for training and tuning. It has `train`, `model` or both. */
export interface TrainingCorpus {
  /** The name of its folder. */
  readonly name: string;
  /** The language to translate from, such as "fr". */
  readonly sourceLanguage: string;
  /** The language to translate into. */
  readonly targetLanguage: string;
  /** The text to learn rules and a language model from. */
  readonly train?: Bitext;
  /** The paths of a model that comes ready-made. */
  readonly model?: { readonly grammar: string; readonly languageModel: string };
  /** The sentences to tune on. */
  readonly dev: TestSet;
  /** More text for a language model. */
  readonly monolingual?: Monolingual;
  /** What was done to each side, and so must be done to new text. The default is nothing. */
  readonly preparation?: { readonly source: Preparation; readonly target: Preparation };
  /** The source side as it came, line for line, if that was raw. */
  readonly rawSource?: { readonly train: readonly string[]; readonly dev: readonly string[] };
  /** The target side as it came, line for line, if that was raw. */
  readonly rawTarget?: {
    readonly train: readonly string[];
    readonly dev: TestSet["references"];
    readonly test?: TestSet["references"];
  };
}

/** The same with a test set. */
export interface Corpus extends TrainingCorpus {
  /** The sentences to report on. */
  readonly test: TestSet;
}

/** Options of {@link loadCorpus}. */
export interface CorpusOptions
  extends ReadOptions, LanguageOptions, CleanOptions, PreparationOptions {
  /** What the test set's files are called, such as "large-test". The default is "test". */
  readonly test?: string;
  /** The source and target columns of a table, by name or by position from 1. */
  readonly columns?: readonly string[];
  /** Chooses the pairs to hold out, where there is no dev or test set. The default is 1. */
  readonly seed?: number;
}

/** The same for a corpus whose test set is not to be read, and need not be there. */
export interface TrainingCorpusOptions extends Omit<CorpusOptions, "test"> {
  /** No test set. */
  readonly test: false;
}

type Options = CorpusOptions | TrainingCorpusOptions;

const CORPUS_OPTIONS: Names<CorpusOptions> = {
  ...READ_OPTIONS,
  source: true,
  target: true,
  maxLength: true,
  maxRatio: true,
  tokenize: true,
  characters: true,
  test: true,
  columns: true,
  seed: true,
};

/** Text as it came, and as it is used. */
interface Both<Text> {
  readonly raw: Text;
  readonly prepared: Text;
}

function checkArguments(folder: string, options: Options): void {
  warnOfOptions("loadCorpus", options, CORPUS_OPTIONS);
  const { tokenize = "auto", test = "test", columns = [], seed = 1 } = options;
  check(typeof folder === "string", "the path of a corpus folder", folder);
  checkChoice(tokenize, "tokenize", ["auto", "both", "source", "target", "none"]);
  checkChoice(options.characters ?? "both", "characters", ["source", "target", "both"]);
  check(test === false || (typeof test === "string" && test !== ""), "test to be a name", test);
  checkStrings(columns, "columns");
  checkInteger(seed, "seed", 0);
}

function checkLinks({ source, target, alignments = [] }: Bitext, file: string): void {
  visitLines(alignments, file, (text, line) => {
    parseLinks(text, splitWords(source[line - 1]).length, splitWords(target[line - 1]).length);
  });
}

function bothAt({ raw, prepared }: Both<Bitext>, pairs: readonly number[]): Both<Bitext> {
  return { raw: pairsAt(raw, pairs), prepared: pairsAt(prepared, pairs) };
}

function asTestSet({ raw, prepared }: Both<Bitext>): Both<TestSet> {
  const setOf = ({ source, target }: Bitext): TestSet => ({
    sources: source,
    references: target.map((line) => [line]),
  });
  return { raw: setOf(raw), prepared: setOf(prepared) };
}

/** The training text once it is cleaned, and the sets that the corpus lacks, drawn from it. */
function divide(
  all: Both<Bitext>,
  layout: CorpusLayout,
  options: Options,
): { train: Both<Bitext>; dev?: Both<TestSet>; test?: Both<TestSet> } {
  const file = layout.train[0].paths[0];
  if (layout.alignments !== undefined) checkLinks(all.prepared, layout.alignments);
  const clean = bothAt(all, cleanPairs(all.prepared, options));
  const { length } = clean.raw.source;
  if (length === 0) {
    throw new InputError("expected sentence pairs to train on, found none", { file });
  }
  // What is trained on must not depend on whether the test set is asked for.
  const needsTest = !layout.hasTest && (options.test !== false || layout.dev === undefined);
  const parts = [...layout.dev ? [] : ["dev"], ...needsTest ? ["test"] : []];
  if (parts.length === 0) return { train: clean };
  const { seed = 1 } = options;
  const { held, rest } = drawHeldOut(clean.prepared, { sets: parts.length, seed });
  if (rest.length === 0 || held.some((pairs) => pairs.length === 0)) {
    const reason = `expected a ${parts.join(" and a ")} set, or enough pairs to hold some out`;
    throw new InputError(`${reason}, found ${length} pair(s)`, { file });
  }
  const sizes = parts.map((part, i) => `${held[i].length} for ${part}`).join(" and ");
  warn(
    options,
    `${layout.name} has no ${parts.join(" or ")} set, so its pairs are split at random with ` +
      `seed ${seed}: ${sizes}, and ${rest.length} to train on`,
  );
  const sets = parts.map((part, i) => [part, asTestSet(bothAt(clean, held[i]))]);
  return { train: bothAt(clean, rest), ...Object.fromEntries(sets) };
}

/**
 * Reads a folder of `{train,dev,test}.LANGUAGE` files, or of the other usual names and formats. Raw
 * text is tokenised, tokenised text is left as it is, and training pairs are cleaned by length and
 * ratio. A dev or test set that the folder lacks is drawn from the training text.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const folder = await Deno.makeTempDir();
 * for (const part of ["train", "dev", "test"]) {
 *   await Deno.writeTextFile(`${folder}/${part}.fr`, "un chat");
 *   await Deno.writeTextFile(`${folder}/${part}.en`, "a cat");
 * }
 * assert.deepEqual((await loadCorpus(folder)).dev.references, [["a cat"]]);
 * ```
 */
export function loadCorpus(folder: string, options?: CorpusOptions): Promise<Corpus>;
/**
 * The same without a test set.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const folder = await Deno.makeTempDir();
 * for (const name of ["train", "dev"]) await Deno.writeTextFile(`${folder}/${name}.fr-en`, "un\ta");
 * assert.deepEqual((await loadCorpus(folder, { test: false })).dev.sources, ["un"]);
 * ```
 */
export function loadCorpus(folder: string, options: TrainingCorpusOptions): Promise<TrainingCorpus>;
export async function loadCorpus(folder: string, options: Options = {}): Promise<TrainingCorpus> {
  needDeno("loadCorpus");
  checkArguments(folder, options);
  const { source, target, test: testName, onWarning, encoding, maxLineLength } = options;
  const { file: path, fragment } = splitPath(folder);
  const isLexicon = options.characters !== undefined;
  const columns = fragment?.split(",") ?? options.columns;
  const reader = new PartReader({ ...options, columns }, isLexicon);
  const languagesIn = reader.languagesIn.bind(reader);
  const layout = await findLayout(path, {
    source,
    target,
    test: testName,
    onWarning,
    languagesIn,
    isLexicon,
  });
  const { name, languages, model } = layout;
  const rawDev = layout.dev && await reader.testSet(layout.dev, languages);
  const rawTest = layout.test && await reader.testSet(layout.test, languages);
  const rawTrain = layout.train.length > 0 ? await reader.train(layout, rawDev) : undefined;

  const [sourceWay, targetWay] = (["source", "target"] as const).map((side) => {
    const held = [rawDev, rawTest].map((set) =>
      side === "source" ? set?.sources : set?.references.flat()
    );
    const parts = [rawTrain?.[side], ...held].map((lines) => lines ?? []);
    return preparationOf({ side, parts, isAligned: rawTrain?.alignments !== undefined }, options);
  });
  const prepareAll = (lines: readonly string[], way: Preparation): readonly string[] =>
    way === "none" ? lines : lines.map((line) => prepare(line, way));
  const prepareSet = (raw: TestSet | undefined): Both<TestSet> | undefined =>
    raw && {
      raw,
      prepared: {
        sources: prepareAll(raw.sources, sourceWay),
        references: raw.references.map((lines) => prepareAll(lines, targetWay)),
      },
    };
  const prepared = rawTrain && {
    ...rawTrain,
    source: prepareAll(rawTrain.source, sourceWay),
    target: prepareAll(rawTrain.target, targetWay),
  };
  const drawn = rawTrain && divide({ raw: rawTrain, prepared: prepared! }, layout, options);
  const dev = prepareSet(rawDev) ?? drawn!.dev!;
  const test = testName === false ? undefined : prepareSet(rawTest) ?? drawn!.test;
  const rawSource = { train: drawn?.train.raw.source ?? [], dev: dev.raw.sources };
  const rawTarget = {
    train: drawn?.train.raw.target ?? [],
    dev: dev.raw.references,
    ...test && { test: test.raw.references },
  };
  const reading = { encoding, maxLineLength, readAs: askedFor(options, ["text"]) };
  const monolingual = new Monolingual(layout.monolingual, targetWay, reading);
  return displayable({
    name,
    sourceLanguage: languages[0],
    targetLanguage: languages[1],
    ...drawn && { train: drawn.train.prepared },
    ...model && { model },
    dev: dev.prepared,
    ...test && { test: test.prepared },
    ...monolingual.paths.length > 0 && { monolingual },
    preparation: { source: sourceWay, target: targetWay },
    ...sourceWay === "tokenize" && { rawSource },
    ...targetWay === "tokenize" && { rawTarget },
  });
}
