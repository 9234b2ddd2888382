import type { Corpus } from "../lib/corpus/corpus.ts";
import type { Figure } from "../lib/display/figure.ts";
import type { Table } from "../lib/display/table.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import type { TestSet } from "../lib/text/test_set.ts";

/** A line for each sentence of dev and of test. */
export type Translations = Readonly<Record<"dev" | "test", readonly string[]>>;

/** The corpora are tokenised already, and are scored as they stand. */
export const AS_TOKENISED = { tokenize: "none" } as const;

/** One scheme, tuned with one seed, and decoded. */
export interface Result {
  /** The name of its table, such as "1" or "compare". */
  readonly table: string;
  /** The corpus's name. */
  readonly corpus: string;
  /** Spelt as in its paper. */
  readonly scheme: string;
  /** The number of its dev set, if there are several. Otherwise 1 for a method with no randomness. */
  readonly seed: number;
  /** BLEU, tagging accuracy or UAS on dev, from 0 to 100. */
  readonly dev: number;
  /** The same on test. */
  readonly test: number;
  /** The brevity penalty on test, and NaN for a tagger or a parser. */
  readonly brevity: number;
  /** The tuner's final value. */
  readonly objective: number;
  /** Those that the translations were chosen with. */
  readonly weights: Weights;
  /** For the large model, the weights whose score is its feature Baseline. */
  readonly baselineWeights?: Weights;
  /** A line for each sentence of dev and of test. */
  readonly translations: Translations;
  /** More files for its run folder, such as "test.conllu", as lines. */
  readonly files?: Readonly<Record<string, readonly string[]>>;
  /** The dev and test sets that were translated, where they are not the corpus's own. */
  readonly sets?: Readonly<Partial<Record<keyof Translations, TestSet>>>;
}

/** What an experiment found. */
export interface Report {
  /** By the name of the file that each is saved as, such as "table-5-iwslt05-zh-en". */
  readonly tables: Readonly<Record<string, Table>>;
  /** Likewise. */
  readonly figures: Readonly<Record<string, Figure>>;
  /** Every run behind the tables. */
  readonly results: readonly Result[];
}

export function scored(
  corpus: Corpus,
  run: Omit<Result, "corpus" | "dev" | "test" | "brevity">,
): Result {
  const [dev, test] = (["dev", "test"] as const).map((part) =>
    corpusBleu(run.translations[part], (run.sets?.[part] ?? corpus[part]).references, AS_TOKENISED)
  );
  return { ...run, corpus: corpus.name, dev: dev.score, test: test.score, brevity: test.brevity };
}

export function joinReports(reports: readonly Report[]): Report {
  return {
    tables: Object.assign({}, ...reports.map(({ tables }) => tables)),
    figures: Object.assign({}, ...reports.map(({ figures }) => figures)),
    results: reports.flatMap(({ results }) => results),
  };
}
