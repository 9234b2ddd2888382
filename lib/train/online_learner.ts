// AdaGrad on forests that pass by once in each epoch, with millions of hashed features.
import { Resources } from "../base/resources.ts";
import type { RunOptions } from "../base/run.ts";
import { sharedArray } from "../base/shared.ts";
import { addScaled, atLeast, times } from "../base/vector.ts";
import { Forest } from "../forest/forest.ts";
import { byName, type Weights, weightVector } from "../forest/weights.ts";
import { insidePass, Workspace } from "../inference/passes.ts";
import { type EdgeSlots, HashedModel } from "../model/hashed_model.ts";
import type { Counted } from "../objective/count_job.ts";
import { type BoundObjective, costSign, type Objective, termsOf } from "../objective/objective.ts";
import type { EdgeSlopes, OnlineTerm } from "../objective/online_term.ts";
import {
  type RunningCounts,
  runningSlopes,
  type SparseObjective,
  startingCounts,
} from "../objective/running_bleu.ts";
import {
  adagrad,
  type AdaptiveState,
  AdaptiveWeights,
  startingAt,
} from "../optimize/adaptive_steps.ts";
import { runEpoch } from "./epochs.ts";

export interface OnlineSettings {
  readonly objective: SparseObjective | Objective;
  /** The dense weights to start from. The hashed ones start at 0. */
  readonly start: Weights;
  /** The dense features that learn. The others hold the distribution's sharpness. */
  readonly tuned: readonly string[];
  /** There are 2 to the power of this many hashed weights. */
  readonly bits: number;
  readonly rate: number;
  readonly denseRate: number;
  /** How many sentences an epoch has. */
  readonly sentenceCount: number;
}

/** Plain data, so that a run can resume from it. Raise the version when its layout changes. */
export interface OnlineState {
  readonly dense: AdaptiveState;
  readonly hashed: AdaptiveState;
  readonly counts: RunningCounts;
  /** What the objective is multiplied by, so that it counts in words. */
  unit?: number;
}

export const ONLINE_STATE_VERSION = 2;

export interface OnlineSentence {
  readonly counted: Counted;
  readonly references: readonly string[];
  readonly fired: EdgeSlots;
}

/** A gradient of under a word takes a step in proportion, so a rare feature's first steps are small. */
const FLOOR = 1;
const RULE = adagrad(FLOOR);
/** A penalty visits every weight, so it is paid in about this many instalments in an epoch. */
const INSTALMENTS = 32;

export function startingState({ start, bits, objective }: OnlineSettings): OnlineState {
  return {
    dense: startingAt(Float64Array.from(Object.values(start)), RULE),
    hashed: startingAt(new Float32Array(2 ** bits), RULE),
    counts: startingCounts(),
    unit: typeof objective === "string" ? 1 : undefined,
  };
}

export class OnlineLearner {
  readonly #state: OnlineState;
  readonly #settings: OnlineSettings;
  readonly #model: HashedModel;
  /** Their sum is to be minimised. */
  readonly #terms: readonly OnlineTerm<Objective>[];
  readonly #onForests: readonly { readonly factor: number; readonly slopes: EdgeSlopes }[];
  readonly #work = new Workspace();
  #edgeSlope: Float64Array = new Float64Array(0);
  /** The share of an epoch for which the penalties are still to be paid. */
  #unpaid = 0;

