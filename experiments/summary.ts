// How runs over several seeds or dev sets become the cells of a table.
import type { Column } from "../lib/display/table.ts";
import { formatInterval, intervalOf, less } from "../lib/metric/interval.ts";
import type { TestDesign } from "./dev_sets.ts";
import type { Measure } from "./measures.ts";

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The sample standard deviation, and 0 for one value. */
export function spread(values: readonly number[]): number {
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return Math.sqrt(squares / Math.max(1, values.length - 1));
}

export function meanAndSpread(values: readonly number[], digits = 2): string {
  const centre = mean(values).toFixed(digits);
  return values.length > 1 ? `${centre} ± ${spread(values).toFixed(digits)}` : centre;
}

/** A scheme's figure. The folds of a cross-validation have different sentences, and so no spread. */
export function cellOf({ kind }: TestDesign, measure: Measure, scheme: string, digits = 2): string {
  const figures = measure(scheme).map(([figure]) => figure);
  return meanAndSpread(kind === "cross-validated" ? [mean(figures)] : figures, digits);
}

/** One scheme's figure less another's, with its interval. */
export function gain(measure: Measure, scheme: string, baseline: string): string {
  if (scheme === baseline) return "";
  return formatInterval(intervalOf(less(measure(scheme), measure(baseline))));
}

/** What a table's cells mean. */
export function legend({ kind, corpus, trials }: TestDesign, seeds = 1): string {
  const intervals = `Brackets give 95% intervals over`;
  const sentences = `the ${corpus.test.sources.length} test sentences`;
  if (kind === "cross-validated") {
    return `Each of ${trials.length} folds of dev and test together is translated with weights ` +
      `from the others. ${intervals} the folds and their sentences.`;
  }
  if (trials.length > 1) {
    return `${intervals} ${sentences} and ${trials.length} dev sets of ` +
      `${trials[0].dev!.sources.length}, and ± is the standard deviation between dev sets.`;
  }
  return seeds > 1
    ? `${intervals} ${sentences} and ${seeds} seeds, and ± is the standard deviation between ` +
      "seeds. Both leave out the luck of the dev set."
    : `${intervals} ${sentences}. They leave out the luck of the dev set.`;
}

/** A column of names, then columns of figures. */
export function columnsOf(...headings: string[]): Column[] {
  return headings.map((heading, i) => ({ heading, align: i > 0 ? "right" : "left" }));
}

/** A figure from a paper, or a dash where it has none. */
export function quoted(figure: number | undefined, digits = 1): string {
  return figure?.toFixed(digits).replace("-", "−") ?? "–";
}
