// What one example adds to an objective. Each is a function of the scores, so its derivatives are
// found for each part and then summed against the features.
import { check } from "../base/check.ts";
import { addScaled } from "../base/vector.ts";
import type { StructureDistribution } from "../structure/distribution.ts";
import type { CompiledExample, LinearShape } from "../model/compiled.ts";
import { type Arrays, tabulate, within } from "../model/example.ts";
import { centreOffsets, GuardedShape, hasLargeOffset, isPartlyLabelled } from "./large_offsets.ts";
import type { ExampleFunction } from "./own_function.ts";
import type { Pairs } from "../model/part_features.ts";

export type Criterion =
  /** log Σ exp(score + margin × cost), less the logarithm of the right structures' weight. */
  | { readonly kind: "likelihood"; readonly margin: number }
  | { readonly kind: "cost" }
  | { readonly kind: "entropy" }
  /** The logarithm of the right structures' weight. Its gradient is EM's expected counts. */
  | { readonly kind: "evidence" }
  /** The same counts with the features squared. */
  | { readonly kind: "use" }
  | { readonly kind: "own"; readonly evaluate: ExampleFunction };

/** Where to evaluate. With a direction, the sums are the Hessian times it, and not the gradient. */
export interface Query {
  readonly weights: Float64Array;
  readonly direction: Float64Array | undefined;
  readonly sums: Float64Array;
}

function add(sums: Arrays, factor: number, terms: Arrays): Arrays {
  for (const name in terms) addScaled(sums[name], factor, terms[name]);
  return sums;
}

export class Learner {
  readonly #example: CompiledExample;
  readonly #free: GuardedShape;
  /** The structures that the label allows, which are all of them if there is none. */
  readonly #right: GuardedShape;
  /** How far centring has lowered every structure's score. */
  readonly #shift: number;
  readonly #hasLargeOffset: boolean;

  constructor(given: CompiledExample, pairs: Pairs) {
    const { example, shift } = centreOffsets(given);
    this.#shift = shift;
    this.#hasLargeOffset = [example, example.observed].some((one) => one && hasLargeOffset(one));
    this.#example = example;
    this.#free = new GuardedShape(example, pairs);
    this.#right = example.observed ? new GuardedShape(example.observed, pairs) : this.#free;
  }

  /** Adds to the query's sums, and returns the value, which a query with a direction does not need. */
  apply(criterion: Criterion, query: Query): number {
    return within(`examples[${this.#example.index}]`, () => {
      if (criterion.kind === "likelihood") return this.#likelihood(criterion.margin, query);
      if (criterion.kind === "cost") return this.#cost(query);
      if (criterion.kind === "entropy") return this.#entropy(query);
      if (criterion.kind === "own") return this.#own(criterion.evaluate, query);
      const counts = this.#right.zeros();
      // Only the counts are wanted of "use", and a whole label's counts need no scores.
      const isCounted = criterion.kind === "use" && this.#example.label !== undefined;
      const value = this.#evidence(query, 1, counts, isCounted ? counts : undefined);
      if (criterion.kind === "use") this.#right.pullBackSquares(counts, query.sums);
      else this.#right.pullBack(counts, query.sums);
      return value + this.#shift;
    });
  }

  #likelihood(margin: number, query: Query): number {
    const [free, right] = [this.#free, this.#right];
    const scores = free.scores(query.weights);
    const p = free.shape.distribution(
      margin === 0 ? scores : add(add(free.zeros(), 1, scores), margin, this.#costs()),
    );
    const masses = this.#slopesOfLogZ(free, p, query);
    const rightMasses = right === free ? masses : right.zeros();
    const evidence = this.#evidence(query, -1, rightMasses, right === free ? scores : undefined);
    free.pullBack(masses, query.sums);
    if (right !== free) right.pullBack(rightMasses, query.sums);
    if (!this.#hasLargeOffset) return p.logZ - evidence;
    // Both terms may be huge, so their difference is found directly where that is possible.
    const { label } = this.#example;
    const costs = margin === 0 ? {} : this.#costs();
    if (label !== undefined) {
      const spent = Object.keys(costs).flatMap((name) =>
        Array.from(label[name], (part) => costs[name][part])
      );
      return spent.reduce((sum, cost) => sum + margin * cost, -p.logProbOfParts(label));
    }
    if (right === free || isPartlyLabelled(this.#example)) {
      const q = right.distribution(query.weights);
      return q.klDivergence(p) + margin * q.mean(costs);
    }
    free.checkLogWeight(p.logZ);
    right.checkLogWeight(evidence);
    return p.logZ - evidence;
  }

  /** Returns the right structures' log weight, and adds `factor` times its slopes to `masses`. */
  #evidence(
    query: Query,
    factor: number,
    masses: Arrays,
    scores: Arrays = this.#right.scores(query.weights),
  ): number {
    const { label, observed } = this.#example;
    if (label === undefined) {
      const distribution = (): StructureDistribution => this.#right.shape.distribution(scores);
      const p = observed ? within("its label", distribution) : distribution();
      add(masses, factor, this.#slopesOfLogZ(this.#right, p, query));
      return p.logZ;
    }
    let score = 0;
    for (const name in label) {
      for (const part of label[name]) {
        score += scores[name][part];
        if (query.direction === undefined) masses[name][part] += factor;
      }
    }
    return score;
  }

  #slopesOfLogZ(linear: LinearShape, p: StructureDistribution, { direction }: Query): Arrays {
    return direction ? p.hessianTimes(linear.project(direction)) : p.marginals();
  }

  /** The gradient of E[cost] is Cov(cost, Φ), so along v it changes as Cov(cost, Φv) does. */
  #cost({ weights, direction, sums }: Query): number {
    const costs = this.#costs();
    const { value, gradient } = this.#free.distribution(weights).gradient(
      direction ? { covariance: [costs, this.#free.project(direction)] } : { mean: costs },
    );
    this.#free.pullBack(gradient, sums);
    return value;
  }

  /** The gradient of entropy is −Cov(score, Φ), and along v the score itself moves by Φv. */
  #entropy({ weights, direction, sums }: Query): number {
    const scores = this.#free.scores(weights);
    const p = this.#free.shape.distribution(scores);
    if (direction === undefined) {
      const { value, gradient } = p.gradient("entropy");
      this.#free.pullBack(gradient, sums);
      return value;
    }
    const move = this.#free.project(direction);
    const masses = add(this.#free.zeros(), -1, p.gradient({ covariance: [scores, move] }).gradient);
    this.#free.pullBack(add(masses, -1, p.hessianTimes(move)), sums);
    return 0;
  }

  #own(evaluate: ExampleFunction, { weights, sums }: Query): number {
    const { index, value: label, costs } = this.#example;
    const known = { index, label, costs: label === undefined ? costs : this.#costs() };
    const found = evaluate(this.#free.distribution(weights), known);
    check(Number.isFinite(found?.value), "{ value, gradient } with a finite value", found?.value);
    const slopes = tabulate(this.#free.shape, "gradient", found.gradient as Arrays);
    this.#free.pullBack({ ...this.#free.zeros(), ...slopes }, sums);
    return found.value;
  }

  /** The Hamming loss is made afresh, since it would take more memory than the label. */
  #costs(): Arrays {
    const { costs, label } = this.#example;
    if (costs !== undefined) return costs;
    const [[name, wrong]] = Object.entries(this.#free.zeros());
    wrong.fill(1);
    for (const part of label![name]) wrong[part] = 0;
    return { [name]: wrong };
  }
}
