import { check } from "../base/check.ts";
import type { Inference, Measured } from "../inference/inference.ts";

/** What every distribution's `gradient` can differentiate, named after the method that returns it. */
export type CommonStatistic<Costs, Other> =
  | "logZ"
  | "entropy"
  | { readonly mean: Costs }
  | { readonly variance: Costs }
  | { readonly covariance: readonly [Costs, Costs] }
  | { readonly crossEntropy: Other }
  | { readonly klDivergence: Other };

/**
 * What the distributions of forests and of shapes have in common. A structure's probability is in
 * proportion to the exponential of the sum of its parts' scores. Costs add up over parts too.
 */
export abstract class BaseDistribution<Structure, Costs, Other> {
  readonly #inference: Inference;

  /** @internal */
  constructor(inference: Inference) {
    this.#inference = inference;
  }

  /** The natural logarithm of the sum of all structures' weights. */
  get logZ(): number {
    return this.#inference.logZ();
  }

  /** The likeliest structure. */
  best(): Structure {
    return this.kBest(1)[0];
  }

  /** The k likeliest structures, best first, or all that are allowed if there are fewer. */
  abstract kBest(k: number): Structure[];

  /** The entropy, in nats (Li and Eisner, equation 5). */
  entropy(): number {
    return this.measure("entropy").value;
  }

  /** H(p, q) in nats, for a distribution q over the same structures (Li and Eisner, equation 6). */
  crossEntropy(q: Other): number {
    return this.measure({ crossEntropy: q }).value;
  }

  /** KL(p ‖ q) in nats, for a distribution q over the same structures. */
  klDivergence(q: Other): number {
    return this.measure({ klDivergence: q }).value;
  }

  /** The expected cost of a structure. */
  mean(costs: Costs): number {
    return this.measure({ mean: costs }).value;
  }

  /** The variance of a structure's cost. */
  variance(costs: Costs): number {
    return this.measure({ variance: costs }).value;
  }

  /** The covariance of two costs. */
  covariance(first: Costs, second: Costs): number {
    return this.measure({ covariance: [first, second] }).value;
  }

  /** @internal A finite number for each part. Errors call the costs `argument`. */
  protected abstract readCosts(costs: Costs, argument: string): Float64Array;

  /** @internal Throws unless q is a distribution over the same structures. */
  protected abstract checkComparable(q: Other): void;

  /** @internal A statistic that is not common to all distributions. */
  protected abstract measureOther(statistic: unknown): Measured;

  /** @internal The log probability of the structure with these parts. */
  protected measureStructure(parts: readonly number[]): Measured {
    const gradient = (): Float64Array => {
      const counts = this.#inference.marginals().map((marginal) => 0 - marginal);
      for (const part of parts) counts[part]++;
      return counts;
    };
    return { value: Math.min(0, this.#inference.logProb(parts)), gradient };
  }

  /** @internal */
  protected measure(statistic: unknown): Measured {
    const [of, inference] = [statistic as CommonStatistic<Costs, Other>, this.#inference];
    if (of === "logZ") return { value: this.logZ, gradient: () => inference.marginals() };
    if (of === "entropy") return inference.entropy();
    if (typeof of !== "object" || of === null) return this.measureOther(of);
    if ("mean" in of) return inference.mean(this.readCosts(of.mean, "costs"));
    if ("variance" in of) {
      const costs = this.readCosts(of.variance, "costs");
      return inference.covariance(costs, costs);
    }
    if ("covariance" in of) {
      const pair = of.covariance;
      check(Array.isArray(pair) && pair.length === 2, "{ covariance: [first, second] }", pair);
      return inference.covariance(
        this.readCosts(pair[0], "first"),
        this.readCosts(pair[1], "second"),
      );
    }
    if ("crossEntropy" in of) return inference.crossEntropy(this.#inferenceOf(of.crossEntropy));
    if ("klDivergence" in of) return inference.klDivergence(this.#inferenceOf(of.klDivergence));
    return this.measureOther(of);
  }

  #inferenceOf(q: Other): Inference {
    this.checkComparable(q);
    return (q as unknown as this).#inference;
  }
}
