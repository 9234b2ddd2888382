import { check, checkStrings } from "../lib/base/check.ts";
import { checkOptions } from "../lib/base/options.ts";
import type { Corpus } from "../lib/corpus/corpus.ts";
import { Table } from "../lib/display/table.ts";
import { lengthPercent, measured } from "./measures.ts";
import type { Translations } from "./result.ts";
import { cellOf, columnsOf, gain, legend, quoted } from "./summary.ts";

/** Options of `translationsTable`. */
export interface TranslationsTableOptions {
  /** The tokenised dev and test sets that were translated, as a corpus has them. */
  readonly corpus: Pick<Corpus, "dev" | "test">;
  /** A line above the table. */
  readonly title?: string;
  /** A paper's dev and test BLEU for some of the schemes, to show beside these. */
  readonly paper?: Readonly<Record<string, readonly (number | undefined)[]>>;
}

/**
 * A table of each scheme's BLEU on dev and test, with its gain over the first scheme and the 95%
 * interval of that gain.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const part = { sources: ["le chat dort ici"], references: [["the cat sleeps here"]] };
 * const lines = ["the cat sleeps here"];
 * const corpus = { dev: part, test: part };
 * const table = translationsTable({ MERT: { dev: lines, test: lines } }, { corpus });
 * assert.deepEqual(table.rows[0].slice(0, 3), ["MERT", "100.00", "100.00"]);
 * ```
 */
export function translationsTable(
  byScheme: Readonly<Record<string, Translations>>,
  options: TranslationsTableOptions,
): Table {
  checkOptions("translationsTable", options, { corpus: true, title: true, paper: true });
  const { corpus, title, paper } = options ?? {};
  const hasSets = [corpus?.dev, corpus?.test].every((set) => Array.isArray(set?.references));
  check(hasSets, "{ corpus } with a dev and a test set", corpus);
  const runs = Object.entries(byScheme ?? {}).map(([scheme, translations]) => {
    checkStrings(translations?.dev, `the dev translations of ${scheme}`);
    checkStrings(translations.test, `the test translations of ${scheme}`);
    return { scheme, translations };
  });
  check(runs.length > 0, "translations as { scheme: { dev, test } }", byScheme);
  const design = { kind: "one dev set", corpus, trials: [] } as const;
  const [dev, test] = (["dev", "test"] as const).map((part) => measured(design, runs, { part }));
  const length = measured(design, runs, { part: "test", score: lengthPercent });
  return new Table({
    title,
    columns: columnsOf(
      ...["Scheme", "Dev", "Test", `Gain over ${runs[0].scheme}`, "Length, %"],
      ...paper ? ["Paper: dev", "Paper: test"] : [],
    ),
    rows: runs.map(({ scheme }) => [
      scheme,
      cellOf(design, dev, scheme),
      cellOf(design, test, scheme),
      gain(test, scheme, runs[0].scheme),
      cellOf(design, length, scheme, 1),
      ...paper ? [0, 1].map((part) => quoted(paper[scheme]?.[part])) : [],
    ]),
    notes: [legend(design)],
  });
}
