import { arityOf, forEachFeature, type Forest, tailOf } from "../forest/forest.ts";
import { sumFeatures } from "../forest/scores.ts";
import {
  addSurprisals,
  findCovariances,
  findMeans,
  insidePass,
  outsidePass,
  Workspace,
} from "./passes.ts";

/** Writes γ θ·Φ(e) for each edge. */
type WriteScores = (edgeScore: Float64Array) => void;

// All distributions share one workspace, since fresh memory costs more than a pass over it.
const work = new Workspace();
/** The scores that it is normalised for. */
let loaded: WriteScores | undefined;
/** The quantity whose means it holds. */
let averaged: Float64Array | undefined;

/** One forest under fixed weights, and the moments of quantities that add up over its edges. */
export class Moments {
  readonly forest: Forest;
  readonly logZ: number;
  readonly #writeScores: WriteScores;
  #edgeScore: Float64Array | undefined;
  #edgeShare: Float64Array | undefined;
  #edgePosterior: Float64Array | undefined;

  constructor(forest: Forest, writeScores: WriteScores) {
    this.forest = forest;
    this.#writeScores = writeScores;
    this.logZ = this.#work.logInside[forest.root];
  }

  /** γ θ·Φ(e). */
  get edgeScore(): Float64Array {
    return this.#edgeScore ??= this.#work.edgeScore.slice(0, this.forest.edgeCount);
  }

  /** P(e | its head). */
  get edgeShare(): Float64Array {
    return this.#edgeShare ??= this.#work.edgeShare.slice(0, this.forest.edgeCount);
  }

  get edgePosterior(): Float64Array {
    return this.#edgePosterior ??= this.posteriors().slice();
  }

  get nodePosterior(): Float64Array {
    return this.#withPosteriors().nodePosterior.slice(0, this.forest.nodeCount);
  }

  get #work(): Workspace {
    if (loaded === this.#writeScores) return work;
    const { arrays } = this.forest;
    loaded = averaged = undefined;
    this.#writeScores(work.fit(arrays).edgeScore);
    insidePass(arrays, work);
    loaded = this.#writeScores;
    return work;
  }

  #withPosteriors(): Workspace {
    outsidePass(this.forest.arrays, this.#work);
    return work;
  }

  /** E[c(e)], as a view that the next call may overwrite. */
  posteriors(): Float64Array {
    return this.#withPosteriors().edgePosterior.subarray(0, this.forest.edgeCount);
  }

  /**
   * Cov(r, c(e)), which is the gradient of E[r] in the scores, as such a view. A quantity that
   * `isUnchanged` since `mean` saw it may be spared a pass.
   */
  covariances(quantity: Float64Array, isUnchanged: boolean = false): Float64Array {
    this.#findCovariances(quantity, isUnchanged);
    return this.#work.edgeCovariance.subarray(0, this.forest.edgeCount);
  }

  mean(quantity: Float64Array): number {
    const mean = findMeans(this.forest.arrays, this.#work, quantity);
    averaged = quantity;
    return mean;
  }

  covariance(first: Float64Array, second: Float64Array): number {
    const other = this.#deviations(second);
    return this.mean(this.#deviations(first).map((deviation, edge) => deviation * other[edge]));
  }

  /** E[Φ], in the order of the forest's feature names. */
  featureMeans(): Float64Array {
    return this.#sumFeatures(this.posteriors());
  }

  /** Cov(r, Φ), which is the gradient of E[r] in γθ. */
  featureCovariances(quantity: Float64Array): Float64Array {
    return this.#sumFeatures(this.covariances(quantity));
  }

  /**
   * The gradient of Cov(r, s) in the scores, a third cumulant. It too is a covariance, of the
   * deviations' product plus each deviation times how far the edge's head moves the other's mean.
   */
  covarianceSlopes(first: Float64Array, second: Float64Array): Float64Array {
    const [r, s] = [first, second].map((quantity) => this.#deviations(quantity));
    const [rShift, sShift] = [first, second].map((quantity) => this.#headShifts(quantity));
    return this.covariances(
      r.map((_, edge) => r[edge] * s[edge] + r[edge] * sShift[edge] + s[edge] * rShift[edge]),
    );
  }

  /** −log P(e | its head), which sums to −log P(d) over a derivation. */
  surprisals(): Float64Array {
    const surprisal = new Float64Array(this.forest.edgeCount);
    addSurprisals(this.forest.arrays, this.#work, 1, surprisal);
    return surprisal;
  }

  /** One feature as a quantity. It is 0 on an edge that is never used, where it may be infinite. */
  featureValues(feature: number): Float64Array {
    const values = new Float64Array(this.forest.edgeCount);
    let edge = 0;
    const visit = (id: number, value: number): void => {
      if (id === feature) values[edge] = value;
    };
    for (; edge < values.length; edge++) {
      if (this.edgePosterior[edge] > 0) forEachFeature(this.forest.arrays, edge, visit);
    }
    return values;
  }

  /** Marks the edges of the derivations whose weight is above zero, by however little. */
  support(): Uint8Array {
    const { arrays, edgeCount, nodeCount, root } = this.forest;
    const { logInside } = this.#work;
    const isUsed = new Uint8Array(edgeCount);
    const isReached = new Uint8Array(nodeCount).fill(1, root);
    for (let node = root; node >= 0; node--) {
      if (!isReached[node]) continue;
      for (let edge = arrays.firstEdge[node]; edge < arrays.firstEdge[node + 1]; edge++) {
        const arity = arityOf(arrays, edge);
        let total = this.edgeScore[edge];
        for (let k = 0; k < arity; k++) total += logInside[tailOf(arrays, edge, k)];
        if (total === -Infinity) continue;
        isUsed[edge] = 1;
        for (let k = 0; k < arity; k++) isReached[tailOf(arrays, edge, k)] = 1;
      }
    }
    return isUsed;
  }

  /**
   * How far the choice of each edge moves E[r] from its head's mean. These are uncorrelated and sum
   * to r − E[r], so a variance is a sum of their squares, free of the cancellation in E[r²] − E[r]².
   */
  #deviations(quantity: Float64Array): Float64Array {
    this.mean(quantity);
    const { edgeMean, nodeMean } = this.#work;
    return this.#mapEdges((edge, head) => edgeMean[edge] - nodeMean[head]);
  }

  /** For each edge, E[r | its head is used] − E[r]. */
  #headShifts(quantity: Float64Array): Float64Array {
    this.#findCovariances(quantity);
    const { nodeCovariance, nodePosterior } = this.#work;
    return this.#mapEdges((_, head) =>
      nodePosterior[head] > 0 ? nodeCovariance[head] / nodePosterior[head] : 0
    );
  }

  #mapEdges(valueOf: (edge: number, head: number) => number): Float64Array {
    const { firstEdge } = this.forest.arrays;
    const values = new Float64Array(this.forest.edgeCount);
    for (let head = 0, edge = 0; head < this.forest.nodeCount; head++) {
      for (; edge < firstEdge[head + 1]; edge++) values[edge] = valueOf(edge, head);
    }
    return values;
  }

  #findCovariances(quantity: Float64Array, isUnchanged: boolean = false): void {
    const workspace = this.#work;
    if (!isUnchanged || averaged !== quantity) this.mean(quantity);
    // The pass may recentre the means.
    averaged = undefined;
    findCovariances(this.forest.arrays, workspace);
  }

  #sumFeatures(edgeWeight: Float64Array): Float64Array {
    const sums = new Float64Array(this.forest.featureNames.length);
    sumFeatures(this.forest.arrays, edgeWeight, sums);
    return sums;
  }
}
