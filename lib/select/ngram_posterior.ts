import type { Forest } from "../forest/forest.ts";
import { type NgramTableOptions, tabulateNgrams } from "../forest/ngram_table.ts";
import { LazyKBest } from "../forest/lazy_k_best.ts";
import { edgeScores, scoreRows, type SharedRows, sumRows } from "../forest/scores.ts";
import type { Weights } from "../forest/weights.ts";
import { insidePass, outsidePass, Workspace } from "../inference/passes.ts";

const work = new Workspace();

/** A forest's n-grams, tabulated once for any scale γ above 0. Slots are those of an NgramTable. */
export class NgramPosterior {
  readonly #forest: Forest;
  readonly #rows: SharedRows;
  readonly #edgeScore: Float64Array;
  readonly #slotCount: number;

  constructor(given: Forest, weights: Weights, options: NgramTableOptions) {
    const { forest, rows } = tabulateNgrams(given, options);
    this.#forest = forest;
    this.#rows = rows;
    this.#edgeScore = edgeScores(forest, weights);
    this.#slotCount = options.order + options.index.size;
  }

  expectedCounts(scale: number): Float64Array {
    const { arrays, edgeCount } = this.#forest;
    const { edgeScore } = work.fit(arrays);
    for (let edge = 0; edge < edgeCount; edge++) edgeScore[edge] = scale * this.#edgeScore[edge];
    insidePass(arrays, work);
    outsidePass(arrays, work);
    const counts = new Float64Array(this.#slotCount);
    sumRows(this.#rows, work.edgePosterior, counts);
    return counts;
  }

  /**
   * The string of the derivation with the most gain from its n-grams, plus `modelWeight` times its
   * score. A derivation of weight zero is never chosen.
   */
  best(slotGains: Float64Array, modelWeight: number): string {
    const forest = this.#forest;
    const { edgeScore: gains } = work.fit(forest.arrays);
    scoreRows(this.#rows, slotGains, gains);
    for (let edge = 0; edge < forest.edgeCount; edge++) {
      const score = this.#edgeScore[edge];
      gains[edge] += score === -Infinity ? score : modelWeight * score;
    }
    return new LazyKBest(forest, gains, false).trees.text(forest.root);
  }
}
