// Each run's figures, in a form from which paired intervals can be taken.
import {
  bleuFromStatistics,
  bleuStatistics,
  STATISTICS,
  sumStatistics,
  withParts,
} from "../lib/metric/bleu.ts";
import { resample, type Resampled, type Score, unsampled } from "../lib/metric/interval.ts";
import type { TestDesign } from "./dev_sets.ts";
import { AS_TOKENISED, type Result, type Translations } from "./result.ts";

/** A figure of each scheme: one for each seed or dev set, in their order. */
export type Measure = (scheme: string) => Resampled[];

type Run = Pick<Result, "scheme" | "translations" | "sets">;
type Rows = readonly ArrayLike<number>[];

const sumOf = (rows: Rows): Float64Array => sumStatistics(rows, STATISTICS);

export const lengthPercent: Score = (statistics) => {
  const { length, referenceLength } = withParts(0, statistics);
  return 100 * length / referenceLength;
};

/**
 * The jackknife's pseudo-values, moved so that their mean is the figure of all the folds together.
 * Their spread comes both from the folds' sentences and from the tuning for each fold.
 */
function pseudoValues(folds: readonly Rows[], score: Score): Resampled[] {
  const sums = folds.map(sumOf);
  const without = sums.map((_, fold) => score(sumOf(sums.toSpliced(fold, 1))));
  const centre = without.reduce((sum, figure) => sum + figure) / folds.length;
  const whole = score(sumOf(sums));
  return without.map((figure) => unsampled(whole + (folds.length - 1) * (centre - figure)));
}

/** The folds' dev sets overlap, so each is lined up with all the sentences, its own fold's as zeros. */
function linedUp(devSets: readonly Rows[]): Rows[] {
  const count = devSets.length;
  const length = devSets.reduce((sum, rows) => sum + rows.length, 0) / (count - 1);
  const absent = new Float64Array(STATISTICS);
  return devSets.map((rows, fold) => {
    let next = 0;
    return Array.from({ length }, (_, i) => i % count === fold ? absent : rows[next++]);
  });
}

/** BLEU, or another figure of its statistics, on dev or on test. */
export function measured(
  { kind, corpus }: TestDesign,
  results: readonly Run[],
  { part, score = bleuFromStatistics }: {
    readonly part: keyof Translations;
    readonly score?: Score;
  },
): Measure {
  // Dev and test are sampled apart.
  const stream = part === "dev" ? 1 : 0;
  function figuresOf(scheme: string): Resampled[] {
    const runs = results.filter((run) => run.scheme === scheme).map(({ translations, sets }) =>
      bleuStatistics(translations[part], (sets?.[part] ?? corpus[part]).references, AS_TOKENISED)
    );
    if (kind === "cross-validated") {
      return part === "test" ? pseudoValues(runs, score) : resample(linedUp(runs), score, stream);
    }
    // The spread between disjoint dev sets already holds the luck of their sentences.
    const areDisjoint = part === "dev" && kind === "held out" && runs.length > 1;
    return areDisjoint
      ? runs.map((rows) => unsampled(score(sumOf(rows))))
      : resample(runs, score, stream);
  }
  const known = new Map<string, Resampled[]>();
  return (scheme) => known.get(scheme) ?? known.set(scheme, figuresOf(scheme)).get(scheme)!;
}

/** A figure that depends on no sample of sentences, such as a tuner's objective. */
export function ofRuns<Own extends Pick<Run, "scheme">>(
  runs: readonly Own[],
  figureOf: (run: Own) => number,
): Measure {
  return (scheme) =>
    runs.filter((run) => run.scheme === scheme).map((run) => unsampled(figureOf(run)));
}

/** How far each run lies from its scheme's mean, as in Levene's test of spreads. */
export function deviations(measure: Measure): Measure {
  return (scheme) => {
    const figures = measure(scheme).map(([figure]) => figure);
    const centre = figures.reduce((sum, figure) => sum + figure) / figures.length;
    return figures.map((figure) => unsampled(Math.abs(figure - centre)));
  };
}
