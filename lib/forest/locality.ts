// An n-gram is local if one edge always completes it. This holds when all derivations of a node
// have the same boundary words, on each side where other words can adjoin the node.
import { checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { warnOfOptions } from "../base/options.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import { BoundaryJoiner, LEFT, RIGHT } from "./boundary.ts";
import { EdgeList, MAX_EDGES } from "./draft.ts";
import { arityOf, checkForest, type Forest, tailOf } from "./forest.ts";
import { endEdgeLike, repack } from "./redraft.ts";

function visibleSides({ arrays, nodeCount }: Forest): Uint8Array {
  const { firstEdge, edgeRule, firstSymbol, symbols } = arrays;
  const sides = new Uint8Array(nodeCount);
  for (let node = nodeCount - 1; node >= 0; node--) {
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const start = firstSymbol[edgeRule[edge]];
      const last = firstSymbol[edgeRule[edge] + 1] - 1;
      for (let i = start; i <= last; i++) {
        if (symbols[i] >= 0) continue;
        const flanked = (i > start ? LEFT : 0) | (i < last ? RIGHT : 0);
        sides[tailOf(arrays, edge, ~symbols[i])] |= sides[node] | flanked;
      }
    }
  }
  return sides;
}

/** Each node's boundary in turn, or undefined if the n-grams of up to `order` are not all local. */
export function nodeBoundaries(forest: Forest, order: number): Int32Array | undefined {
  const { arrays, nodeCount } = forest;
  const { firstEdge, edgeRule, firstSymbol, symbols } = arrays;
  const size = 2 * (order - 1);
  const sides = visibleSides(forest);
  const boundaries = new Int32Array(nodeCount * size);
  const joiner = new BoundaryJoiner(order - 1);
  for (let node = 0; node < nodeCount; node++) {
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) {
        joiner.tailOffsets[k] = tailOf(arrays, edge, k) * size;
      }
      const rule = edgeRule[edge];
      joiner.join(symbols, firstSymbol[rule], firstSymbol[rule + 1], boundaries, sides[node]);
      for (let i = 0; i < size; i++) {
        if (edge === firstEdge[node]) boundaries[node * size + i] = joiner.key[1 + i];
        else if (boundaries[node * size + i] !== joiner.key[1 + i]) return undefined;
      }
    }
  }
  return boundaries;
}

/** Options of `localizeNgrams`. */
export interface LocalizeOptions {
  /** The longest n-grams to make local. The default is 4, as BLEU needs. */
  readonly order?: number;
  /** The most edges in the result. The default is 2,000,000. */
  readonly maxEdges?: number;
}

/** Steps through the combinations of each tail's copies, and returns false after the last. */
function advance(copies: number[], tails: readonly number[], firstCopy: Int32Array): boolean {
  for (let k = tails.length - 1; k >= 0; k--) {
    if (++copies[k] < firstCopy[tails[k] + 1]) return true;
    copies[k] = firstCopy[tails[k]];
  }
  return false;
}

/** The split forest, and the edge that each of its edges copies. */
export function splitNodes(
  forest: Forest,
  order: number,
  maxEdges: number,
): { forest: Forest; origins: Int32Array } {
  const { firstEdge, edgeRule, firstSymbol, symbols, nodeLabel } = forest.arrays;
  const sides = visibleSides(forest);
  const joiner = new BoundaryJoiner(order - 1);
  const { key } = joiner;
  // A copy is a node and a boundary. One node's copies are numbered in a row.
  const copyKeys = new SequenceTable();
  const firstCopy = new Int32Array(forest.nodeCount + 1);
  const copyLabel = new IntList();
  const edges = new EdgeList();
  const copied = new IntList();
  for (let node = 0; node < forest.nodeCount; node++) {
    key[0] = node;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const tails = forest.tails(edge);
      const copies = tails.map((tail) => firstCopy[tail]);
      const start = firstSymbol[edgeRule[edge]];
      const end = firstSymbol[edgeRule[edge] + 1];
      do {
        if (edges.length === maxEdges) throw tooLarge(order, maxEdges);
        copies.forEach((copy, k) => {
          joiner.tailOffsets[k] = copy * key.length + 1;
          edges.tails.push(copy);
        });
        joiner.join(symbols, start, end, copyKeys.items.data, sides[node]);
        endEdgeLike(edges, copyKeys.intern(key, key.length), forest, edge);
        copied.push(edge);
      } while (advance(copies, tails, firstCopy));
    }
    firstCopy[node + 1] = copyKeys.size;
    while (copyLabel.length < copyKeys.size) copyLabel.push(nodeLabel[node]);
  }
  const origins = new IntList();
  const root = copyKeys.size - 1;
  const split = repack(forest, { root, edges, origins, nodeLabel: copyLabel.view() });
  return { forest: split, origins: origins.view().map((edge) => copied.data[edge]) };
}

function tooLarge(order: number, maxEdges: number): InputError {
  return new InputError(
    `making this forest's ${order}-grams local takes over ${maxEdges} edges; ` +
      "prune it first, or raise --max-edges (maxEdges)",
  );
}

/**
 * A forest with the same derivations, whose nodes are split by their boundary words until every
 * n-gram is local to an edge. A forest that is so already is returned as it is.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("N", { target: "rhyme" }).edge("N", { target: "time" })
 *   .edge("S", { tails: ["N"], target: ["a", 0] }).build();
 * assert.equal(localizeNgrams(forest, { order: 2 }).nodeCount, 3); // N is split in two.
 * ```
 */
export function localizeNgrams(forest: Forest, options: LocalizeOptions = {}): Forest {
  warnOfOptions("localizeNgrams", options, { order: true, maxEdges: true });
  const { order = 4, maxEdges = MAX_EDGES } = options;
  checkForest(forest);
  checkInteger(order, "order", 1);
  checkInteger(maxEdges, "maxEdges", 1);
  return nodeBoundaries(forest, order) ? forest : splitNodes(forest, order, maxEdges).forest;
}
