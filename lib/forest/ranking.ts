// Lazy k-best: Algorithm 3 of Huang and Chiang (2005), on a stack of its own.
import { MaxHeap } from "../base/heap.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { Trees } from "./derivation.ts";
import { arityOf, type Forest, tailOf } from "./forest.ts";
import { viterbi } from "./viterbi.ts";
import { Yields } from "./yields.ts";

const NONE = -1;

/** The search at one node for its derivations after the best. */
interface Frontier {
  /** Trees, best first. */
  readonly found: number[];
  readonly candidates: MaxHeap;
  /** The tree taken last, until its successors have become candidates. */
  unexpanded: number;
}

/** A forest's derivations in order of score, found as they are asked for. */
export class Ranking {
  /** The best derivation of node v is tree v. */
  readonly trees: Trees;
  readonly #forest: Forest;
  readonly #edgeScore: Float64Array;
  readonly #score = new FloatList();
  /** A tree's place among those found at its node. */
  readonly #rank = new IntList();
  readonly #frontiers: (Frontier | undefined)[];
  readonly #yields: Yields | undefined;

  /** With `distinct`, only the best derivation of each string is ranked. */
  constructor(forest: Forest, edgeScore: Float64Array, distinct: boolean) {
    this.#forest = forest;
    this.#edgeScore = edgeScore;
    this.trees = new Trees(forest);
    this.#frontiers = new Array(forest.nodeCount);
    this.#yields = distinct ? new Yields(forest, this.trees) : undefined;
    for (const edge of viterbi(forest, edgeScore).bestEdge) {
      const tree = this.#bestUnder(edge);
      this.#yields?.hash(tree);
    }
  }

  score(tree: number): number {
    return this.#score.data[tree];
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
    const stack = [goal, goalRank];
    while (stack.length > 0) {
      const node = stack[stack.length - 2];
      const frontier = this.#frontier(node);
      if (isSettled(frontier, stack[stack.length - 1])) {
        stack.length -= 2;
      } else if (frontier.unexpanded !== NONE) {
        this.#expand(frontier, stack);
      } else {
        const tree = frontier.unexpanded = frontier.candidates.pop();
        if (this.#yields?.isNew(node, tree) === false) continue;
        this.#rank.data[tree] = frontier.found.push(tree) - 1;
      }
    }
  }

  /** Makes candidates of the successors, or stacks the search at a tail that must come first. */
  #expand(frontier: Frontier, stack: number[]): void {
    const { arrays } = this.#forest;
    const tree = frontier.unexpanded;
    const edge = this.trees.edge.data[tree];
    const arity = arityOf(arrays, edge);
    // Advancing no tail before the last that has moved reaches each combination exactly once.
    let from = Math.max(0, arity - 1);
    while (from > 0 && this.#rankUnder(tree, from) === 0) from--;
    for (let k = from; k < arity; k++) {
      const tail = tailOf(arrays, edge, k);
      if (isSettled(this.#frontier(tail), this.#rankUnder(tree, k) + 1)) continue;
      stack.push(tail, this.#rankUnder(tree, k) + 1);
      return;
    }
    for (let k = from; k < arity; k++) {
      const { found } = this.#frontier(tailOf(arrays, edge, k));
      const rank = this.#rankUnder(tree, k) + 1;
      if (rank === found.length) continue;
      const successor = this.trees.add(edge);
      for (let j = 0; j < arity; j++) {
        this.trees.children.push(j === k ? found[rank] : this.trees.child(tree, j));
      }
      frontier.candidates.push(successor, this.#finish(successor, arity));
    }
    frontier.unexpanded = NONE;
  }

  #rankUnder(tree: number, position: number): number {
    return this.#rank.data[this.trees.child(tree, position)];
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
    const tree = this.trees.add(edge);
    const arity = arityOf(arrays, edge);
    for (let k = 0; k < arity; k++) this.trees.children.push(tailOf(arrays, edge, k));
    this.#finish(tree, arity);
    return tree;
  }

  /** Scores a new tree. */
  #finish(tree: number, arity: number): number {
    let score = this.#edgeScore[this.trees.edge.data[tree]];
    for (let k = 0; k < arity; k++) score += this.score(this.trees.child(tree, k));
    this.#score.push(score);
    this.#rank.push(0);
    return score;
  }
}

function isSettled({ found, candidates, unexpanded }: Frontier, rank: number): boolean {
  return rank < found.length || (unexpanded === NONE && candidates.length === 0);
}
