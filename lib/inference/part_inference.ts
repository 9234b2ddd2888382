// Answers each question about a shape by the shape's own passes if it can, and else on its graph.
import { InputError } from "../base/errors.ts";
import type { Random } from "../base/random.ts";
import { dot, moved } from "../base/vector.ts";
import { NoDerivationError } from "../forest/viterbi.ts";
import type { Graph } from "./graph.ts";
import { GraphInference } from "./graph_inference.ts";
import {
  atLeastZero,
  type Inference,
  INFINITE_DIVERGENCE,
  type Measured,
  type OwnInference,
} from "./inference.ts";
import { exactSum, LARGE_SCORE, largestScore, SWAMPING_SCORE } from "./large_scores.ts";

/** What inference needs of a shape. */
export interface InferenceSource {
  readonly hasOwnInference: boolean;
  /** Whether there is a graph, and its size is within the limit. */
  readonly canBuildGraph: boolean;
  ownInference(scores: Float64Array): OwnInference | undefined;
  centre(scores: Float64Array): number;
  /** Throws if the shape has no graph, and says that `needed` is then lacking. */
  graph(needed: string): Graph;
  /** Throws at a NaN or +∞ that a structure can use, and sets any other to 0. */
  checkScores(scores: Float64Array): void;
  nameScore(part: number): string;
}

/** A shape's own passes see no finite score below this, so that their sums cannot overflow. */
const LOWEST_SCORE = -1e200;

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

/** Costs whose mean is minus the mean score. */
function negated(scores: Float64Array): Float64Array {
  const costs = new Float64Array(scores.length);
  for (let i = 0; i < costs.length; i++) costs[i] = scores[i] > -Infinity ? -scores[i] : 0;
  return costs;
}

export class PartInference implements Inference {
  readonly #source: InferenceSource;
  readonly #scores: Float64Array;
  readonly #hasLargeScore: boolean;
  /** The scores that `#own` has, under which each structure's score is lower by `#offset`. */
  #centred: Float64Array;
  #offset = 0;
  #own: OwnInference | undefined;
  #general: GraphInference | undefined;
  #ownLogZ: number | undefined;

