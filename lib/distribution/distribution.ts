import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { warnOfOptions } from "../base/options.ts";
import { seededRandom } from "../base/random.ts";
import { checkDerivation, type Derivation, ownForest } from "../forest/derivation.ts";
import { checkForest, type Features, type Forest } from "../forest/forest.ts";
import type { RankOptions } from "../forest/k_best.ts";
import { LazyKBest } from "../forest/lazy_k_best.ts";
import { byName, isLargeModel, scaled, type Weights } from "../forest/weights.ts";
import { EdgeInference } from "../inference/edge_inference.ts";
import { exactSum } from "../inference/large_scores.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import type { Evaluation } from "../inference/evaluation.ts";
import type { LinearBleuOptions } from "../metric/linear_bleu.ts";
import { BestStrings } from "../select/best_strings.ts";
import { type Consensus, consensusAmong, type ConsensusOptions } from "../select/consensus.ts";
import { BaseDistribution, type CommonStatistic } from "./base.ts";
import { covarianceMatrix, MATRIX_OPTIONS, type MatrixOptions } from "./covariance.ts";
import * as measures from "./measures.ts";
import {
  DISTRIBUTION_OPTIONS,
  type DistributionOptions,
  type Quantity,
  ScoredForest,
} from "./scored_forest.ts";
import type { NamedMatrix } from "./named_matrix.ts";
import { expectedNgramCounts, ngramPosteriors } from "./ngrams.ts";
import { featureWeights, givenScores } from "./parameters.ts";
import { sampler } from "./sample.ts";

/** Which n-grams to list. */
export interface NgramOptions {
  /** Those of 1 to this many words. The default is 4. */
  readonly order?: number;
}

/** A number that `gradient` can differentiate, named after the method that returns it. */
export type Statistic =
  | CommonStatistic<Quantity, Distribution<unknown>>
  | { readonly logProb: Pick<Derivation, "edges"> | string }
  | { readonly risk: readonly string[] } & LinearBleuOptions
  | { readonly expectedNgramCount: string }
  | { readonly ngramPosterior: string };

const STATISTICS =
  '"logZ", "entropy", or an object with one of logProb, mean, variance, covariance, ' +
  "crossEntropy, klDivergence, risk, expectedNgramCount and ngramPosterior";

/**
 * P(d) ∝ exp(γ θ·Φ(d)) over the derivations of a forest. Make one with `distribution`. If that was
 * given a score for each edge, those scores are θ, and gradients are arrays like them.
 */
