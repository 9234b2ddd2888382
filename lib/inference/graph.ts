import type { Random } from "../base/random.ts";
import { firstAtLeast } from "../base/vector.ts";
import { arityOf, type Forest, tailOf } from "../forest/forest.ts";
import { LazyKBest } from "../forest/lazy_k_best.ts";
import { viterbi } from "../forest/viterbi.ts";
import type { Component } from "./cyclic/components.ts";
import { Moments } from "./moments.ts";

/** A forest whose edges score as their parts do. */
export interface PartedForest {
  readonly forest: Forest;
  /** Each edge's part, or −1 if it has none. */
  readonly edgePart: Int32Array;
}

/**
 * A hypergraph under fixed scores, as `Moments` gives it for a forest. What `posteriors`,
 * `covariances` and `covarianceSlopes` return may be overwritten by the next call on any of them.
 */
export interface EdgeMoments {
  readonly logZ: number;
  readonly edgeScore: Float64Array;
  readonly edgeShare: Float64Array;
  posteriors(): Float64Array;
  mean(quantity: Float64Array): number;
  covariances(quantity: Float64Array, isUnchanged?: boolean): Float64Array;
  covariance(first: Float64Array, second: Float64Array): number;
  covarianceSlopes(first: Float64Array, second: Float64Array): Float64Array;
  surprisals(): Float64Array;
  support(): Uint8Array;
}

/** A hypergraph under fixed scores. A derivation is its edges, in prefix order. */
export interface ScoredGraph {
  readonly moments: EdgeMoments;
  /** The k best derivations, or all of weight above zero. */
  kBest(k: number): number[][];
}

/** A structure's hypergraph, with or without cycles. */
export interface Graph {
  /** Each edge's part, or −1 if it has none. */
  readonly edgePart: Int32Array;
  readonly root: number;
  /** The edges into node v run from `firstEdge[v]` up to `firstEdge[v + 1]`. */
  readonly firstEdge: Int32Array;
  /** Pushes an edge's tails, the last first. */
  pushTails(edge: number, stack: number[]): void;
  /** Only a graph that may have cycles has this. Tails come first. */
  components?(): readonly Component[];
  scored(writeScores: (edgeScore: Float64Array) => void): ScoredGraph;
  /** A cycle is an error. */
  asForest(): PartedForest;
}

/** The derivation that takes the edge that `choose` names at each node that it comes to. */
export function unfoldDerivation(graph: Graph, choose: (node: number) => number): number[] {
  const edges: number[] = [];
  for (const stack = [graph.root]; stack.length > 0;) {
    const edge = choose(stack.pop()!);
    edges.push(edge);
    graph.pushTails(edge, stack);
  }
  return edges;
}

function rank(forest: Forest, edgeScore: Float64Array, k: number): number[][] {
  const ranking = new LazyKBest(forest, edgeScore, false);
  const found: number[][] = [];
  for (const tree of ranking) if (found.push(ranking.trees.edges(tree)) === k) break;
  return found;
}

/** A forest in which each edge is a part of its own. */
export function edgesAsParts(forest: Forest): PartedForest {
  return { forest, edgePart: new Int32Array(forest.edgeCount).map((_, edge) => edge) };
}

export function forestGraph({ forest, edgePart }: PartedForest): Graph {
  const { arrays, root } = forest;
  const graph: Graph = {
    asForest: () => ({ forest, edgePart }),
    edgePart,
    root,
    firstEdge: arrays.firstEdge,
    pushTails(edge: number, stack: number[]): void {
      for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) stack.push(tailOf(arrays, edge, k));
    },
    scored(writeScores): ScoredGraph {
      const moments = new Moments(forest, writeScores);
      function kBest(k: number): number[][] {
        if (k > 1) return rank(forest, moments.edgeScore, k);
        const { bestEdge } = viterbi(forest, moments.edgeScore);
        return [unfoldDerivation(graph, (node) => bestEdge[node])];
      }
      return { moments, kBest };
    },
  };
  return graph;
}

/** Returns a function that draws one of a node's edges, in proportion to their shares. */
export function edgeDrawer(
  firstEdge: Int32Array,
  edgeShare: Float64Array,
  random: Random,
): (node: number) => number {
  const shareSoFar = new Float64Array(edgeShare.length);
  for (let node = 0, edge = 0; node < firstEdge.length - 1; node++) {
    for (let sum = 0; edge < firstEdge[node + 1]; edge++) shareSoFar[edge] = sum += edgeShare[edge];
  }
  return (node) => {
    const last = firstEdge[node + 1] - 1;
    // Above 0 and at most the sum, so that the first edge to reach it has a share.
    const point = (1 - random()) * shareSoFar[last];
    return firstAtLeast(shareSoFar, point, firstEdge[node], last);
  };
}
