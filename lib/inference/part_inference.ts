// Answers each question about a shape by the shape's own passes if it can, and else on its graph.
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import type { Random } from "../base/random.ts";
import { dot } from "../base/vector.ts";
import { NoDerivationError } from "../forest/viterbi.ts";
import type { Graph } from "./graph.ts";
import { GraphInference } from "./graph_inference.ts";
import {
  atLeastZero,
  type Inference,
  type Measured,
  type OwnInference,
  sumOverParts,
} from "./inference.ts";

/** What inference needs of a shape. */
export interface InferenceSource {
  ownInference(scores: Float64Array): OwnInference | undefined;
  /** Throws if the shape has no graph, and says that `needed` is then lacking. */
  graph(needed: string): Graph;
  /** Throws at a NaN or +∞ that a structure can use, and sets any other to 0. */
  checkScores(scores: Float64Array): void;
}

const FINITE_SUMS = "scores whose sums are finite";

function noStructure(): InputError {
  return new InputError("expected scores that allow some structure, found -Infinity in them all");
}

/** It is NaN or ∞ if any value is. Four sums do not wait on one another. */
function sumOfSquares(values: Float64Array): number {
  let a = 0, b = 0, c = 0, d = 0, i = 0;
  for (; i + 4 <= values.length; i += 4) {
    a += values[i] * values[i];
    b += values[i + 1] * values[i + 1];
    c += values[i + 2] * values[i + 2];
    d += values[i + 3] * values[i + 3];
  }
  for (; i < values.length; i++) a += values[i] * values[i];
  return a + b + c + d;
}

export class PartInference implements Inference {
  readonly #source: InferenceSource;
  readonly #scores: Float64Array;
  readonly #own: OwnInference | undefined;
  #general: GraphInference | undefined;
  #logZ: number | undefined;

  constructor(source: InferenceSource, scores: Float64Array) {
    const isOrdinary = sumOfSquares(scores) < Infinity;
    if (!isOrdinary) source.checkScores(scores);
    this.#source = source;
    this.#scores = scores;
    this.#own = source.ownInference(scores);
    // Faults in the scores are reported at once. Where there can be none, log Z can wait.
    if (!isOrdinary || this.#own === undefined) this.logZ();
  }

  logZ(): number {
    const logZ = this.#logZ ??= this.#own?.logZ() ?? this.#onGraph("logZ").logZ();
    if (logZ === -Infinity) throw noStructure();
    check(Number.isFinite(logZ), FINITE_SUMS, logZ);
    return logZ;
  }

  marginals(): Float64Array {
    return this.#own?.marginals?.() ?? this.#onGraph("marginals").marginals();
  }

  logProb(parts: readonly number[]): number {
    return sumOverParts(this.#scores, parts) - this.logZ();
  }

  mean(costs: Float64Array): Measured {
    const own = this.#own?.mean?.(costs);
    const marginals = own ? undefined : this.#own?.marginals?.();
    const general = (): Measured => this.#onGraph("mean").mean(costs);
    if (marginals === undefined) return own ?? general();
    return { value: dot(marginals, costs), gradient: () => general().gradient() };
  }

  covariance(first: Float64Array, second: Float64Array): Measured {
    return this.#own?.covariance?.(first, second) ??
      this.#onGraph("covariance").covariance(first, second);
  }

  entropy(): Measured {
    if (this.#own?.marginals === undefined) return this.#onGraph("marginals").entropy();
    const own = this.#own.entropy?.();
    if (own !== undefined) return own;
    const { value, gradient } = this.mean(
      this.#scores.map((score) => score > -Infinity ? -score : 0),
    );
    return atLeastZero({ value: this.logZ() + value, gradient });
  }

  crossEntropy(q: PartInference): Measured {
    return this.#onGraph("crossEntropy").crossEntropy(q.#onGraph("crossEntropy"));
  }

  klDivergence(q: PartInference): Measured {
    return this.#onGraph("klDivergence").klDivergence(q.#onGraph("klDivergence"));
  }

  kBest(k: number): number[][] {
    const best = k === 1 ? this.#own?.best?.() : undefined;
    if (best !== undefined) return [best];
    return this.#own?.kBest?.(k) ?? this.#onGraph(k === 1 ? "best" : "kBest").kBest(k);
  }

  sampler(random: Random): () => number[] {
    return this.#own?.sampler?.(random) ?? this.#onGraph("sampler").sampler(random);
  }

  #onGraph(needed: string): GraphInference {
    try {
      return this.#general ??= new GraphInference(this.#source.graph(needed), this.#scores);
    } catch (error) {
      if (!(error instanceof NoDerivationError)) throw error;
      const largest = this.#scores.reduce((most, score) => Math.max(most, score), 0);
      check(largest < 1e300, FINITE_SUMS, largest);
      throw noStructure();
    }
  }
}
