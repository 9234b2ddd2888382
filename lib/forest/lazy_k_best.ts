// Lazy k-best: Algorithm 3 of Huang and Chiang (2005), with an explicit stack.
import { MaxHeap } from "../base/heap.ts";
import { FloatList, IntList } from "../base/lists.ts";
import type { Derivation } from "./derivation.ts";
import { arityOf, type Forest, tailOf } from "./forest.ts";
import { Trees } from "./trees.ts";
import { viterbi } from "./viterbi.ts";
import { Yields } from "./yields.ts";

const NONE = -1;
const HIGHEST_RANK = 2 ** 31 - 1;

/** The search at one node for its derivations after the best. */
interface Frontier {
  /** Trees, best first. */
  readonly found: number[];
  readonly candidates: MaxHeap;
  /** The tree taken last, until its successors have become candidates. */
  unexpanded: number;
}

/** A forest's derivations in order of score, found as they are asked for. */
export class LazyKBest {
  /** The best derivation of node v is tree v. */
  readonly trees: Trees;
  readonly #forest: Forest;
  readonly #edgeScore: Float64Array;
  readonly #score = new FloatList();
  /** A tree's place among those found at its node. */
  readonly #rank = new IntList();
  readonly #frontiers: (Frontier | undefined)[];
  readonly #yields: Yields | undefined;
  /** Pairs of a node and the rank that is wanted of it. */
  readonly #goals = new IntList();

  /** With `distinct`, only the best derivation of each string is ranked. */
  constructor(forest: Forest, edgeScore: Float64Array, distinct: boolean) {
    this.#forest = forest;
    this.#edgeScore = edgeScore;
    this.trees = new Trees(forest);
    this.#frontiers = new Array(forest.nodeCount);
    this.#yields = distinct ? new Yields(forest, this.trees) : undefined;
    const { bestEdge } = viterbi(forest, edgeScore);
    for (let node = 0; node < bestEdge.length; node++) {
      const tree = this.#bestUnder(bestEdge[node]);
      this.#yields?.hash(tree);
    }
  }

  score(tree: number): number {
    return this.#score.data[tree];
  }

  describe(tree: number): Derivation {
    return this.trees.describe(tree, this.score(tree));
  }

  /** The root's k best trees, or all of them if there are fewer. */
  best(k: number): number[] {
    const { root } = this.#forest;
    if (k === 1) return [root];
    this.#search(root, Math.min(k - 1, HIGHEST_RANK));
    return this.#frontier(root).found.slice(0, k);
  }

  /** The root's trees, best first, without those of weight zero. */
  *[Symbol.iterator](): Generator<number> {
    const { root } = this.#forest;
    yield root;
    const { found } = this.#frontier(root);
    for (let rank = 1;; rank++) {
      this.#search(root, rank);
      if (rank === found.length) return;
      yield found[rank];
    }
  }

  /** Goes on until `goal` has a tree of `goalRank`, or can have none. */
  #search(goal: number, goalRank: number): void {
    const goals = this.#goals;
    goals.push(goal);
    goals.push(goalRank);
    while (goals.length > 0) {
      const node = goals.data[goals.length - 2];
      const frontier = this.#frontier(node);
      if (isSettled(frontier, goals.data[goals.length - 1])) {
        goals.length -= 2;
      } else if (frontier.unexpanded !== NONE) {
        this.#expand(frontier);
      } else {
        const tree = frontier.unexpanded = frontier.candidates.pop();
        if (this.#yields?.isNew(node, tree) === false) continue;
        this.#rank.data[tree] = frontier.found.push(tree) - 1;
      }
    }
  }

  /** Makes candidates of the successors, or stacks the search at a tail that must come first. */
  #expand(frontier: Frontier): void {
    const { arrays } = this.#forest;
    const { children, firstChild } = this.trees;
    const tree = frontier.unexpanded;
    const edge = this.trees.edge.data[tree];
    const first = firstChild.data[tree];
    const arity = firstChild.data[tree + 1] - first;
    const rankUnder = (k: number): number => this.#rank.data[children.data[first + k]];
    // Advancing no tail before the last that has moved reaches each combination exactly once.
    let from = Math.max(0, arity - 1);
    while (from > 0 && rankUnder(from) === 0) from--;
    for (let k = from; k < arity; k++) {
      const tail = tailOf(arrays, edge, k);
      if (isSettled(this.#frontier(tail), rankUnder(k) + 1)) continue;
      this.#goals.push(tail);
      this.#goals.push(rankUnder(k) + 1);
      return;
    }
    for (let k = from; k < arity; k++) {
      const { found } = this.#frontier(tailOf(arrays, edge, k));
      const rank = rankUnder(k) + 1;
      if (rank === found.length) continue;
      for (let j = 0; j < arity; j++) {
        children.push(j === k ? found[rank] : children.data[first + j]);
      }
      const successor = this.#finish(edge);
      frontier.candidates.push(successor, this.score(successor));
    }
    frontier.unexpanded = NONE;
  }

  #frontier(node: number): Frontier {
    return this.#frontiers[node] ??= this.#open(node);
  }

  #open(node: number): Frontier {
    const { firstEdge } = this.#forest.arrays;
    const candidates = new MaxHeap();
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      if (edge === this.trees.edge.data[node]) continue;
      const tree = this.#bestUnder(edge);
      if (this.score(tree) > -Infinity) candidates.push(tree, this.score(tree));
    }
    this.#yields?.isNew(node, node);
    return { found: [node], candidates, unexpanded: node };
  }

  #bestUnder(edge: number): number {
    const { arrays } = this.#forest;
    const arity = arityOf(arrays, edge);
    for (let k = 0; k < arity; k++) this.trees.children.push(tailOf(arrays, edge, k));
    return this.#finish(edge);
  }

  /** Ends and scores a tree whose children have just been pushed. */
  #finish(edge: number): number {
    const { children, firstChild } = this.trees;
    const tree = this.trees.add(edge);
    let score = this.#edgeScore[edge];
    for (let i = firstChild.data[tree]; i < children.length; i++) {
      score += this.score(children.data[i]);
    }
    this.#score.push(score);
    this.#rank.push(0);
    return tree;
  }
}

function isSettled({ found, candidates, unexpanded }: Frontier, rank: number): boolean {
  return rank < found.length || (unexpanded === NONE && candidates.length === 0);
}