  constructor(source: InferenceSource, scores: Float64Array, bound?: number) {
    const squares = bound === undefined ? sumOfSquares(scores) : bound * bound;
    if (!(squares < Infinity)) source.checkScores(scores);
    this.#source = source;
    this.#scores = this.#centred = scores;
    this.#hasLargeScore = !(squares < LARGE_SCORE ** 2) && largestScore(scores) >= 0;
    if (this.#hasLargeScore && source.hasOwnInference) this.#startOnLargeScores();
    else this.#own = source.ownInference(scores);
    // Faults in the scores are reported at once. Where there can be none, log Z can wait.
    if (squares < Infinity && this.#own !== undefined) return;
    if (!(this.logZ() < Infinity)) throw this.#fault("whose sums are finite", largestScore(scores));
  }

  logZ(): number {
    const logZ = this.#centredLogZ();
    return logZ === undefined ? this.#onGraph("logZ").logZ() : logZ + this.#offset;
  }

  marginals(): Float64Array {
    return this.#own?.marginals?.() ?? this.#onGraph("marginals").marginals();
  }

  logProb(parts: readonly number[]): number {
    const logZ = this.#centredLogZ();
    if (logZ === undefined) return this.#onGraph("logZ").logProb(parts);
    const score = exactSum(this.#centred, parts);
    return score > LOWEST_SCORE ? score - logZ : exactSum(this.#scores, parts) - this.logZ();
  }

  mean(costs: Float64Array): Measured {
    const own = this.#own?.mean?.(costs);
    const marginals = own ? undefined : this.#own?.marginals?.();
    const general = (): Measured => this.#onGraph("mean").mean(costs);
    if (marginals === undefined) return own ?? general();
    return { value: dot(marginals, costs), gradient: () => general().gradient() };
  }

  covariance(first: Float64Array, second: Float64Array): Measured {
    const own = this.#own?.covariance?.(first, second);
    const mean = own ? undefined : this.#own?.mean?.(second);
    const general = (): Measured => this.#onGraph("covariance").covariance(first, second);
    if (mean === undefined) return own ?? general();
    return { value: dot(first, mean.gradient()), gradient: () => general().gradient() };
  }

  entropy(): Measured {
    const own = this.#own?.entropy?.();
    if (own !== undefined) return own;
    const logZ = this.#own?.marginals && this.#centredLogZ();
    if (logZ === undefined) return this.#onGraph("marginals").entropy();
    return this.#meanPlus(negated(this.#centred), logZ);
  }

  crossEntropy(q: PartInference): Measured {
    if (!this.#comparesByParts(q)) {
      return this.#onGraph("marginals").crossEntropy(q.#onGraph("marginals"));
    }
    return this.#divergence(q, negated(q.#centred), q.#centredLogZ()!);
  }

  klDivergence(q: PartInference): Measured {
    if (!this.#comparesByParts(q)) {
      return this.#onGraph("marginals").klDivergence(q.#onGraph("marginals"));
    }
    const costs = moved(negated(q.#centred), -1, negated(this.#centred));
    return this.#divergence(q, costs, q.#centredLogZ()! - this.#centredLogZ()!);
  }

  kBest(k: number): number[][] {
    const best = k === 1 ? this.#own?.best?.() : undefined;
    if (best !== undefined) return [best];
    return this.#own?.kBest?.(k) ?? this.#onGraph(k === 1 ? "best" : "kBest").kBest(k);
  }

  sampler(random: Random): () => number[] {
    return this.#own?.sampler?.(random) ?? this.#onGraph("sampler").sampler(random);
  }

  /** The shape's own passes serve if no likely structure has a score that is large when centred. */
  #startOnLargeScores(): void {
    const [source, scores] = [this.#source, this.#scores];
    const centred = this.#centred = scores.slice();
    this.#offset = source.centre(centred);
    for (let part = 0; part < scores.length; part++) {
      if (centred[part] < LOWEST_SCORE && scores[part] > -Infinity) centred[part] = LOWEST_SCORE;
    }
    const own = this.#own = source.ownInference(centred);
    const logZ = this.#ownLogZ = own?.logZ();
    if (own === undefined) return;
    if (logZ! > -LARGE_SCORE && centred.every((score) => score < LARGE_SCORE)) return;
    const marginals = Number.isFinite(logZ) ? own.marginals?.() : undefined;
    const used = largestScore(centred, (part) => marginals?.[part] !== 0);
    if (used < 0) return;
    if (source.canBuildGraph) this.#own = this.#ownLogZ = undefined;
    else if (Math.abs(centred[used]) >= SWAMPING_SCORE && logZ !== -Infinity) {
      const given = Math.abs(scores[used]) >= LARGE_SCORE ? used : largestScore(scores);
      throw this.#fault("that can be summed without rounding the others away", given);
    }
  }

  #centredLogZ(): number | undefined {
    if ((this.#ownLogZ ??= this.#own?.logZ()) === -Infinity) throw noStructure();
    return this.#ownLogZ;
  }

  #fault(expected: string, part: number): InputError {
    const found = part < 0
      ? "others"
      : `${this.#source.nameScore(part)} to be ${this.#scores[part]}`;
    return new InputError(`expected scores ${expected}, found ${found}`);
  }

  #meanPlus(costs: Float64Array, constant: number): Measured {
    const { value, gradient } = this.mean(costs);
    return atLeastZero({ value: value + constant, gradient });
  }

  #comparesByParts(q: PartInference): boolean {
    if ((this.#hasLargeScore || q.#hasLargeScore) && this.#source.canBuildGraph) return false;
    return this.#own?.marginals !== undefined && this.#scores.length === q.#scores.length &&
      this.#centredLogZ() !== undefined && q.#centredLogZ() !== undefined;
  }

  #divergence(q: PartInference, costs: Float64Array, constant: number): Measured {
    const isDisputed = (part: number): boolean =>
      q.#scores[part] === -Infinity && this.#scores[part] > -Infinity;
    if (costs.some((_, part) => isDisputed(part))) {
      // However unlikely a part is, it has a marginal above 0 when all that are allowed score alike.
      const alike = this.#scores.map((score) => score > -Infinity ? 0 : score);
      const uses = new PartInference(this.#source, alike).marginals();
      if (uses.some((use, part) => use > 0 && isDisputed(part))) return INFINITE_DIVERGENCE;
    }
    return this.#meanPlus(costs, constant);
  }

  #onGraph(needed: string): GraphInference {
    try {
      return this.#general ??= new GraphInference(
        this.#source.graph(needed),
        this.#scores,
        this.#hasLargeScore,
      );
    } catch (error) {
      throw error instanceof NoDerivationError ? noStructure() : error;
    }
  }
}
