// Forests and lists hold only what survived pruning, so they tell the truth only about weights near
// those that decoded them. This one rule limits each round's step, and says when tuning ends.
import { dot, moved } from "../base/vector.ts";
import { byName, weightVector } from "../forest/weights.ts";
import type { ScaledWeights } from "../train/descent.ts";

/** Any direction, and four times or a quarter of the norm. */
const WIDEST = 2;
const NARROWEST = 0.02;
const SHRINKAGE = 3;
/** A gain of under this fraction of the objective is no gain. */
const TOLERANCE = 1e-3;

const normOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

function withNorm(vector: Float64Array, norm: number): Float64Array {
  const factor = norm / (normOf(vector) || 1);
  return vector.map((entry) => factor * entry);
}

/**
 * The tuned weights' direction, as a unit vector, stays within a radius of the best round's. So does
 * log₂ of their norm, where a fixed weight gives it a meaning. The sharpness is free.
 */
export class TrustRegion {
  /** The model of the lowest cost so far. */
  best: ScaledWeights;
  #cost = Infinity;
  #radius = WIDEST;
  #lastStep = WIDEST;

  constructor(start: ScaledWeights) {
    this.best = start;
  }

  get hasClosed(): boolean {
    return this.#radius < NARROWEST;
  }

  isGain(cost: number): boolean {
    return this.#cost - cost > TOLERANCE * Math.abs(cost);
  }

  /** Takes in what a model cost on its own forests, and says whether it is the best so far. */
  judge(model: ScaledWeights, cost: number): boolean {
    const isBest = cost < this.#cost;
    this.#radius = this.isGain(cost)
      ? Math.min(WIDEST, 2 * this.#radius)
      : this.#lastStep / SHRINKAGE;
    if (isBest) [this.best, this.#cost] = [model, cost];
    return isBest;
  }

  /** The nearest model to a tuner's proposal that the region holds. `names` are tuned. */
  limit(proposal: ScaledWeights, names: readonly string[]): ScaledWeights {
    const [{ weights }, radius] = [this.best, this.#radius];
    const tuned = new Set(names);
    const hasFixed = Object.keys(weights).some((name) => weights[name] !== 0 && !tuned.has(name));
    const [from, to] = [weightVector(weights, names), weightVector(proposal.weights, names)];
    const [fromNorm, toNorm] = [normOf(from), normOf(to)];
    const direction = withNorm(from, 1);
    const turn = moved(withNorm(to, 1), -1, direction);
    const doublings = hasFixed && fromNorm * toNorm > 0 ? Math.log2(toNorm / fromNorm) : 0;
    const step = Math.max(normOf(turn), Math.abs(doublings));
    this.#lastStep = Math.min(step, radius);
    if (step <= radius) return { weights: proposal.weights, scale: proposal.scale };
    const excess = doublings - Math.max(-radius, Math.min(radius, doublings));
    const turned = moved(direction, Math.min(1, radius / normOf(turn)), turn);
    return {
      weights: { ...proposal.weights, ...byName(withNorm(turned, toNorm / 2 ** excess), names) },
      // For a tuner that sets γ, that makes up what the norm gives up.
      scale: proposal.scale === 1 ? 1 : proposal.scale * 2 ** excess,
    };
  }
}
