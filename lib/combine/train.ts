// Trains a combination, and tells by cross-validation what it will gain.
import { check, checkChoice, checkStrings } from "../base/check.ts";
import { checkOptions, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { breathe } from "../base/stop.ts";
import { needDeno } from "../base/runtime.ts";
import { checkReferences, sumStatistics } from "../metric/bleu.ts";
import { metricOf } from "../metric/choice.ts";
import { type DifferenceInterval, differenceInterval, type Rows } from "../metric/interval.ts";
import type { Metric } from "../metric/metric.ts";
import type { MetricTokenizer } from "../metric/tokenize.ts";
import { runJob, threadCount } from "../parallel/pool.ts";
import { checkLogProbs } from "../select/sample_pool.ts";
import { highest } from "../select/scores.ts";
import { isUnspaced } from "../text/tokenize.ts";
import { fitJob, type FitRequest, type Fitted, runFit, type TrainingLine } from "./fit.ts";
import type { CombinationWeights } from "./weights.ts";
import { splitOutput } from "./words.ts";

/** Raw text to train on, with an entry for each input. */
export interface CombinationData {
  /** `outputs[i]` lists the outputs for input i, with the systems always in one order. */
  readonly outputs: readonly (readonly string[])[];
  /** `references[i]` lists the references of input i. */
  readonly references: readonly (readonly string[])[];
  /** `logProbs[i]`, where it is given, has a number for each of `outputs[i]`. */
  readonly logProbs?: readonly (readonly number[] | undefined)[];
}

/** Options of `trainCombination`. */
export interface TrainCombinationOptions extends RunOptions {
  /** What to train for. The default is "bleu". */
  readonly metric?: "bleu" | "chrf";
  /** How the reported BLEU parts words. The default is "13a", or "zh" or "char" by the script. */
  readonly tokenize?: MetricTokenizer;
  /** A name for each system. The default is "system 0" and so on. */
  readonly names?: readonly string[];
  /** Says that the outputs are samples of one model, of which each input may have any number. */
  readonly samples?: boolean;
}

/** The combination's gain over the baseline under one metric, with its 95% interval. */
export interface CombinationGain extends DifferenceInterval {
  /** The baseline's score. */
  readonly baseline: number;
  /** The score of the cross-validated combinations. */
  readonly combined: number;
}

/** The outcome of `trainCombination`. */
export interface TrainedCombination {
  /** Trained on all the inputs. */
  readonly weights: CombinationWeights;
  /** The best single system under the training metric. Among samples, it is "the first sample". */
  readonly baseline: string;
  /** The gain in BLEU. */
  readonly bleu: CombinationGain;
  /** The gain in chrF. */
  readonly chrf: CombinationGain;
  /** How BLEU parted words. */
  readonly tokenize: MetricTokenizer;
  /** Each input's combination, under weights that were trained on the other half of the inputs. */
  readonly crossValidated: readonly string[];
}

const OPTIONS = {
  ...RUN_OPTIONS,
  metric: true,
  tokenize: true,
  names: true,
  samples: true,
} as const;
/** The halves take turns by blocks, so that both have each domain, and few documents are in both. */
const BLOCK_LINES = 20;
const FEWEST_BLOCKS = 10;

function checkedLines(data: CombinationData, options: TrainCombinationOptions): TrainingLine[] {
  check(Array.isArray(data?.outputs), "{ outputs, references }", data);
  const { outputs, references, logProbs } = data;
  const { names, samples = false } = options;
  check(typeof samples === "boolean", "samples to be true or false", samples);
  outputs.forEach((list, i) => checkStrings(list, `outputs[${i}]`));
  checkReferences(references, outputs.length);
  check(outputs.length >= 2, "at least two inputs to train on", outputs.length);
  if (names !== undefined) checkStrings(names, "names");
  check(!samples || names === undefined, "no names for samples", names);
  const fits = logProbs === undefined || logProbs?.length === outputs.length;
  check(fits, `logProbs for ${outputs.length} inputs`, logProbs);
  const count = (names ?? outputs[0]).length;
  return outputs.map((list, i) => {
    check(list.length > 0, `an output in outputs[${i}]`, list);
    const expected = `${count} outputs in outputs[${i}], one for each system, or { samples: true }`;
    check(samples || list.length === count, expected, list);
    if (logProbs?.[i] !== undefined) checkLogProbs(logProbs[i], list.length, `logProbs[${i}]`);
    return { outputs: list, references: references[i], logProbs: logProbs?.[i] };
  });
}

/** Under 13a, a whole clause of Chinese, Japanese or Thai would count as one word. */
function tokenizerFor(lines: readonly TrainingLine[]): MetricTokenizer {
  const words = lines.flatMap(({ references }) => splitOutput(references[0]).words);
  const letters = words.filter(isUnspaced);
  if (4 * letters.length <= words.length) return "13a";
  const han = letters.filter((letter) => /\p{sc=Han}/u.test(letter));
  return han.length > 0.9 * letters.length ? "zh" : "char";
}

/** For each system, the statistics of each line. */
async function statisticsOf(
  lines: readonly TrainingLine[],
  metric: Metric,
  run: RunOptions,
): Promise<Rows[]> {
  const rows = lines[0].outputs.map((): ArrayLike<number>[] => []);
  for (const { outputs, references } of lines) {
    const statistics = metric.against(references);
    outputs.forEach((output, system) => rows[system].push(statistics(output)));
    await breathe(run);
  }
  return rows;
}

function scoreOf(metric: Metric, rows: Rows): number {
  return metric.score(sumStatistics(rows, metric.width));
}

/** `pairs` has the baseline's output and the combination for each line. */
async function gainOf(
  pairs: readonly TrainingLine[],
  metric: Metric,
  run: RunOptions,
): Promise<CombinationGain> {
  const [baseline, combined] = await statisticsOf(pairs, metric, run);
  return {
    baseline: scoreOf(metric, baseline),
    combined: scoreOf(metric, combined),
    ...differenceInterval({ baseline: [baseline], system: [combined], score: metric.score }),
  };
}

/** The fit on all lines takes as long as the two on halves, so each of two threads takes one lot. */
async function runFits(
  whole: FitRequest,
  halves: readonly FitRequest[],
  run: RunOptions,
): Promise<Fitted[]> {
  const task = "Training and cross-validating";
  if (threadCount(run) > 1) {
    const inputs = [[whole], halves];
    const lots = await runJob(fitJob, { ...run, task, context: undefined, inputs });
    return (await Promise.all(lots)).flat();
  }
  return await Array.fromAsync([whole, ...halves], (fit, done) => {
    run.onProgress?.({ task, done, total: 1 + halves.length });
    return runFit(fit, run);
  });
}

/**
 * Learns how to combine some systems, or samples of one model, from references. It also trains on
 * each half of the inputs and combines the other, to measure the gain over the best single system.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { combine } from "./combination.ts";
 * const pets = ["cat", "dog", "hen", "fox"];
 * const { weights, baseline } = await trainCombination({
 *   outputs: pets.map((pet) => [`One ${pet} were in here.`, `The ${pet} was in here.`]),
 *   references: pets.map((pet) => [`The ${pet} was in here.`]),
 * }, { names: ["old", "new"], threads: 1 });
 * assert.equal(baseline, "new");
 * assert.equal(combine(["One owl were out.", "The owl was out."], { weights }).text, "The owl was out.");
 * ```
 */
export async function trainCombination(
  data: CombinationData,
  options: TrainCombinationOptions = {},
): Promise<TrainedCombination> {
  needDeno("trainCombination");
  checkOptions("trainCombination", options, OPTIONS);
  check(options instanceof Object, "options as { metric, names, … }", options);
  const lines = checkedLines(data, options);
  const { metric = "bleu", tokenize = tokenizerFor(lines), samples } = options;
  checkChoice(metric, "metric", ["bleu", "chrf"]);
  const hasReference = (line: TrainingLine): boolean => line.references.join("").trim() !== "";
  check(lines.some(hasReference), "a reference with words in it", data.references);
  const run = pick(options, RUN_OPTIONS);
  const metrics = { bleu: metricOf({ tokenize }), chrf: metricOf({ metric: "chrf" }) };
  const names = options.names ?? lines[0].outputs.map((_, system) => `system ${system}`);
  const fitOn = (places: readonly number[], heldOut: readonly number[]): FitRequest => ({
    lines: places.map((place) => lines[place]).filter(hasReference),
    heldOut: heldOut.map((place) => lines[place]),
    names: samples ? undefined : names,
    metric,
  });
  const all = [...lines.keys()];
  const block = Math.min(BLOCK_LINES, Math.ceil(lines.length / FEWEST_BLOCKS));
  const halves = [0, 1].map((half) => all.filter((i) => Math.floor(i / block) % 2 === half));
  const folds = halves.map((half, i) => fitOn(halves[1 - i], half));
  const [{ weights }, ...tested] = await runFits(fitOn(all, []), folds, run);
  const crossValidated = lines.map(() => "");
  halves.forEach((half, i) => half.forEach((line, j) => crossValidated[line] = tested[i].texts[j]));
  const statistics = samples ? [[]] : await statisticsOf(lines, metrics[metric], run);
  const best = highest(statistics.map((rows) => scoreOf(metrics[metric], rows)));
  const pairs = lines.map((line, i) => (
    { ...line, outputs: [line.outputs[best], crossValidated[i]] }
  ));
  return {
    weights,
    baseline: samples ? "the first sample" : names[best],
    bleu: await gainOf(pairs, metrics.bleu, run),
    chrf: await gainOf(pairs, metrics.chrf, run),
    tokenize,
    crossValidated,
  };
}
