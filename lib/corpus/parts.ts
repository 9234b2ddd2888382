// Reads the train, dev and test text of a corpus as it stands.
import { basename } from "node:path";
import { InputError } from "../base/errors.ts";
import { pick } from "../base/options.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { sayGuess } from "../format/guess.ts";
import { type Bitext, bitextOf, parallelOf, readParallel } from "../format/text/bitext.ts";
import { type ColumnOptions, textColumns, withRole } from "../format/text/columns.ts";
import { countFault, filledCount } from "../format/text/in_step.ts";
import { readLexiconTable } from "../format/text/lexicon.ts";
import { testSetOf } from "../format/text/references.ts";
import { readTable } from "../format/text/sentences.ts";
import type { Cells, TextTable } from "../format/text/table.ts";
import { allLines, READ_OPTIONS } from "../io/lines.ts";
import { sampleOf } from "../text/raw_text.ts";
import type { TestSet } from "../text/test_set.ts";
import type { CorpusLayout, LayoutOptions, SetFiles } from "./layout.ts";

const WORD = /\p{L}+/gu;
/** Fewer words in common than this could be chance. */
const TELLING_WORDS = 10;

function wordsOf(lines: readonly string[]): Set<string> {
  return new Set(sampleOf(lines).join(" ").toLowerCase().match(WORD));
}

/** Whether a bitext's sides share their words with the opposite sides of the dev set. */
function looksReversed(bitext: Bitext, dev: TestSet): boolean {
  const [source, target, devSource, devTarget] = [
    bitext.source,
    bitext.target,
    dev.sources,
    dev.references.flat(),
  ].map(wordsOf);
  const straight = source.intersection(devSource).size + target.intersection(devTarget).size;
  const crossed = source.intersection(devTarget).size + target.intersection(devSource).size;
  return crossed >= TELLING_WORDS && crossed > 2 * straight;
}

/** IWSLT's train.tags files describe each talk in lines of their own. */
const TALK_NOTE =
  /^\s*<(url|keywords|speaker|talkid|title|description|reviewer|translator)\b.*>\s*$/;

function withoutTalkNotes(bitext: Bitext, file: string, options: WarningOptions): Bitext {
  const { source, target } = bitext;
  const isText = (_: string, row: number): boolean =>
    !TALK_NOTE.test(source[row]) || !TALK_NOTE.test(target[row]);
  if (source.every(isText)) return bitext;
  const text = { source: source.filter(isText), target: target.filter(isText) };
  const count = source.length - text.source.length;
  warn(options, `${file}: left out ${count} line(s), such as <talkid>, that describe a talk`);
  return text;
}

export class PartReader {
  readonly #options: ColumnOptions;
  readonly #readTable: typeof readTable;
  /** The file that was read for its languages, until its text is asked for. */
  #early: { readonly path: string; readonly table: [TextTable, ColumnOptions] } | undefined;

  constructor(options: ColumnOptions, isLexicon: boolean) {
    this.#readTable = isLexicon ? readLexiconTable : readTable;
    this.#options = { ...pick(options, READ_OPTIONS), columns: options.columns };
  }

  async languagesIn(path: string): ReturnType<LayoutOptions["languagesIn"]> {
    this.#early = { path, table: await this.#readTable(path, this.#options) };
    const columns = textColumns(this.#early.table[0], 2);
    const languages = [...new Set(columns.flatMap(({ language }) => language ?? []))];
    return { languages, source: withRole(columns, "source")[0]?.language };
  }

  async #columns({ paths, isReversed }: SetFiles, languages: readonly string[]): Promise<Cells[]> {
    if (paths.length > 1) return await readParallel(paths, this.#options, { languages });
    const early = this.#early?.path === paths[0] ? this.#early.table : undefined;
    const table = early ?? await this.#readTable(paths[0], this.#options, languages);
    const columns = parallelOf(table, languages);
    const isByPlace = !this.#options.columns && !table[0].columns.some(({ language }) => language);
    return isReversed && isByPlace ? [columns[1], columns[0]] : columns;
  }

  async testSet(files: SetFiles, languages: readonly string[]): Promise<TestSet> {
    const set = testSetOf(await this.#columns(files, languages));
    if (set.sources.some((line) => line.trim() !== "")) return set;
    throw new InputError("expected sentences, found none", { file: files.paths[0] });
  }

  async train(
    { train, languages, alignments }: CorpusLayout,
    dev: TestSet | undefined,
  ): Promise<Bitext> {
    const parts: Bitext[] = [];
    for (const files of train) {
      const file = files.paths.at(-1)!;
      const read = bitextOf(await this.#columns(files, languages), file, this.#options);
      parts.push(alignments === undefined ? withoutTalkNotes(read, file, this.#options) : read);
      if (files.paths.length > 1 || !dev || !looksReversed(parts.at(-1)!, dev)) continue;
      const taken = `its ${languages[0]} side has the words of the dev set's ${languages[1]} side`;
      const order = files.isReversed ? languages : languages.toReversed();
      const remedy = `${basename(file)} the name train.${order.join("-")}`;
      sayGuess(this.#options, { file, taken, remedy });
    }
    const bitext = parts.length === 1 ? parts[0] : {
      source: parts.flatMap(({ source }) => source),
      target: parts.flatMap(({ target }) => target),
    };
    if (alignments === undefined) return bitext;
    const lines = await allLines(alignments, this.#options);
    const [count, side] = [bitext.source.length, {
      file: alignments,
      count: lines.length,
      columns: [lines],
    }];
    if (lines.length >= count && filledCount(side) <= count) {
      return { ...bitext, alignments: lines.slice(0, count) };
    }
    throw countFault(side, { file: train[0].paths[0], count });
  }
}
