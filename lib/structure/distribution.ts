import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { seededRandom } from "../base/random.ts";
import { BaseDistribution, type CommonStatistic } from "../distribution/base.ts";
import type { JoinedScores, Measured } from "../inference/inference.ts";
import { exactSum } from "../inference/large_scores.ts";
import { PartInference } from "../inference/part_inference.ts";
import type { DescribedShape } from "./described_shape.ts";
import type { ShapeSpec } from "./description.ts";
import type { Dimensions, PerPart, Scores } from "./parts.ts";

/** One structure. */
export interface Scored<Value> {
  /** Its tags, heads, spans or the like. */
  readonly value: Value;
  /** The sum of its parts' scores. Less `logZ`, that is its log probability. */
  readonly score: number;
}

/** A number that `gradient` can differentiate, named after the method that returns it. */
export type StructureStatistic<Name extends string, Value> =
  | CommonStatistic<Scores<Name>, StructureDistribution<Name, Value>>
  | { readonly logProb: Value };

const STATISTICS = '"logZ", "entropy", or an object with one of logProb, mean, variance, ' +
  "covariance, crossEntropy and klDivergence";

/**
 * A distribution over the structures of a shape, from its `distribution` method. Costs and
 * directions are shaped like the scores, and an array that is left out of them is all zeros.
 */
export class StructureDistribution<Name extends string = string, Value = unknown>
  extends BaseDistribution<Scored<Value>, Scores<Name>, StructureDistribution<Name, Value>> {
  /** The axes of each array of scores. */
  readonly dimensions: Dimensions<Name>;
  readonly #shape: DescribedShape<Name, Value>;
  readonly #scores: Float64Array;
  readonly #inference: PartInference;

  /** @internal */
  constructor(shape: DescribedShape<Name, Value>, { scores, bound }: JoinedScores) {
    const inference = new PartInference(shape, scores, bound);
    super(inference);
    this.dimensions = shape.parts.dimensions;
    this.#shape = shape;
    this.#scores = scores;
    this.#inference = inference;
  }

  /** Its shape's kind and size. */
  get spec(): ShapeSpec {
    return this.#shape.spec;
  }

  /** A copy of the scores. */
  scores(): PerPart<Name> {
    return this.#shape.parts.split(this.#scores.slice());
  }

  /** Each part's expected number of uses, which is the gradient of `logZ`. */
  marginals(): PerPart<Name> {
    return this.#shape.parts.split(this.#inference.marginals());
  }

  /** The k likeliest structures, best first, or all that are allowed if there are fewer. */
  kBest(k: number): Scored<Value>[] {
    checkInteger(k, "k", 1);
    return this.#inference.kBest(k).map((parts) => this.#describe(parts));
  }

  /** @internal How often the best structure uses each part. */
  bestParts(): PerPart<Name> {
    return this.#shape.parts.tally(this.#inference.kBest(1)[0]);
  }

  /** Independent draws. The same seed, by default 1, gives the same ones. */
  samples(count: number, options: { readonly seed?: number } = {}): Scored<Value>[] {
    checkOptions("samples", options, { seed: true });
    check(options instanceof Object, "options as { seed }", options);
    const { seed = 1 } = options;
    checkInteger(count, "count", 0);
    checkInteger(seed, "seed", 0);
    const draw = this.#inference.sampler(seededRandom(seed));
    return Array.from({ length: count }, () => this.#describe(draw()));
  }

  /** The sum of the scores of a structure's parts. */
  score(value: Value): number {
    return exactSum(this.#scores, this.#shape.encode(value));
  }

  /** log P(value), which is −∞ if one of its parts is forbidden. */
  logProb(value: Value): number {
    return this.measureStructure(this.#shape.encode(value)).value;
  }

  /** @internal The same for a structure that is given as its parts' indices in each array. */
  logProbOfParts(indices: Scores<Name>): number {
    return this.#inference.logProb(this.#shape.parts.numbers(indices));
  }

  /** The Hessian of `logZ` times a direction: how fast the marginals move as the scores go so. */
  hessianTimes(direction: Scores<Name>): PerPart<Name> {
    const { gradient } = this.#inference.mean(this.readCosts(direction, "direction"));
    return this.#shape.parts.split(gradient());
  }

  /**
   * A statistic with its gradient in the scores, as in `gradient("entropy")` or
   * `gradient({ mean: costs })`. Costs and a second distribution are held fixed.
   */
  gradient(statistic: StructureStatistic<Name, Value>): { value: number; gradient: PerPart<Name> } {
    check(
      typeof statistic === "string" || Object.keys(statistic ?? 0).length === 1,
      STATISTICS,
      statistic,
    );
    const { value, gradient } = this.measure(statistic);
    return { value, gradient: this.#shape.parts.split(gradient()) };
  }

  /** @internal */
  protected readCosts(costs: Scores<Name>, argument: string): Float64Array {
    check(costs !== undefined, `${argument} shaped like the scores`, costs);
    const { parts } = this.#shape;
    const isIdle = (part: number): boolean =>
      this.#scores[part] === -Infinity || !this.#shape.usesPart(part);
    const values = parts.join(parts.check(costs, argument, () => []));
    parts.checkRange(values, argument, { least: -Number.MAX_VALUE, isIdle });
    return values;
  }

  /** @internal */
  protected checkComparable(q: StructureDistribution<Name, Value>): void {
    check(q instanceof StructureDistribution, "q to be a distribution of the same shape", q);
    if (this.#shape.isSameAs(q.#shape)) return;
    throw new InputError("expected q to be a distribution of the same shape, found another shape");
  }

  /** @internal */
  protected measureOther(of: StructureStatistic<Name, Value>): Measured {
    check(typeof of === "object", STATISTICS, of);
    check("logProb" in of, STATISTICS, Object.keys(of)[0]);
    return this.measureStructure(this.#shape.encode(of.logProb));
  }

  #describe(parts: number[]): Scored<Value> {
    return { value: this.#shape.decode(parts), score: exactSum(this.#scores, parts) };
  }
}