  constructor(state: OnlineState, settings: OnlineSettings) {
    const { objective, start, tuned, rate, denseRate, sentenceCount } = settings;
    this.#state = state;
    this.#settings = settings;
    this.#model = new HashedModel(
      new AdaptiveWeights(state.dense, RULE, denseRate),
      new AdaptiveWeights(state.hashed, RULE, rate),
      { names: Object.keys(start), tuned },
    );
    this.#terms = typeof objective === "string"
      ? [{ kind: "forests", factor: -1, start: () => runningSlopes(state.counts, objective) }]
      : termsOf(objective, costSign(objective.goal));
    this.#onForests = this.#terms.filter((term) => term.kind === "forests")
      .map(({ factor, start }) => ({ factor, slopes: start(sentenceCount) }));
  }

  /** The dense weights as they are now, and the mean of the hashed ones over the averaged epochs. */
  weights(): { dense: Weights; hashed: Float32Array } {
    const names = Object.keys(this.#settings.start);
    return {
      dense: byName(this.#model.denseWeights(names), names),
      hashed: this.#model.hashed.means(sharedArray(Float32Array, 2 ** this.#settings.bits)),
    };
  }

  async runEpoch(
    batches: Iterable<readonly OnlineSentence[]> | AsyncIterable<readonly OnlineSentence[]>,
    { isAveraged, ...run }: RunOptions & { readonly isAveraged: boolean },
  ): Promise<void> {
    const { dense, hashed } = this.#model;
    using resources = new Resources();
    const own: { factor: number; bound: BoundObjective }[] = [];
    for (const { factor, objective } of this.#terms.filter((term) => term.kind === "own")) {
      own.push({ factor, bound: resources.use(await objective.bind({ forests: [] }, run)) });
    }
    hashed.isAveraging = isAveraged;
    await runEpoch(
      {
        addGradient: async (batch: readonly OnlineSentence[]) => {
          const unit = this.#state.unit ??= this.#unitOn(batch);
          const share = batch.length / this.#settings.sentenceCount;
          for (const sentence of batch) {
            const forest = new Forest(sentence.counted.arrays);
            this.#model.addGradient(forest, sentence.fired, this.#slopes(forest, sentence, unit));
          }
          for (const { factor, bound } of own) await this.#addOwn(bound, unit * share * factor);
          this.#unpaid += share;
        },
        step: () => {
          dense.step();
          hashed.step();
          if (this.#unpaid >= 1 / INSTALMENTS) this.#payPenalties();
        },
      },
      batches,
      run,
    );
    this.#payPenalties();
  }

  /** The derivative in each edge's score. */
  #slopes(forest: Forest, sentence: OnlineSentence, unit: number): Float64Array {
    const { counted, references, fired } = sentence;
    const work = this.#work.fit(forest.arrays);
    this.#model.score(forest, fired, work.edgeScore);
    insidePass(forest.arrays, work);
    this.#edgeSlope = atLeast(this.#edgeSlope, forest.edgeCount);
    const sums = this.#edgeSlope.subarray(0, forest.edgeCount).fill(0);
    for (const { factor, slopes } of this.#onForests) {
      const term = slopes({ forest, references, counted, work });
      addScaled(sums, unit * factor, term.subarray(0, sums.length));
    }
    return sums;
  }

  /** The rates suit slopes that add up to about 1 for each word, as BLEU's do when it counts words. */
  #unitOn(batch: readonly OnlineSentence[]): number {
    let [words, size] = [0, 0];
    for (const sentence of batch) {
      const slopes = this.#slopes(new Forest(sentence.counted.arrays), sentence, 1);
      size += slopes.reduce((sum, slope) => sum + Math.abs(slope), 0);
      words += sentence.counted.referenceLengths[0];
    }
    return size > 0 && words > 0 ? words / size : 1;
  }

  async #addOwn({ featureNames, evaluate }: BoundObjective, factor: number): Promise<void> {
    const weights = this.#model.denseWeights(featureNames);
    const { gradient } = await evaluate({ weights, scale: 1, temperature: 0 });
    this.#model.addDenseGradient(featureNames, times(factor, gradient));
  }

  #payPenalties(): void {
    if (this.#unpaid === 0) return;
    const { start, tuned, bits } = this.#settings;
    const { dense, hashed } = this.#model;
    const names = Object.keys(start);
    for (const { factor, centre } of this.#terms.filter((term) => term.kind === "penalty")) {
      const strength = (this.#state.unit ?? 1) * this.#unpaid * factor;
      weightVector(centre, tuned)
        .forEach((middle, i) => dense.shrink(names.indexOf(tuned[i]), strength, middle, FLOOR));
      for (let slot = 0; slot < 2 ** bits; slot++) hashed.shrink(slot, strength, 0, FLOOR);
    }
    this.#unpaid = 0;
  }
}