export class Distribution<Gradient = Features>
  extends BaseDistribution<Derivation, Quantity, Distribution<unknown>> {
  /** The derivations. */
  readonly forest: Forest;
  /** γ. */
  readonly scale: number;
  readonly #model: ScoredForest<Gradient>;
  readonly #given: Weights;
  #weights: Weights | undefined;

  /** @internal */
  constructor(model: ScoredForest<Gradient>, weights: Weights) {
    super(new EdgeInference(model.moments));
    this.#model = model;
    this.forest = model.moments.forest;
    this.#given = weights;
    if (!isLargeModel(weights)) this.#weights = Object.freeze({ ...weights });
    this.scale = model.scale;
  }

  /**
   * The weights, or none for edge scores. Of a large model, those that the forest does not use are
   * copied when first asked for.
   */
  get weights(): Weights {
    const { parameters } = this.#model;
    return this.#weights ??= Object.freeze({ ...this.#given, ...parameters.weighted().weights });
  }

  /** The natural logarithm of the sum of all derivations' weights. */
  override get logZ(): number {
    return super.logZ + scaled(this.#offset, this.scale);
  }

  /** Each edge's score, without γ. */
  edgeScores(): Float64Array {
    return this.#model.parameters.pushed?.given.slice() ?? this.#model.edgeScores();
  }

  /** Each edge's expected number of uses: its probability, if no derivation uses it twice. */
  edgePosteriors(): Float64Array {
    return this.#model.moments.edgePosterior.slice();
  }

  /** Each node's expected number of uses: its probability, if no derivation uses it twice. */
  nodePosteriors(): Float64Array {
    return this.#model.moments.nodePosterior;
  }

  /** The probability that each n-gram occurs at least once, likeliest first. Zeros are left out. */
  ngramPosteriors(options: NgramOptions = {}): Map<string, number> {
    warnOfOptions("Distribution.ngramPosteriors", options, { order: true });
    return ngramPosteriors(this.#model, options.order ?? BLEU_ORDER);
  }

  /** How often each n-gram occurs on average, commonest first. Zeros are left out. */
  expectedNgramCounts(options: NgramOptions = {}): Map<string, number> {
    warnOfOptions("Distribution.expectedNgramCounts", options, { order: true });
    return expectedNgramCounts(this.#model, options.order ?? BLEU_ORDER);
  }

  /** E[Φ]. */
  expectedFeatures(): Features {
    return byName(this.#model.moments.featureMeans(), this.forest.featureNames);
  }

  /** Cov(Φ, Φ). */
  featureCovariance(options: MatrixOptions = {}): NamedMatrix {
    warnOfOptions("Distribution.featureCovariance", options, MATRIX_OPTIONS);
    return covarianceMatrix(this.#model.moments, 1, options);
  }

  /** The second derivatives of log Z in θ, which are γ² Cov(Φ, Φ). */
  hessian(options: MatrixOptions = {}): NamedMatrix {
    warnOfOptions("Distribution.hessian", options, MATRIX_OPTIONS);
    return covarianceMatrix(this.#model.moments, this.scale ** 2, options);
  }

  /** The Hessian of log Z in θ times a direction, in one pass however many features there are. */
  hessianTimes(direction: Gradient): Gradient {
    const { moments, parameters } = this.#model;
    const slope = this.#model.slopes(moments.covariances(parameters.scoresAlong(direction)));
    return parameters.present(slope.map((entry) => this.scale ** 2 * entry));
  }

  /**
   * The log probability of a derivation, or of a translation, which sums over the derivations that
   * yield it. It is −∞ for a translation that the forest lacks.
   */
  logProb(outcome: Pick<Derivation, "edges"> | string): number {
    return this.measure({ logProb: outcome }).value;
  }

  /** The expected loss under linear BLEU (Li and Eisner, equation 9). For another, use `mean`. */
  risk(references: readonly string[], options: LinearBleuOptions = {}): number {
    warnOfOptions("Distribution.risk", options, { precisions: true });
    return measures.measureRisk(this.#model, references, options).value;
  }

  /**
   * A statistic with its derivatives in θ and γ, as in `gradient("entropy")` or
   * `gradient({ mean: "length" })`. A second distribution is held fixed.
   */
  gradient(statistic: Statistic): Omit<Evaluation, "gradient"> & { readonly gradient: Gradient } {
    const { value, gradient, forest }: measures.ForestMeasure = this.measure(statistic);
    const { vector, present, pushed } = this.#model.parameters;
    const slope = this.#model.slopes(gradient(), forest);
    // Li and Eisner's equation 16, without its division by γ.
    let scaleGradient = statistic === "logZ" && vector === pushed?.edgeScore ? this.#offset : 0;
    for (let id = 0; id < slope.length; id++) {
      if (vector[id] !== 0 && slope[id] !== 0) scaleGradient += vector[id] * slope[id];
      slope[id] *= this.scale;
    }
    return { value, gradient: present(slope), scaleGradient };
  }

  /** The k likeliest derivations, or all if there are fewer. A score is θ·Φ(d), without γ. */
  kBest(k: number, options: RankOptions = {}): Derivation[] {
    warnOfOptions("Distribution.kBest", options, { distinct: true });
    checkInteger(k, "k", 1);
    const ranking = new LazyKBest(
      this.forest,
      this.#model.edgeScores(),
      options?.distinct ?? false,
    );
    const given = this.#model.parameters.pushed?.given;
    return ranking.best(k).map((tree) => ranking.describe(tree)).map((found) =>
      given ? Object.assign(found, { score: exactSum(given, found.edges) }) : found
    );
  }

  /** Independent draws. The same seed, by default 1, gives the same ones. */
  samples(count: number, options: { readonly seed?: number } = {}): Derivation[] {
    warnOfOptions("Distribution.samples", options, { seed: true });
    const { seed = 1 } = options;
    checkInteger(count, "count", 0);
    checkInteger(seed, "seed", 0);
    const draw = sampler(this.#model.moments, this.edgeScores(), seededRandom(seed));
    return Array.from({ length: count }, draw);
  }

  /** The translation with the best BLEU against the expected counts (Pauls et al., section 4). */
  consensus(options: Pick<ConsensusOptions, "k"> = {}): Consensus {
    warnOfOptions("Distribution.consensus", options, { k: true });
    const { parameters, maxEdges } = this.#model;
    const { forest, weights } = parameters.weighted();
    return consensusAmong(new BestStrings(forest, weights), { k: options.k, maxEdges })(this.scale);
  }

  get #offset(): number {
    return Number(this.#model.parameters.pushed?.offset ?? 0);
  }

  /** @internal */
  protected readCosts(quantity: Quantity): Float64Array {
    return this.#model.tabulate(quantity);
  }

  /** @internal */
  protected checkComparable(q: Distribution<unknown>): void {
    check(q instanceof Distribution, "a Distribution", q);
    if (q.forest === this.forest) return;
    throw new InputError("expected a distribution over the same forest, found one over another");
  }

  /** @internal */
  protected measureOther(of: Statistic): measures.ForestMeasure {
    const model = this.#model;
    check(typeof of === "object" && of !== null, STATISTICS, of);
    if ("logProb" in of) {
      const outcome = of.logProb;
      if (typeof outcome === "string") return measures.measureTranslation(model, outcome);
      const isOurs = outcome?.edges !== undefined &&
        (ownForest(outcome) ?? this.forest) === this.forest;
      check(isOurs, "a translation, or a derivation of this forest", outcome);
      return this.measureStructure(checkDerivation(this.forest, outcome.edges, "edges"));
    }
    if ("risk" in of) return measures.measureRisk(model, of.risk, of);
    if ("expectedNgramCount" in of) return measures.measureNgramCount(model, of.expectedNgramCount);
    check("ngramPosterior" in of, STATISTICS, of);
    return measures.measureNgramPosterior(model, of.ngramPosterior);
  }
}

/**
 * The distribution that weights give to a forest's derivations.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { target: "a rhyme", features: { TM: -1 } })
 *   .edge("S", { target: "time", features: { LM: -1 } })
 *   .build();
 * const p = distribution(forest, { TM: 1, LM: 1 });
 * assert.equal(p.mean("length"), 1.5);
 * assert.deepEqual(p.gradient({ mean: "length" }).gradient, { TM: -0.25, LM: 0.25 });
 * ```
 */
export function distribution(
  forest: Forest,
  weights: Weights,
  options?: DistributionOptions,
): Distribution;
/**
 * The same from a score for each edge, such as a model of your own gives. −∞ forbids an edge.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder().edge("S").edge("S").edge("S").build();
 * const p = distribution(forest, Float64Array.of(1, 1, -Infinity));
 * assert.deepEqual(p.gradient("logZ").gradient, Float64Array.of(0.5, 0.5, 0));
 * ```
 */
export function distribution(
  forest: Forest,
  scores: Float64Array | Float32Array,
  options?: DistributionOptions,
): Distribution<Float64Array>;
export function distribution(
  forest: Forest,
  given: Weights | Float64Array | Float32Array,
  options: DistributionOptions = {},
): Distribution<unknown> {
  warnOfOptions("distribution", options, DISTRIBUTION_OPTIONS);
  checkForest(forest);
  return given instanceof Float64Array || given instanceof Float32Array
    ? new Distribution(new ScoredForest(forest, givenScores(forest, given), options), {})
    : new Distribution(new ScoredForest(forest, featureWeights(forest, given), options), given);
}
