// A forest laid out for many passes in kernels/forest.ts, as one block that is quick to copy.
// Edges that agree in all but their nodes are of one kind, which is scored and exponentiated once.
// Nodes and rows are sorted by size, so that the processor can foresee where their loops end.
import { groupByKey } from "../base/group.ts";
import { HASH_SEED, mix } from "../base/hash.ts";
import { aligned, sharedArray } from "../base/shared.ts";
import type { ForestArrays } from "../forest/forest.ts";
import type { SharedRows } from "../forest/scores.ts";
import type { Restriction } from "./restricted_passes.ts";

/** A forest, with what an objective needs to know of it. */
export interface Annotated {
  readonly arrays: ForestArrays;
  /** L(e), for an expected loss. */
  readonly loss?: Float64Array;
  /** The rows of an NgramTable, for a function of expected counts. */
  readonly ngrams?: SharedRows;
  /** The derivations that yield each reference, for a likelihood. Such a forest has no plan. */
  readonly restrictions?: readonly Restriction[];
}

/** Only kernels/plan.ts reads it. Its values are bits, not numbers. */
export type Plan = Float64Array;

// These two are the kernel's too.
const INDEX_BITS = 21;
const SPARE_NODES = 8;
/** A kernel's memory ends at 4 GB. */
const MOST_VALUES = 1 << 24;

const NO_ROWS: SharedRows = {
  edgeRule: new Int32Array(0),
  firstFeature: new Int32Array(1),
  featureIds: new Int32Array(0),
  featureValues: new Float64Array(0),
};

/** The indices of ranges laid end to end, from the shortest range to the longest. */
function byLength(first: Int32Array): Int32Array {
  const lengths = new Int32Array(first.length - 1);
  let longest = 0;
  for (let i = 0; i < lengths.length; i++) {
    longest = Math.max(longest, lengths[i] = first[i + 1] - first[i]);
  }
  return groupByKey(lengths, longest + 1).items;
}

/** The nodes by level, where a node's tails are all on lower levels, and then by their edges. */
function sortNodes(
  { firstEdge, tailPairs }: ForestArrays,
): { first: Int32Array; nodes: Int32Array } {
  const nodeCount = firstEdge.length - 1;
  const level = new Int32Array(nodeCount + 1).fill(-1, nodeCount);
  for (let node = 0, t = 0; node < nodeCount; node++) {
    let highest = -1;
    for (; t < 2 * firstEdge[node + 1]; t++) highest = Math.max(highest, level[tailPairs[t]]);
    level[node] = highest + 1;
  }
  const sized = byLength(firstEdge);
  const { first, items } = groupByKey(pick(level, sized), level[nodeCount - 1] + 1);
  return { first, nodes: pick(sized, items) };
}

function pick(values: Int32Array, indices: Int32Array): Int32Array {
  const picked = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = values[indices[i]];
  return picked;
}

/** Numbers the kinds of edge as they are met. */
class Kinds {
  count = 0;
  /** An edge of each kind. */
  readonly #examples: Int32Array;
  /** A hash table of kinds plus one. */
  readonly #slots: Int32Array;
  readonly #rules: Int32Array;
  readonly #ngramRows: Int32Array;
  /** The columns, and the loss, each with a value for every edge. */
  readonly #values: Float64Array[] = [];

  constructor({ arrays: { edgeRule, columns }, loss, ngrams }: Annotated) {
    const edgeCount = edgeRule.length;
    this.#examples = new Int32Array(edgeCount);
    this.#slots = new Int32Array(2 << 32 - Math.clz32(edgeCount));
    this.#rules = edgeRule;
    this.#ngramRows = ngrams?.edgeRule ?? edgeRule;
    for (let start = 0; start < columns.length; start += edgeCount) {
      this.#values.push(columns.subarray(start, start + edgeCount));
    }
    if (loss) this.#values.push(loss);
  }

  get examples(): Int32Array {
    return this.#examples.subarray(0, this.count);
  }

