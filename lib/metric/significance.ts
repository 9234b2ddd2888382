// Tests of whether two systems differ in a corpus score.
import { check, checkChoice, checkStrings } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import { sumStatistics } from "./bleu.ts";
import { METRIC_OPTIONS, type MetricOptions } from "./choice.ts";
import { measure } from "./measure.ts";
import type { Metric } from "./metric.ts";
import {
  addRow,
  bootstrap,
  type Resampling,
  resampling,
  SACREBLEU,
  sampleMean,
} from "./resampling.ts";

/** Options of the significance tests. */
export interface SignificanceOptions extends MetricOptions, WarningOptions {
  /** `references[i]` lists the references of sentence i. */
  readonly references: readonly (readonly string[])[];
  /** The same seed gives the same p-value. The default is 1, or sacreBLEU's. */
  readonly seed?: number;
  /** How many samples to draw. The default is 10,000, or sacreBLEU's. */
  readonly samples?: number;
  /**
   * "sacrebleu" gives the p-value that sacreBLEU prints, which for the bootstrap is about half the
   * two-sided one. The default is "two-sided".
   */
  readonly convention?: "two-sided" | "sacrebleu";
}

const OPTIONS = {
  ...METRIC_OPTIONS,
  ...WARNING_OPTIONS,
  references: true,
  seed: true,
  samples: true,
  convention: true,
} as const;
const SAMPLES = 10_000;
/** Differences that only rounding parts are ties. */
const ROUNDING = 1e-10;

/** Two systems' statistics. A sentence's row holds the baseline's, then the system's. */
interface Pair {
  readonly metric: Metric;
  readonly rows: readonly number[][];
}

function pairUp(
  baseline: readonly string[],
  system: readonly string[],
  options: SignificanceOptions,
): Pair {
  checkStrings(baseline, "the baseline's translations");
  checkStrings(system, "the system's translations");
  const { length } = baseline;
  check(system.length === length, `${length} translations of each system`, system);
  check(options?.references !== undefined, "options with references", options);
  checkChoice(options.convention ?? "two-sided", "convention", ["two-sided", "sacrebleu"]);
  return measure([baseline, system], options.references, options);
}

function gainOf({ metric }: Pair, sum: Float64Array): number {
  return metric.score(sum.subarray(metric.width)) - metric.score(sum.subarray(0, metric.width));
}

/** How often a gain drawn under the null hypothesis reaches `least`. The observed one counts too. */
function pValue(sizes: Float64Array, least: number): number {
  return (sizes.filter((size) => size >= least).length + 1) / (sizes.length + 1);
}

type Settings = Pick<SignificanceOptions, "seed" | "samples" | "convention">;

function resamplingFor(settings: Settings, sacrebleuSamples: number): Resampling {
  if (settings.convention !== "sacrebleu") {
    return resampling(settings, { seed: 1, samples: SAMPLES });
  }
  return resampling(settings, { ...SACREBLEU, samples: sacrebleuSamples });
}

function bootstrapTest(pair: Pair, settings: Settings): number {
  const observed = gainOf(pair, sumStatistics(pair.rows, 2 * pair.metric.width));
  const plan = resamplingFor(settings, SACREBLEU.samples);
  const gains = bootstrap(pair.rows, (sum) => gainOf(pair, sum), plan);
  if (settings.convention !== "sacrebleu") {
    return pValue(gains.map((gain) => Math.abs(gain - observed)), Math.abs(observed) - ROUNDING);
  }
  // sacreBLEU drops the sign before it centres the gains, so only one of their tails counts.
  const sizes = gains.map(Math.abs);
  return pValue(sizes, sampleMean(sizes) + Math.abs(observed) + ROUNDING);
}

function randomizationTest(pair: Pair, settings: Settings): number {
  const isSacrebleu = settings.convention === "sacrebleu";
  const { width } = pair.metric;
  const unswapped = sumStatistics(pair.rows, 2 * width);
  const swaps = pair.rows
    .map((row) => row.map((value, i) => row[(i + width) % row.length] - value))
    .filter((swap) => isSacrebleu || swap.some((change) => change !== 0));
  const table = new Float64Array(swaps.flat());
  const { draws, samples } = resamplingFor(settings, SAMPLES);
  const sum = new Float64Array(2 * width);
  const sizes = new Float64Array(samples).map(() => {
    sum.set(unswapped);
    for (let i = 0; i < swaps.length; i++) if (draws.coin()) addRow(sum, table, i);
    return Math.abs(gainOf(pair, sum));
  });
  // sacreBLEU counts no tie, so it finds a system significantly different from itself.
  return pValue(sizes, Math.abs(gainOf(pair, unswapped)) + (isSacrebleu ? ROUNDING : -ROUNDING));
}

/** A baseline's score, and the p-value of a system's difference from it by each convention. */
export interface Comparison {
  readonly score: number;
  readonly test: "bs" | "ar";
  readonly p: number;
  readonly sacrebleuP: number;
}

export function compareSystems(
  [baseline, system]: readonly (readonly string[])[],
  test: Comparison["test"],
  options: SignificanceOptions,
): Comparison {
  const pair = pairUp(baseline, system, options);
  const { seed, samples } = options;
  const run = test === "bs" ? bootstrapTest : randomizationTest;
  return {
    score: pair.metric.score(sumStatistics(pair.rows, pair.metric.width)),
    test,
    p: run(pair, { seed, samples }),
    sacrebleuP: run(pair, { seed, samples, convention: "sacrebleu" }),
  };
}

/**
 * The p-value of the paired bootstrap: sentences are drawn with replacement, and the gains
 * are shifted by the observed gain, so that they stand for the null hypothesis.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const [baseline, system] = [Array(30).fill("a b c"), Array(30).fill("a b c d")];
 * assert.ok(pairedBootstrap(baseline, system, { references: system.map((s) => [s]) }) < 0.01);
 * ```
 */
export function pairedBootstrap(
  baseline: readonly string[],
  system: readonly string[],
  options: SignificanceOptions,
): number {
  warnOfOptions("pairedBootstrap", options, OPTIONS);
  return bootstrapTest(pairUp(baseline, system, options), options);
}

/**
 * The p-value of approximate randomisation: a fair coin swaps each sentence's two translations.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const [baseline, system] = [Array(30).fill("a b c"), Array(30).fill("a b c d")];
 * assert.ok(approximateRandomization(baseline, system, { references: system.map((s) => [s]) }) < 0.01);
 * ```
 */
export function approximateRandomization(
  baseline: readonly string[],
  system: readonly string[],
  options: SignificanceOptions,
): number {
  warnOfOptions("approximateRandomization", options, OPTIONS);
  return randomizationTest(pairUp(baseline, system, options), options);
}
