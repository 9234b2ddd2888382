import { check } from "../base/check.ts";
import { type Names, pick, warnOfOptions } from "../base/options.ts";
import type { Random } from "../base/random.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import type { TrainingData } from "../forest/training_data.ts";
import type { Evaluation } from "../inference/evaluation.ts";
import {
  byName,
  checkModel,
  type Weights,
  weightsNeeded,
  weightVector,
} from "../forest/weights.ts";
import type { OnlineTerm } from "./online_term.ts";

/** All the data at once, or in batches so that it need never be in memory together. */
export type DataSource = TrainingData | Iterable<TrainingData> | AsyncIterable<TrainingData>;

/** How an objective holds its forests. */
export interface BindOptions extends RunOptions {
  /** Forests past this many bytes wait in temporary files. The default keeps all in memory. */
  readonly memoryBudget?: number;
  /** The most edges in a forest whose nodes are split to make its n-grams local. */
  readonly maxEdges?: number;
}

export const BIND_OPTIONS: Names<BindOptions> = {
  ...RUN_OPTIONS,
  memoryBudget: true,
  maxEdges: true,
};

/** Which way is better. */
export type Goal = "minimize" | "maximize";

/** Where to evaluate. Vectors are in the order of the bound objective's `featureNames`. */
export interface Point {
  readonly weights: Float64Array;
  readonly scale: number;
  /** Rewards entropy by this much, on top of any temperature that the objective has itself. */
  readonly temperature: number;
}

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
  readonly scaleGradient: number;
}

/** A share of an objective. Its cost does not grow with the features that it lacks. */
export interface Minibatch {
  /** The only entries of the weights that it reads, and of the sums that it changes. */
  readonly features: Int32Array;
  addGradient(weights: Float64Array, sums: Float64Array): Promise<void>;
}

/** An objective with its data prepared. It takes one evaluation at a time. */
export interface BoundObjective extends Disposable {
  readonly featureNames: readonly string[];
  /** How many sentences or examples its largest term has. */
  readonly size?: number;
  evaluate(point: Point): Promise<Slope>;
  /** Splits it into minibatches that add up to it. Each epoch over them follows an `evaluate`. */
  deal?(count: number, random: Random): Minibatch[];
  /** The Hessian in θ, times a vector. */
  hessianTimes?(point: Point, direction: Float64Array): Promise<Float64Array>;
  /** Each feature's squares summed over the data, which tells optimisers the common from the rare. */
  featureUse?(point: Point): Promise<Float64Array>;
}

/** A differentiable function of the distributions p(d) ∝ exp(γ θ·Φ(d)) over some forests. */
export interface Objective {
  /** What tables and plots call it. */
  readonly name: string;
  /** Which way training moves it. */
  readonly goal: Goal;
  /**
   * It takes no forests from `data`, and so no temperature from a `Point`.
   * @internal
   */
  readonly hasOwnData?: boolean;
  /**
   * Its terms, for training that sees each forest only in passing.
   * @internal
   */
  readonly terms?: readonly OnlineTerm<Objective>[];
  /** @internal */
  bind(data: DataSource, options: BindOptions): Promise<BoundObjective>;
}

export function termsOf(objective: Objective, factor: number = 1): OnlineTerm<Objective>[] {
  const { terms = [{ kind: "own", objective, factor: 1 } as const] } = objective;
  return terms.map((term) => ({ ...term, factor: factor * term.factor }));
}

/** The sign that turns an objective into something to minimise. */
export function costSign(goal: Goal): number {
  return goal === "minimize" ? 1 : -1;
}

export function checkObjective(objective: Objective): void {
  check(
    typeof objective?.bind === "function" && "goal" in objective,
    "an objective such as risk()",
    objective,
  );
}

/** Where and on what to evaluate an objective. */
export interface EvaluateOptions extends TrainingData, BindOptions {
  /** θ. */
  readonly weights: Weights;
  /** γ. The default is 1. */
  readonly scale?: number;
}

/**
 * An objective's value and gradient on some forests, or on data of its own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { entropy, ForestBuilder } from "../../mod.ts";
 * const coin = new ForestBuilder().edge("toss", { features: { heads: 1 } }).edge("toss").build();
 * const { value, gradient } = await evaluate(entropy(), { forests: [coin], weights: {} });
 * assert.equal(value, Math.LN2);
 * assert.equal(gradient.heads, 0);
 * ```
 */
export async function evaluate(
  objective: Objective,
  options: Omit<EvaluateOptions, "forests"> & Partial<TrainingData>,
): Promise<Evaluation> {
  const known = { forests: true, references: true, weights: true, scale: true } as const;
  warnOfOptions("evaluate", options, { ...BIND_OPTIONS, ...known });
  checkObjective(objective);
  checkModel(options?.weights);
  const { forests, references, weights, scale = 1 } = options;
  check(Number.isFinite(scale), "a finite scale", scale);
  using bound = await objective.bind(
    { forests: forests!, references },
    pick(options, BIND_OPTIONS),
  );
  const vector = weightVector(weightsNeeded(weights, [bound]), bound.featureNames);
  const slope = await bound.evaluate({ weights: vector, scale, temperature: 0 });
  return { ...slope, gradient: byName(slope.gradient, bound.featureNames) };
}
