import { check, checkInteger } from "../base/check.ts";
import { MAX_EDGES } from "../forest/draft.ts";
import type { Forest } from "../forest/forest.ts";
import { nodeBoundaries, splitNodes } from "../forest/locality.ts";
import { type EdgeQuantity, tabulateQuantity } from "../forest/quantity.ts";
import { edgeLengths } from "../forest/scores.ts";
import { LARGE_SCORE } from "../inference/large_scores.ts";
import { Moments } from "../inference/moments.ts";
import { placeOfFeature } from "./named_matrix.ts";
import { givenScores, type Parameters, type SplitForest } from "./parameters.ts";

/** Options of `distribution`. */
export interface DistributionOptions {
  /** γ, which multiplies every score. The default is 1, and 0 makes all derivations as likely. */
  readonly scale?: number;
  /** The most edges in a forest whose nodes are split to make its n-grams local. */
  readonly maxEdges?: number;
}

export const DISTRIBUTION_OPTIONS = { scale: true, maxEdges: true } as const;

/** Something that adds up over a derivation: its words, one feature, or a number on each edge. */
export type Quantity = "length" | { readonly feature: string } | EdgeQuantity;

/** A model of one forest, and of the same derivations with their nodes split. */
export class ScoredForest<Gradient = unknown> {
  readonly parameters: Parameters<Gradient>;
  readonly scale: number;
  readonly maxEdges: number;
  readonly moments: Moments;
  readonly #byOrder = new Map<number, Moments>();
  readonly #splits = new Map<Forest, SplitForest>();

  constructor(forest: Forest, parameters: Parameters<Gradient>, options: DistributionOptions) {
    check(typeof options === "object" && options !== null, "options such as { scale: 2 }", options);
    const { scale = 1, maxEdges = MAX_EDGES } = options;
    check(Number.isFinite(scale) && scale >= 0, "a finite scale of at least 0", scale);
    checkInteger(maxEdges, "maxEdges", 1);
    this.parameters = parameters;
    this.scale = scale;
    this.maxEdges = maxEdges;
    this.moments = this.#over({ forest });
    if (parameters.pushed || Math.abs(this.moments.logZ) < LARGE_SCORE) return;
    // Features may hold masks too, which are looked for only once log Z shows them.
    const edgeScore = this.edgeScores();
    if (!edgeScore.every((score) => score < Infinity)) return;
    const { pushed, writeScores } = givenScores(forest, edgeScore);
    if (pushed === undefined) return;
    this.parameters = { ...parameters, pushed, writeScores };
    this.moments = this.#over({ forest });
  }

  /** The same distribution, on a forest whose n-grams of up to `order` words are local to edges. */
  local(order: number): Moments {
    let moments = this.#byOrder.get(order);
    if (moments === undefined) {
      checkInteger(order, "order", 1);
      const { forest } = this.moments;
      moments = nodeBoundaries(forest, order)
        ? this.moments
        : this.#over(splitNodes(forest, order, this.maxEdges));
      this.#byOrder.set(order, moments);
    }
    return moments;
  }

  /** Each edge's score, without γ. */
  edgeScores(): Float64Array {
    const { forest } = this.moments;
    const edgeScore = new Float64Array(forest.edgeCount);
    this.parameters.writeScores({ forest }, 1, edgeScore);
    return edgeScore;
  }

  /** From a gradient in the scores of the edges of this forest, or of a split one, to one in γθ. */
  slopes(edgeSlope: Float64Array, forest: Forest = this.moments.forest): Float64Array {
    return this.parameters.slopes(this.#splits.get(forest)!, edgeSlope);
  }

  tabulate(quantity: Quantity): Float64Array {
    const { forest } = this.moments;
    if (typeof quantity === "string") {
      const expected = '"length", { feature: name }, or a number for each edge';
      check(quantity === "length", expected, quantity);
      return edgeLengths(forest);
    }
    return typeof quantity === "object" && quantity !== null && "feature" in quantity
      ? this.moments.featureValues(placeOfFeature(quantity.feature, forest.featureNames))
      : tabulateQuantity(forest, quantity);
  }

  #over(split: SplitForest): Moments {
    this.#splits.set(split.forest, split);
    const { parameters, scale } = this;
    return new Moments(split.forest, (into) => parameters.writeScores(split, scale, into));
  }
}
