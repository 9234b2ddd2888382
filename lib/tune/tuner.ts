import type { RunOptions } from "../base/run.ts";
import type { Forest } from "../forest/forest.ts";
import type { ScaledWeights } from "../train/descent.ts";
import type { Goal } from "../objective/objective.ts";

/** What stays the same through a run of `tune`. */
export interface Setting {
  readonly references: readonly (readonly string[])[];
  /** Those to tune. The default is all that the forests have. */
  readonly features?: readonly string[];
  readonly seed: number;
  readonly run: RunOptions;
}

/** The dev set, decoded under one model. */
export interface Round extends ScaledWeights {
  readonly number: number;
  readonly forests: readonly Forest[];
  /** The Viterbi ones. */
  readonly translations: readonly string[];
}

export interface Proposal extends ScaledWeights {
  /** The objective after each gradient step, for a tuner that takes any. */
  readonly trace?: readonly number[];
  /** The objective that it has on what the tuner has seen, from a tuner that optimises it there. */
  readonly forecast?: number;
}

export interface TunerRun {
  /**
   * The tuner's objective for the round's model, on that round's own forests. All that a cumulative
   * tuner remembers it learns here, since a resumed run replays this and not `improve`.
   */
  assess(round: Round): Promise<number>;
  /** The next model to try. It follows `assess` on the same round, now with the best model yet. */
  improve(round: Round): Promise<Proposal>;
  /** Lets go of what it holds of the last round alone. */
  release?(): void;
}

/** A way of tuning, for the `method` of `tune`. Make one with `mert` or `gradientTuner`. */
export interface Tuner {
  /** The name of its objective. */
  readonly objective: string;
  /** Which way it moves that. */
  readonly goal: Goal;
  /** @internal It keeps every round's hypotheses, and so learns from a bad round too. */
  readonly isCumulative: boolean;
  /** @internal */
  start(setting: Setting): TunerRun;
}
