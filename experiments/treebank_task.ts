// What tagging and parsing share: both give each word an answer, and count the right ones.
import { check, checkInteger } from "../lib/base/check.ts";
import { InputError } from "../lib/base/errors.ts";
import { checkOptions } from "../lib/base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../lib/base/run.ts";
import { Table } from "../lib/display/table.ts";
import type { TreebankSentence } from "../lib/format/text/conllu.ts";
import { differenceInterval, formatInterval } from "../lib/metric/interval.ts";
import type { Optimized } from "../lib/train/optimize.ts";
import type { Report, Result, Translations } from "./result.ts";
import { columnsOf, meanAndSpread } from "./summary.ts";

/** What the experiments read of a sentence. */
export type TaggedSentence =
  & Pick<TreebankSentence, "words" | "tags" | "heads">
  & Partial<Pick<TreebankSentence, "lemmas" | "morphology" | "relations">>;

/** Such as `loadTreebank` gives. */
export type TaggedTreebank =
  & { readonly name: string }
  & Readonly<Record<"train" | "dev" | "test", readonly TaggedSentence[]>>;

/** Options of `taggingExperiment` and `parsingExperiment`. */
export interface TreebankRunOptions extends RunOptions {
  /** How many random choices of labelled sentences the tagger tries. The default is 1. */
  readonly seeds?: number;
  /** Hears of each part of the report as soon as it is ready. */
  readonly onReport?: (report: Report) => void;
}

/** One scheme's runs, a seed each. */
export type Runs = readonly Result[];

/** A word as part of a feature's name, which then needs no quoting in a file of weights. */
export function escaped(word: string): string {
  return word.replace(/[%|#=\s]/g, encodeURIComponent);
}

const percent = ([right, words]: Float64Array): number => 100 * right / words;

export class TreebankTask {
  constructor(
    readonly table: "tagging" | "parsing",
    readonly treebank: TaggedTreebank,
    readonly answersOf: (sentence: TaggedSentence) => readonly (string | number)[],
  ) {}

  /** `translations` has a line of answers for each sentence. */
  result(scheme: string, trained: Optimized, translations: Translations, seed = 1): Result {
    const [dev, test] = (["dev", "test"] as const).map((part) => {
      const rows = this.#rows(part, translations);
      return percent(Float64Array.of(0, 1).map((i) => rows.reduce((sum, row) => sum + row[i], 0)));
    });
    const { table, treebank: { name: corpus } } = this;
    const { weights, value: objective } = trained;
    return {
      table,
      corpus,
      scheme,
      seed,
      dev,
      test,
      brevity: NaN,
      objective,
      weights,
      translations,
    };
  }

  /** The gain on test, with its 95% interval over sentences and seeds. */
  #gain(baseline: Runs, system: Runs): string {
    if (system === baseline) return "";
    const rowsOf = (runs: Runs): number[][][] =>
      runs.map(({ translations }) => this.#rows("test", translations));
    return formatInterval(
      differenceInterval({ baseline: rowsOf(baseline), system: rowsOf(system), score: percent }),
    );
  }

  /** Each row is a scheme, and the one that it is compared with. */
  comparison(
    title: string,
    rows: readonly (readonly [system: Runs, baseline: Runs])[],
    notes: readonly string[],
  ): Table {
    return new Table({
      title: `${title}, ${this.treebank.name}`,
      columns: columnsOf("Scheme", "Dev", "Test", "Gain on test [95%]"),
      rows: rows.map(([runs, baseline]) => [
        runs[0].scheme,
        meanAndSpread(runs.map(({ dev }) => dev)),
        meanAndSpread(runs.map(({ test }) => test)),
        this.#gain(baseline, runs),
      ]),
      notes,
    });
  }

  /** For each sentence, the right answers and the words. */
  #rows(part: "dev" | "test", translations: Translations): number[][] {
    return this.treebank[part].map((sentence, i) => {
      const [gold, given] = [this.answersOf(sentence), translations[part][i].split(" ")];
      return [gold.filter((answer, word) => String(answer) === given[word]).length, gold.length];
    });
  }
}

/** Names the first sentence that lacks what an experiment needs. */
export function checkAnnotated(table: TreebankTask["table"], treebank: TaggedTreebank): void {
  for (const part of ["train", "dev", "test"] as const) {
    const sentences = treebank?.[part];
    check(
      Array.isArray(sentences) && sentences.length > 0,
      `a treebank with ${part} sentences`,
      sentences ?? treebank,
    );
    sentences.forEach((sentence, i) => {
      const { words, tags, heads, line } = sentence ?? {};
      const place = line === undefined
        ? `${treebank.name}'s ${part}[${i}]`
        : `the sentence at line ${line} of ${treebank.name}'s ${part} set`;
      check(words?.length > 0, `words in ${place}`, words);
      const lacksTags = tags?.length !== words.length || tags.includes("_");
      if (!lacksTags && (table === "tagging" || heads?.length === words.length)) return;
      throw new InputError(
        `expected each word's ${lacksTags ? "UPOS" : "HEAD"}, found a gap in ${place}`,
      );
    });
  }
}

export function checkArguments(
  table: TreebankTask["table"],
  treebank: TaggedTreebank,
  options: TreebankRunOptions,
): void {
  checkOptions(`${table}Experiment`, options, { ...RUN_OPTIONS, seeds: true, onReport: true });
  checkInteger(options.seeds ?? 1, "seeds", 1);
  checkAnnotated(table, treebank);
}
