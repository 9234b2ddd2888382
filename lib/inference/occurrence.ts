// The probability that an n-gram occurs at all does not add up over edges, so it takes a pass of its
// own. Most n-grams are spared that: if no derivation has one twice, it is the expected count.
import { groupByKey, type Groups } from "../base/group.ts";
import { arityOf, tailOf } from "../forest/forest.ts";
import type { SharedRows } from "../forest/scores.ts";
import type { Moments } from "./moments.ts";

const BITS = 32;

/** Asks which of an n-gram table's slots a derivation has. */
export class Occurrences {
  readonly #moments: Moments;
  readonly #edgeRow: Int32Array;
  /** For each slot, the rows that have it, once for each occurrence. */
  readonly #rowsWith: Groups;
  /** Bit masks of the slots at hand, which are zeros between calls. */
  readonly #rowOnce: Int32Array;
  readonly #rowTwice: Int32Array;

  constructor(moments: Moments, rows: SharedRows, slotCount: number) {
    const { edgeRule, firstFeature, featureIds: slots } = rows;
    const rowCount = firstFeature.length - 1;
    const entryRow = new Int32Array(slots.length);
    for (let row = 0; row < rowCount; row++) {
      entryRow.fill(row, firstFeature[row], firstFeature[row + 1]);
    }
    const { first, items } = groupByKey(slots, slotCount);
    this.#moments = moments;
    this.#edgeRow = edgeRule;
    this.#rowsWith = { first, items: items.map((entry) => entryRow[entry]) };
    this.#rowOnce = new Int32Array(rowCount);
    this.#rowTwice = new Int32Array(rowCount);
  }

  /** Those of `slots` that some derivation has more than once. */
  repeatable(slots: readonly number[]): number[] {
    const found: number[] = [];
    for (let start = 0; start < slots.length; start += BITS) {
      const batch = slots.slice(start, start + BITS);
      const twice = this.#withMarked(batch, () => this.#findRepeats());
      found.push(...batch.filter((_, bit) => twice >>> bit & 1));
    }
    return found;
  }

  /** The probability that a derivation has `slot` at least once. */
  probability(slot: number): number {
    return this.#withMarked([slot], () => this.#findProbability());
  }

  #withMarked(slots: readonly number[], pass: () => number): number {
    const { first, items } = this.#rowsWith;
    const rowLists = slots.map((slot) => items.subarray(first[slot], first[slot + 1]));
    rowLists.forEach((rows, bit) => {
      for (const row of rows) {
        this.#rowTwice[row] |= this.#rowOnce[row] & 1 << bit;
        this.#rowOnce[row] |= 1 << bit;
      }
    });
    const result = pass();
    for (const rows of rowLists) {
      for (const row of rows) this.#rowOnce[row] = this.#rowTwice[row] = 0;
    }
    return result;
  }

  #findRepeats(): number {
    const { arrays, nodeCount } = this.#moments.forest;
    const nodeOnce = new Int32Array(nodeCount);
    // Every node is in some derivation, so a repeat anywhere is a repeat at the root.
    let twice = 0;
    for (let node = 0, edge = 0; node < nodeCount; node++) {
      for (const end = arrays.firstEdge[node + 1]; edge < end; edge++) {
        let once = this.#rowOnce[this.#edgeRow[edge]];
        twice |= this.#rowTwice[this.#edgeRow[edge]];
        for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) {
          const below = nodeOnce[tailOf(arrays, edge, k)];
          twice |= once & below;
          once |= below;
        }
        nodeOnce[node] |= once;
      }
    }
    return twice;
  }

  #findProbability(): number {
    const { forest: { arrays, nodeCount }, edgeShare } = this.#moments;
    const nodeChance = new Float64Array(nodeCount);
    for (let node = 0, edge = 0; node < nodeCount; node++) {
      for (const end = arrays.firstEdge[node + 1]; edge < end; edge++) {
        let chance = this.#rowOnce[this.#edgeRow[edge]];
        for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) {
          chance += (1 - chance) * nodeChance[tailOf(arrays, edge, k)];
        }
        nodeChance[node] += edgeShare[edge] * chance;
      }
    }
    return nodeChance[nodeCount - 1];
  }
}
