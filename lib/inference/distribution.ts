import { check } from "../base/check.ts";
import type { Derivation } from "../forest/derivation.ts";
import { checkForest, type Features, type Forest } from "../forest/forest.ts";
import { bestDerivation, kBest, type RankOptions } from "../forest/k_best.ts";
import { byName, checkWeights, type Weights, weightVector } from "../forest/weights.ts";
import { Moments } from "./moments.ts";
import { NamedMatrix } from "./named_matrix.ts";

/** Options of `distribution`. */
export interface DistributionOptions {
  /** γ, which multiplies every score. The default is 1. */
  readonly scale?: number;
}

/** P(d) ∝ exp(γ θ·Φ(d)) over the derivations of a forest. Make one with `distribution`. */
export class Distribution {
  /** The derivations. */
  readonly forest: Forest;
  /** θ. */
  readonly weights: Weights;
  /** γ. */
  readonly scale: number;
  /** The natural logarithm of the sum of all derivations' weights. */
  readonly logZ: number;
  readonly #moments: Moments;

  /** @internal */
  constructor(forest: Forest, weights: Weights, scale: number) {
    this.forest = forest;
    this.weights = Object.freeze({ ...weights });
    this.scale = scale;
    this.#moments = new Moments(forest, weightVector(weights, forest.featureNames), scale);
    this.logZ = this.#moments.logZ;
  }

  /** Each edge's expected number of uses: its probability, if no derivation uses it twice. */
  edgePosteriors(): Float64Array {
    return this.#moments.edgePosterior.slice();
  }

  /** Each node's expected number of uses. */
  nodePosteriors(): Float64Array {
    return this.#moments.nodePosterior.slice();
  }

  /** The entropy over derivations, in nats. */
  entropy(): number {
    return this.#moments.mean(this.#moments.surprisals());
  }

  /** The likeliest derivation. Its score is θ·Φ(d), without γ. */
  best(): Derivation {
    return bestDerivation(this.forest, this.weights);
  }

  /** The k likeliest derivations, or all of them if there are fewer. */
  kBest(k: number, options: RankOptions = {}): Derivation[] {
    return kBest(this.forest, this.weights, { ...options, k });
  }

  /** E[Φ]. */
  expectedFeatures(): Features {
    const moments = this.#moments;
    return byName(moments.sumFeatures(moments.edgePosterior), this.forest.featureNames);
  }

  /** Cov(Φ, Φ). */
  featureCovariance(): NamedMatrix {
    const { featureNames } = this.forest;
    return new NamedMatrix(featureNames, this.#moments.featureCovariance([...featureNames.keys()]));
  }
}

/** The distribution that weights give to a forest's derivations. */
export function distribution(
  forest: Forest,
  weights: Weights,
  { scale = 1 }: DistributionOptions = {},
): Distribution {
  checkForest(forest);
  checkWeights(weights);
  check(Number.isFinite(scale) && scale >= 0, "a finite scale of at least 0", scale);
  return new Distribution(forest, weights, scale);
}
