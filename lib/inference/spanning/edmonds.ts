// The best spanning tree, by Chu and Liu (1965) and Edmonds (1967), in the quadratic form of Tarjan
// (1977). A tree is a part for each word, in the order of the words.
import { MaxHeap } from "../../base/heap.ts";
import { exactSum } from "../large_scores.ts";
import { type ArcScores, forceArc, wordOfPart } from "./arcs.ts";

const UNSET = -1;

/** A _group_ is a word, or a cycle of groups that has been contracted. Cycles come after words. */
class Contraction {
  /** Each group's chosen arc. */
  readonly entering: Int32Array;
  /** The cycle that each group has become part of. */
  readonly cycleOf: Int32Array;
  groupCount: number;
  readonly #size: number;
  readonly #singleRoot: boolean;
  /** For each group, a row of the best arc into it from each node: its part, and its gain. */
  readonly #part: Int32Array;
  readonly #gain: Float64Array;
  /** A cycle takes over the row of one of its groups. */
  readonly #rowOf: Int32Array;
  /** Each node's outermost group. */
  readonly #groupOf: Int32Array;
  readonly #headOf: Int32Array;

  constructor(arcs: ArcScores) {
    const { scores, size, labels } = arcs;
    this.groupCount = this.#size = size;
    this.#singleRoot = arcs.singleRoot;
    this.entering = new Int32Array(2 * size).fill(UNSET);
    this.cycleOf = this.entering.slice();
    this.#headOf = this.entering.slice();
    this.#rowOf = this.entering.map((_, word) => word * size);
    this.#groupOf = new Int32Array(size).map((_, node) => node);
    const parts = this.#part = new Int32Array(size * size);
    const gain = this.#gain = new Float64Array(size * size).fill(-Infinity);
    for (let head = 0, part = 0; head < size; head++) {
      for (let place = head; place < size * size; place += size) {
        for (const end = part + labels; part < end; part++) {
          if (!(scores[part] > gain[place])) continue;
          gain[place] = scores[part];
          parts[place] = part;
        }
      }
    }
  }

  /** Follows best arcs back from each word, and contracts the cycles. False if there is no tree. */
  run(): boolean {
    /** The word from which each group was reached. */
    const reachedFrom = new Int32Array(2 * this.#size).fill(UNSET, 1);
    let rootArcs = 0;
    for (let word = 1; word < this.#size; word++) {
      for (let group = this.#groupOf[word]; reachedFrom[group] === UNSET;) {
        reachedFrom[group] = word;
        const head = this.#chooseHead(group);
        if (head === UNSET || (head === 0 && ++rootArcs > 1 && this.#singleRoot)) return false;
        group = this.#groupOf[head];
        if (reachedFrom[group] === word) group = this.#contract(group);
      }
    }
    return true;
  }

  /** To have one root word, the root is taken only as a last resort (Gabow and Tarjan 1984). */
  #chooseHead(group: number): number {
    const [gain, groupOf, row] = [this.#gain, this.#groupOf, this.#rowOf[group]];
    let [chosen, best] = [UNSET, -Infinity];
    for (let head = this.#singleRoot ? 1 : 0; head < this.#size; head++) {
      if (!(gain[row + head] > best) || groupOf[head] === group) continue;
      best = gain[row + head];
      chosen = head;
    }
    if (chosen === UNSET && gain[row] > -Infinity) chosen = 0;
    this.entering[group] = this.#part[row + chosen];
    return this.#headOf[group] = chosen;
  }

  /** An arc into a cycle gains its score less that of the arc which it would replace. */
  #contract(first: number): number {
    const [gain, parts, groupOf] = [this.#gain, this.#part, this.#groupOf];
    const cycle = this.groupCount++;
    const merged = this.#rowOf[cycle] = this.#rowOf[first];
    for (let group = first; this.cycleOf[group] === UNSET; group = groupOf[this.#headOf[group]]) {
      this.cycleOf[group] = cycle;
      const row = this.#rowOf[group];
      const replaced = gain[row + this.#headOf[group]];
      for (let head = 0; head < this.#size; head++) {
        if (group !== first && !(gain[row + head] - replaced > gain[merged + head])) continue;
        gain[merged + head] = gain[row + head] - replaced;
        parts[merged + head] = parts[row + head];
      }
    }
    for (let node = 1; node < this.#size; node++) {
      if (this.cycleOf[groupOf[node]] === cycle) groupOf[node] = cycle;
    }
    return cycle;
  }
}

/** Undefined if the scores allow no tree. */
export function bestTree(arcs: ArcScores): number[] | undefined {
  const contraction = new Contraction(arcs);
  if (!contraction.run()) return undefined;
  const { entering, cycleOf } = contraction;
  const tree = new Array<number>(arcs.size - 1).fill(0);
  for (let group = contraction.groupCount - 1; group > 0; group--) {
    if (entering[group] === UNSET) continue;
    const word = wordOfPart(arcs, entering[group]);
    tree[word - 1] = entering[group];
    // The arc replaces those of all the groups that it enters on the way to its word.
    for (let inner = word; inner !== group; inner = cycleOf[inner]) entering[inner] = UNSET;
  }
  return tree;
}

/** The trees that agree with `tree` before `word`, and attach that word by no `banned` part. */
interface Subproblem {
  /** The best of them. */
  readonly tree: number[];
  readonly word: number;
  readonly banned: readonly number[];
}

/** Lawler's (1972) k-best: what is left of a subproblem is split by the first word that differs. */
export function bestTrees(arcs: ArcScores, k: number): number[][] {
  const subproblems: Subproblem[] = [{ tree: bestTree(arcs)!, word: 1, banned: [] }];
  const queue = new MaxHeap();
  const found: number[][] = [];
  for (queue.push(0, 0); queue.length > 0;) {
    const parent = subproblems[queue.pop()];
    if (found.push(parent.tree) === k) break;
    const constrained = { ...arcs, scores: arcs.scores.slice() };
    for (let word = 1; word < arcs.size; word++) {
      const own = parent.tree[word - 1];
      if (word >= parent.word) {
        const banned = word === parent.word ? [...parent.banned, own] : [own];
        for (const part of banned) constrained.scores[part] = -Infinity;
        const tree = bestTree(constrained);
        if (tree) {
          queue.push(subproblems.push({ tree, word, banned }) - 1, exactSum(arcs.scores, tree));
        }
        constrained.scores[own] = arcs.scores[own];
      }
      forceArc(constrained, own);
    }
  }
  return found;
}
