// A forest's edges scored by their named features, and by hashed ones that are known by their slots.
import type { Forest } from "../forest/forest.ts";
import { scoreEdges, sumFeatures } from "../forest/scores.ts";
import type { AdaptiveWeights } from "../optimize/adaptive_steps.ts";
import { Vocabulary } from "../text/vocabulary.ts";

/** Edge e's features are `slots` from `firstSlot[e]` up to `firstSlot[e + 1]`. */
export interface EdgeSlots {
  readonly firstSlot: Int32Array;
  readonly slots: Int32Array;
}

/** An edge that moves the objective by less than this many words is not worth its cache misses. */
const NEGLIGIBLE = 1e-5;

export class HashedModel {
  readonly #names: Vocabulary;
  readonly #tuned: ReadonlySet<string>;

  /** `dense` has the weights of `names`, of which only the `tuned` get a gradient. */
  constructor(
    readonly dense: AdaptiveWeights,
    readonly hashed: AdaptiveWeights,
    { names, tuned }: { readonly names: readonly string[]; readonly tuned: readonly string[] },
  ) {
    this.#names = new Vocabulary(names);
    this.#tuned = new Set(tuned);
  }

  denseWeights(names: readonly string[]): Float64Array {
    const ids = names.map((name) => this.#names.find(name));
    return Float64Array.from(ids, (id) => id < 0 ? 0 : this.dense.get(id));
  }

  addDenseGradient(names: readonly string[], gradient: Float64Array): void {
    names.forEach((name, i) => {
      if (this.#tuned.has(name)) this.dense.addGradient(this.#names.find(name), gradient[i]);
    });
  }

  score(forest: Forest, { firstSlot, slots }: EdgeSlots, edgeScore: Float64Array): void {
    const { hashed } = this;
    scoreEdges(forest.arrays, this.denseWeights(forest.featureNames), edgeScore);
    for (let edge = 0, i = 0; edge < forest.edgeCount; edge++) {
      let sum = 0;
      for (const end = firstSlot[edge + 1]; i < end; i++) sum += hashed.get(slots[i]);
      edgeScore[edge] += sum;
    }
  }

  /** Carries the derivatives in the edges' scores back to the weights. */
  addGradient(forest: Forest, { firstSlot, slots }: EdgeSlots, edgeSlope: Float64Array): void {
    const { hashed } = this;
    for (let edge = 0; edge < forest.edgeCount; edge++) {
      const slope = edgeSlope[edge];
      if (Math.abs(slope) < NEGLIGIBLE) continue;
      for (let i = firstSlot[edge]; i < firstSlot[edge + 1]; i++) {
        hashed.addGradient(slots[i], slope);
      }
    }
    const sums = new Float64Array(forest.featureNames.length);
    sumFeatures(forest.arrays, edgeSlope, sums);
    this.addDenseGradient(forest.featureNames, sums);
  }
}
