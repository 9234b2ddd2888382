import type { Forest } from "../forest/forest.ts";
import { forEachFeature } from "../forest/forest.ts";
import { scoreEdges, sumFeatures } from "../forest/scores.ts";
import {
  addSurprisals,
  findCovariances,
  findMeans,
  findPosteriors,
  normalise,
  Workspace,
} from "./passes.ts";

/** One forest, normalised once, and the means and covariances of quantities on its edges. */
export class Moments {
  readonly forest: Forest;
  readonly logZ: number;
  readonly edgePosterior: Float64Array;
  readonly nodePosterior: Float64Array;
  readonly #work: Workspace;

  constructor(forest: Forest, weights: Float64Array, scale: number) {
    const { arrays } = forest;
    const work = this.#work = new Workspace().fit(arrays);
    this.forest = forest;
    scoreEdges(arrays, weights.map((weight) => scale * weight), work.edgeScore);
    this.logZ = normalise(arrays, work);
    findPosteriors(arrays, work);
    this.edgePosterior = work.edgeMass.slice(0, forest.edgeCount);
    this.nodePosterior = work.nodePosterior.slice(0, forest.nodeCount);
  }

  mean(quantity: Float64Array): number {
    return findMeans(this.forest.arrays, this.#work, quantity);
  }

  /** Cov(r, c(e)) for each edge, in an array that the next call reuses. */
  edgeCovariances(quantity: Float64Array): Float64Array {
    this.mean(quantity);
    findCovariances(this.forest.arrays, this.#work);
    return this.#work.edgeMass;
  }

  /** −log P(e | its head), which sums to −log P(d) over a derivation. */
  surprisals(): Float64Array {
    const surprisal = new Float64Array(this.forest.edgeCount);
    addSurprisals(this.forest.arrays, this.#work, 1, surprisal);
    return surprisal;
  }

  sumFeatures(edgeMass: Float64Array): Float64Array {
    const sums = new Float64Array(this.forest.featureNames.length);
    sumFeatures(this.forest.arrays, edgeMass, sums);
    return sums;
  }

  featureCovariance(ids: readonly number[]): Float64Array {
    const values = new Float64Array(ids.length ** 2);
    ids.forEach((id, row) => {
      const quantity = this.edgePosterior.map((posterior, edge) => {
        let found = 0;
        forEachFeature(this.forest.arrays, edge, (other, value) => {
          if (other === id && posterior > 0) found = value;
        });
        return found;
      });
      const sums = this.sumFeatures(this.edgeCovariances(quantity));
      ids.forEach((other, column) => values[row * ids.length + column] = sums[other]);
    });
    return values;
  }
}
