// Inference goes from the scores of parts to the numbers that a distribution reports. Scores, costs
// and gradients have one entry for each part, and a structure is a list of its parts.
import { InputError } from "../base/errors.ts";
import type { Random } from "../base/random.ts";

/** A number, and a way to find its gradient in the scores. */
export interface Measured {
  /** The number. */
  readonly value: number;
  /** Its derivative in each part's score. */
  gradient(): Float64Array;
}

/** A copy of some arrays of scores, end to end. */
export interface JoinedScores {
  readonly scores: Float64Array;
  /** No score's magnitude exceeds this, where it is known. It is NaN if a score is not finite. */
  readonly bound?: number;
}

/** The sums over all structures that a distribution needs, however they are found. */
export interface Inference {
  /** The logarithm of the sum of all structures' weights. */
  logZ(): number;
  /** Each part's expected number of uses. */
  marginals(): Float64Array;
  /** The log probability of the structure with these parts. */
  logProb(parts: readonly number[]): number;
  /** The expected sum of finite costs. Its gradient is the Hessian of log Z times the costs. */
  mean(costs: Float64Array): Measured;
  /** The covariance of two such sums. */
  covariance(first: Float64Array, second: Float64Array): Measured;
  /** The entropy, in nats. */
  entropy(): Measured;
  /** H(p, q), with q held fixed. */
  crossEntropy(q: this): Measured;
  /** KL(p ‖ q), with q held fixed. */
  klDivergence(q: this): Measured;
}

/**
 * Passes that a shape has of its own, under fixed scores. What they leave out, or answer with
 * undefined, is found from their other answers or on the shape's graph. Arrays that they return
 * are handed to the user, so each must be new.
 */
export interface OwnInference {
  /** The logarithm of the sum of all structures' weights, or −∞ if no structure is allowed. */
  logZ(): number | undefined;
  /** Each part's expected number of uses. */
  marginals?(): Float64Array | undefined;
  /** The expected sum of finite costs. Its gradient is the Hessian of log Z times the costs. */
  mean?(costs: Float64Array): Measured | undefined;
  /** The covariance of two such sums. */
  covariance?(first: Float64Array, second: Float64Array): Measured | undefined;
  /** The entropy, in nats. By default it is log Z less the mean score. */
  entropy?(): Measured | undefined;
  /** The best structure's parts. */
  best?(): number[] | undefined;
  /** The parts of the k best structures, best first, or of all that are allowed. */
  kBest?(k: number): number[][] | undefined;
  /** A function that draws a structure's parts. `random` is uniform from 0 up to 1. */
  sampler?(random: Random): (() => number[]) | undefined;
}

/** A question that a shape's own passes do not answer, when it has no graph to fall back on. */
export class MissingInferenceError extends InputError {
  constructor(kind: string, method: string | undefined) {
    super(
      method === undefined
        ? `expected a shape that has a graph, found ${kind}`
        : `expected ${kind} to have a graph, or the method ${method} in its inference, found neither`,
    );
  }
}

/** The divergence from a distribution to one that forbids some of its structures. */
export const INFINITE_DIVERGENCE: Measured = {
  value: Infinity,
  gradient(): never {
    throw new InputError(
      "expected a finite divergence to differentiate, found a derivation that only one side allows",
    );
  },
};

/** For a quantity that only rounding can make negative. */
export function atLeastZero({ value, gradient }: Measured): Measured {
  return { value: Math.max(0, value), gradient };
}
