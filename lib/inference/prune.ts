import { check } from "../base/check.ts";
import { MaxHeap } from "../base/heap.ts";
import { IntList } from "../base/lists.ts";
import { warnOfOptions } from "../base/options.ts";
import { EdgeList } from "../forest/draft.ts";
import { arityOf, checkForest, type Forest, tailOf } from "../forest/forest.ts";
import { endEdgeLike, repack } from "../forest/redraft.ts";
import { scoreEdges } from "../forest/scores.ts";
import { viterbi } from "../forest/viterbi.ts";
import { type Weights, weightsFor } from "../forest/weights.ts";
import { insidePass, outsidePass, Workspace } from "./passes.ts";

/** How much `pruneForest` keeps. Give one limit, or both to meet both. */
export interface PruneOptions {
  /** Keeps the edges whose posterior is at least this. */
  readonly posterior?: number;
  /** Keeps the likeliest edges, at most this many for each edge of the best derivation. */
  readonly density?: number;
}

const NONE = -1;
const work = new Workspace();

/** For each node, the likeliest edge that has it as a tail. */
function likeliestParents(forest: Forest, posterior: Float64Array): Int32Array {
  const { arrays, nodeCount, edgeCount } = forest;
  const parent = new Int32Array(nodeCount).fill(NONE);
  for (let edge = 0; edge < edgeCount; edge++) {
    for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) {
      const tail = tailOf(arrays, edge, k);
      if (parent[tail] === NONE || posterior[edge] > posterior[parent[tail]]) parent[tail] = edge;
    }
  }
  return parent;
}

/** A growing set of edges, each of which is in a whole derivation within the set. */
class Selection {
  /** In the order of their coming. */
  readonly edges: IntList = new IntList();
  readonly #forest: Forest;
  readonly #bestEdge: Int32Array;
  readonly #parentEdge: Int32Array;
  readonly #head: Int32Array;
  readonly #hasEdge: Uint8Array;
  readonly #hasNode: Uint8Array;

  /** Starts with the best derivation. */
  constructor(forest: Forest, bestEdge: Int32Array, parentEdge: Int32Array) {
    const { firstEdge } = forest.arrays;
    this.#forest = forest;
    this.#bestEdge = bestEdge;
    this.#parentEdge = parentEdge;
    this.#head = new Int32Array(forest.edgeCount);
    for (let node = 0; node < forest.nodeCount; node++) {
      this.#head.fill(node, firstEdge[node], firstEdge[node + 1]);
    }
    this.#hasEdge = new Uint8Array(forest.edgeCount);
    this.#hasNode = new Uint8Array(forest.nodeCount);
    this.add(bestEdge[forest.root]);
  }

  /** Adds an edge, a path from it up to the set, and the best derivation of each new tail. */
  add(edge: number): void {
    if (this.#hasEdge[edge]) return;
    const { arrays } = this.#forest;
    const start = this.edges.length;
    for (let above = edge; above !== NONE;) {
      const head = this.#head[above];
      const parent = this.#hasNode[head] ? NONE : this.#parentEdge[head];
      this.#take(above);
      above = parent;
    }
    for (let i = start; i < this.edges.length; i++) {
      const taken = this.edges.data[i];
      for (let k = arityOf(arrays, taken) - 1; k >= 0; k--) {
        const tail = tailOf(arrays, taken, k);
        if (!this.#hasNode[tail]) this.#take(this.#bestEdge[tail]);
      }
    }
  }

  /** The forest of the first `count` edges to come. */
  toForest(count: number): Forest {
    const forest = this.#forest;
    const { arrays } = forest;
    const edges = new EdgeList();
    for (const edge of this.edges.data.slice(0, count).sort()) {
      const arity = arityOf(arrays, edge);
      for (let k = 0; k < arity; k++) edges.tails.push(tailOf(arrays, edge, k));
      endEdgeLike(edges, this.#head[edge], forest, edge);
    }
    return repack(forest, { root: forest.root, edges, nodeLabel: arrays.nodeLabel });
  }

  #take(edge: number): void {
    this.#hasEdge[edge] = this.#hasNode[this.#head[edge]] = 1;
    this.edges.push(edge);
  }
}

function checkLimits(options: PruneOptions): void {
  const { posterior, density } = options ?? {};
  check(posterior !== undefined || density !== undefined, "{ posterior } or { density }", options);
  const isProbability = typeof posterior === "number" && posterior >= 0 && posterior <= 1;
  check(posterior === undefined || isProbability, "a posterior from 0 to 1", posterior);
  const isDensity = typeof density === "number" && density >= 1;
  check(density === undefined || isDensity, "a density of at least 1", density);
}

/**
 * A forest of the likely edges. It always has the best derivation. A kept edge brings along the
 * less likely ones that it needs to be in a derivation, so no node is dead.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { target: "rhyme", features: { TM: -1 } })
 *   .edge("S", { target: "time", features: { TM: -9 } })
 *   .build();
 * assert.equal(pruneForest(forest, { TM: 1 }, { posterior: 0.01 }).edgeCount, 1);
 * ```
 */
export function pruneForest(forest: Forest, weights: Weights, options: PruneOptions): Forest {
  warnOfOptions("pruneForest", options, { posterior: true, density: true });
  checkForest(forest);
  const vector = weightsFor(weights, forest.featureNames);
  checkLimits(options);
  const { posterior: least = 0, density = Infinity } = options;
  const { arrays, edgeCount } = forest;
  const { edgeScore, edgePosterior: posterior } = work.fit(arrays);
  scoreEdges(arrays, vector, edgeScore);
  const { bestEdge } = viterbi(forest, edgeScore);
  insidePass(arrays, work);
  outsidePass(arrays, work);

  const selection = new Selection(forest, bestEdge, likeliestParents(forest, posterior));
  let count = selection.edges.length;
  const budget = density * count;
  const candidates = new MaxHeap();
  for (let edge = 0; edge < edgeCount; edge++) {
    if (posterior[edge] >= least) candidates.push(edge, posterior[edge]);
  }
  while (candidates.length > 0) {
    selection.add(candidates.pop());
    if (selection.edges.length > budget) break;
    count = selection.edges.length;
  }
  return count === edgeCount ? forest : selection.toForest(count);
}