  of(edge: number): number {
    const slots = this.#slots;
    let hash = mix(mix(HASH_SEED, this.#rules[edge]), this.#ngramRows[edge]);
    for (const values of this.#values) {
      double[0] = values[edge];
      hash = mix(mix(hash, doubleHalves[0]), doubleHalves[1]);
    }
    for (;; hash++) {
      const slot = hash & slots.length - 1;
      if (slots[slot] === 0) {
        this.#examples[this.count] = edge;
        return (slots[slot] = ++this.count) - 1;
      }
      if (this.#areAlike(edge, this.#examples[slots[slot] - 1])) return slots[slot] - 1;
    }
  }

  #areAlike(one: number, other: number): boolean {
    for (const values of this.#values) if (values[one] !== values[other]) return false;
    return this.#rules[one] === this.#rules[other] &&
      this.#ngramRows[one] === this.#ngramRows[other];
  }
}

const double = new Float64Array(1);
const doubleHalves = new Int32Array(double.buffer);

/** The new `firstEdge`, and each edge's first tail, kind and second tail in two integers. */
function packEdges(arrays: ForestArrays, nodes: Int32Array, kinds: Kinds): Int32Array[] {
  const { firstEdge, tailPairs } = arrays;
  const newNode = new Int32Array(nodes.length);
  for (let node = 0; node < nodes.length; node++) newNode[nodes[node]] = node;
  const first = new Int32Array(firstEdge.length);
  const packed = new Int32Array(tailPairs.length);
  const renumber = (t: number): number =>
    tailPairs[t] < nodes.length ? newNode[tailPairs[t]] : nodes.length + t % SPARE_NODES;
  for (let node = 0, at = 0; node < nodes.length; node++) {
    for (let edge = firstEdge[nodes[node]]; edge < firstEdge[nodes[node] + 1]; edge++) {
      const kind = kinds.of(edge);
      packed[at++] = renumber(2 * edge) | kind << INDEX_BITS;
      packed[at++] = kind >>> 32 - INDEX_BITS | renumber(2 * edge + 1) << 2 * INDEX_BITS - 32;
    }
    first[node + 1] = at / 2;
  }
  return [first, packed];
}

/** For each run of `edgeCount` values in turn, those of the examples. */
function packValues(values: Float64Array, edgeCount: number, examples: Int32Array): Float64Array {
  const packed = new Float64Array(values.length / edgeCount * examples.length);
  for (let start = 0, at = 0; start < values.length; start += edgeCount) {
    for (let kind = 0; kind < examples.length; kind++) {
      packed[at++] = values[start + examples[kind]];
    }
  }
  return packed;
}

/** Each kind's row, and then the rows. */
function packRows(rows: SharedRows, examples: Int32Array): (Int32Array | Float64Array)[] {
  const { edgeRule, firstFeature, featureIds, featureValues } = rows;
  const order = byLength(firstFeature);
  const newRow = new Int32Array(order.length);
  const first = new Int32Array(firstFeature.length);
  const ids = new Int32Array(featureIds.length);
  const values = new Float64Array(featureIds.length);
  for (let row = 0, at = 0; row < order.length; row++) {
    for (let i = firstFeature[order[row]]; i < firstFeature[order[row] + 1]; i++, at++) {
      ids[at] = featureIds[i];
      values[at] = featureValues[i];
    }
    newRow[order[row]] = row;
    first[row + 1] = at;
  }
  return [pick(newRow, pick(edgeRule, examples)), first, ids, values];
}

/** Lays arrays side by side, after the length and the offset of each. */
function joinArrays(arrays: readonly (Int32Array | Float64Array)[]): Plan {
  let offset = 8 * arrays.length;
  const bytes = arrays.reduce((sum, array) => sum + aligned(array.byteLength), offset);
  const block = sharedArray(Float64Array, bytes / 8);
  const ints = new Int32Array(block.buffer);
  arrays.forEach((array, i) => {
    ints[2 * i] = array.length;
    ints[2 * i + 1] = offset;
    if (array instanceof Int32Array) ints.set(array, offset / 4);
    else block.set(array, offset / 8);
    offset += aligned(array.byteLength);
  });
  return block;
}

function canPlan({ arrays, ngrams = NO_ROWS }: Annotated): boolean {
  const { edgeRule, extraTails, columns, featureValues } = arrays;
  return extraTails.length === 0 && edgeRule.length + SPARE_NODES <= 1 << INDEX_BITS &&
    columns.length + featureValues.length + ngrams.featureValues.length <= MOST_VALUES &&
    !featureValues.includes(Infinity) && !featureValues.includes(-Infinity);
}

/** Undefined for a huge forest, and for one with an infinite feature or an edge of three tails. */
export function planForest(forest: Annotated): Plan | undefined {
  if (!canPlan(forest)) return undefined;
  const { arrays, loss = new Float64Array(0), ngrams } = forest;
  const edgeCount = arrays.edgeRule.length;
  const { first: firstNode, nodes } = sortNodes(arrays);
  const kinds = new Kinds(forest);
  const edges = packEdges(arrays, nodes, kinds);
  const { examples } = kinds;
  return joinArrays([
    firstNode,
    ...edges,
    packValues(loss, edgeCount, examples),
    arrays.columnFeatures,
    packValues(arrays.columns, edgeCount, examples),
    ...packRows(arrays, examples),
    ...packRows(ngrams ?? NO_ROWS, ngrams ? examples : NO_ROWS.edgeRule),
  ]);
}
