// How far a difference between two systems can be trusted, given both the test set and the seeds.
import { check } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { type Random, seededRandom } from "../base/random.ts";
import { BLEU_OPTIONS, bleuFromStatistics, type BleuOptions, bleuStatistics } from "./bleu.ts";

/** A difference, and its 95% interval. */
export interface DifferenceInterval {
  /** The system's mean over its seeds, less the baseline's. */
  readonly difference: number;
  /** The lower end. */
  readonly low: number;
  /** The upper end. */
  readonly high: number;
}

/** One run's statistics: a row for each sentence. */
export type Rows = readonly ArrayLike<number>[];
/** Makes a figure of the sum of some rows. */
export type Score = (sum: Float64Array) => number;

/** A run's figure on the sentences as they are, and then on each bootstrap sample of them. */
export type Resampled = Float64Array;

const SAMPLES = 1000;
/** Student's t has long tails, which take more draws to pin down than the sentences do. */
const SEED_DRAWS = 20;
const TAIL = 0.025;

/** All runs meet the same samples, as do those of any other call with the same `stream`. */
export function resample(runs: readonly Rows[], score: Score, stream = 0): Resampled[] {
  const [count, width] = [runs[0].length, runs[0][0].length];
  const tables = runs.map((rows) => {
    check(rows.length === count, `${count} sentences in each run`, rows);
    const table = new Float64Array(count * width);
    rows.forEach((row, i) => table.set(row, i * width));
    return table;
  });
  const figures = runs.map(() => new Float64Array(1 + SAMPLES));
  const [random, times] = [seededRandom(stream), new Int32Array(count).fill(1)];
  const sum = new Float64Array(width);
  for (let sample = 0; sample <= SAMPLES; sample++) {
    tables.forEach((table, run) => figures[run][sample] = score(weightedSum(table, times, sum)));
    times.fill(0);
    for (let i = 0; i < count; i++) times[Math.floor(random() * count)]++;
  }
  return figures;
}

function weightedSum(table: Float64Array, times: Int32Array, sum: Float64Array): Float64Array {
  sum.fill(0);
  for (let i = 0, width = sum.length; i < times.length; i++) {
    for (let j = 0; j < width; j++) sum[j] += times[i] * table[i * width + j];
  }
  return sum;
}

/** Seed by seed. A method with no randomness has one run, which stands for every seed. */
export function less(system: readonly Resampled[], baseline: readonly Resampled[]): Resampled[] {
  const length = Math.max(system.length, baseline.length);
  const fits = [system, baseline].every((runs) => runs.length === 1 || runs.length === length);
  check(fits, `one run or ${length} on each side`, Math.min(system.length, baseline.length));
  return Array.from({ length }, (_, seed) => {
    const subtracted = baseline[seed % baseline.length];
    return system[seed % system.length].map((figure, i) => figure - subtracted[i]);
  });
}

/** Bailey's (1994) polar method. */
function drawStudent(freedom: number, random: Random): number {
  const radius = Math.sqrt(freedom * ((1 - random()) ** (-2 / freedom) - 1));
  return radius * Math.cos(2 * Math.PI * random());
}

/**
 * The bootstrap's percentile interval for the mean of some seeds' differences. Resampling so few
 * seeds would understate their noise, so each sample is moved by their standard error times a draw
 * of Student's t.
 */
export function intervalOf(seeds: readonly Resampled[]): DifferenceInterval {
  const means = seeds[0].map((_, i) => seeds.reduce((sum, run) => sum + run[i], 0) / seeds.length);
  const [difference, freedom] = [means[0], seeds.length - 1];
  const squares = seeds.reduce((sum, run) => sum + (run[0] - difference) ** 2, 0);
  const [error, random] = [Math.sqrt(squares / freedom / seeds.length), seededRandom()];
  const draws = new Float64Array(SAMPLES * SEED_DRAWS).map((_, i) =>
    means[1 + i % SAMPLES] + (freedom > 0 ? error * drawStudent(freedom, random) : 0)
  ).sort();
  const cut = Math.floor(TAIL * draws.length);
  return { difference, low: draws[cut], high: draws[draws.length - 1 - cut] };
}

/** The same for a figure that depends on no sample of sentences, such as a tuner's objective. */
export function unsampled(figure: number): Resampled {
  return new Float64Array(1 + SAMPLES).fill(figure);
}

/** Each side has a run for each seed. */
export function differenceInterval(
  { baseline, system, score }: Record<"baseline" | "system", readonly Rows[]> & { score: Score },
): DifferenceInterval {
  const figures = resample([...baseline, ...system], score);
  return intervalOf(less(figures.slice(baseline.length), figures.slice(0, baseline.length)));
}

/** Options of `bleuDifference`. */
export interface DifferenceOptions extends BleuOptions {
  /** `references[i]` lists the references of sentence i. */
  readonly references: readonly (readonly string[])[];
}

/**
 * A system's gain in BLEU over a baseline, with its 95% interval over sentences and seeds. Each
 * side has a list of translations for each seed, or one list if it has no randomness.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const references = [["a b c d"], ["e f g h"]];
 * const gain = bleuDifference([["a b c x", "e f g h"]], [["a b c d", "e f g h"]], { references });
 * assert.ok(gain.difference > 0 && gain.low === 0);
 * ```
 */
export function bleuDifference(
  baseline: readonly (readonly string[])[],
  system: readonly (readonly string[])[],
  options: DifferenceOptions,
): DifferenceInterval {
  checkOptions("bleuDifference", options, { ...BLEU_OPTIONS, references: true });
  check(options?.references?.length > 0, "options with references", options);
  const rowsOf = (runs: typeof system): Rows[] => {
    check(Array.isArray(runs?.[0]), "a list of translations for each seed", runs);
    return runs.map((lines) => bleuStatistics(lines, options.references, options));
  };
  const score = bleuFromStatistics;
  return differenceInterval({ baseline: rowsOf(baseline), system: rowsOf(system), score });
}

/** Such as "+0.31 [−0.05, +0.66]". */
export function formatInterval({ difference, low, high }: DifferenceInterval, digits = 2): string {
  const signed = (figure: number): string =>
    `${figure < 0 ? "−" : "+"}${Math.abs(figure).toFixed(digits).replace("Infinity", "∞")}`;
  return `${signed(difference)} [${signed(low)}, ${signed(high)}]`;
}

/** On the claim that a difference is above 0. */
export function verdictOf({ low, high }: DifferenceInterval): string {
  return low > 0 ? "holds" : high < 0 ? "does not hold" : "too close to tell";
}
