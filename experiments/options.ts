import type { ClusterOptions, Executor } from "../lib/cluster/executor.ts";
import type { CacheOptions } from "../lib/system/training_text.ts";

/** Options of every experiment. */
export interface ExperimentOptions extends CacheOptions, ClusterOptions {
  /** How many seeds to run each random method with, from 1 up. The default is 1. */
  readonly seeds?: number;
  /**
   * Tunes every method on this many dev sets, in place of seeds. They are held out of the training
   * text. A corpus with a ready-made model is cross-validated over its dev and test sets together.
   */
  readonly devSets?: number;
  /** The sentences in each dev set, or without `devSets`, how many of the corpus's own to use. */
  readonly devSize?: number;
  /** Scores only this many sentences, from the start of the test set. The default is all. */
  readonly testSentences?: number;
  /** Whether Table 5 has its last row, which takes most of its time. The default is true. */
  readonly largeModel?: boolean;
  /** The decoders' pop limit. The default is 100 for Hiero and 30 for the ITG. */
  readonly popLimit?: number;
  /** The bytes of the large model's forests that a process keeps in memory. The default is 2 GiB. */
  readonly memoryBudget?: number;
  /** The most pairs that the large model trains on (40,000 by default), or that "scaling" tunes on. */
  readonly trainingSentences?: number;
}

/** What the user asked for, and where the work runs. */
export interface Experiment<Options = ExperimentOptions> {
  readonly options: Options;
  readonly executor: Executor;
}

/** 1, 2, … for a method with randomness, and 1 alone for one without. */
export function seedsOf({ seeds = 1 }: ExperimentOptions, isRandom: boolean): number[] {
  return Array.from({ length: isRandom ? seeds : 1 }, (_, i) => i + 1);
}

/** One tuning of a method. */
export interface Repeat {
  /** Its dev set, from 0. */
  readonly trial: number;
  readonly seed: number;
}

/** A method is tuned once on each dev set, whose number is its seed, or else once for each seed. */
export function repeatsOf(options: ExperimentOptions, isRandom: boolean): Repeat[] {
  const { devSets } = options;
  if (devSets === undefined) return seedsOf(options, isRandom).map((seed) => ({ trial: 0, seed }));
  return Array.from({ length: devSets }, (_, trial) => ({ trial, seed: trial + 1 }));
}
