import { FloatList, IntList } from "../base/lists.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import { EMPTY_NGRAM, type NgramIndex } from "../text/ngram_index.ts";
import { NO_WORD } from "./boundary.ts";
import { type Forest, tailOf } from "./forest.ts";
import { localizeNgrams, nodeBoundaries } from "./locality.ts";
import type { SharedRows } from "./scores.ts";

/** The n-grams that each edge completes, as if they were features. */
export interface NgramTable {
  /** The forest that the rows belong to: the one given, or one with its nodes split. */
  readonly forest: Forest;
  /**
   * Slot n − 1 counts all n-grams of order n: Pauls's ℓₙ(e). Slot `order + id` counts one n-gram of
   * the index, with an entry of 1 for each occurrence.
   */
  readonly rows: SharedRows;
}

export interface NgramTableOptions {
  readonly order: number;
  readonly index: NgramIndex;
  /** Adds the forest's n-grams to the index, in place of leaving out those that it lacks. */
  readonly extend?: boolean;
  readonly maxEdges?: number;
}

/**
 * Scans target sides from left to right, and records the n-grams that lie within no single tail.
 */
class NgramScanner {
  /** The count of each order, then the ids of the n-grams that are in the index. */
  readonly found: IntList = new IntList();
  /** Words of the index, −1 for those that it lacks. Only the last `order` matter. */
  readonly #history = new IntList();
  readonly #forest: Forest;
  readonly #boundaries: Int32Array;
  readonly #wordIds: Int32Array;
  readonly #order: number;
  readonly #index: NgramIndex;
  readonly #extend: boolean;

  constructor(forest: Forest, boundaries: Int32Array, options: NgramTableOptions) {
    const { order, index, extend = false } = options;
    this.#forest = forest;
    this.#boundaries = boundaries;
    this.#order = order;
    this.#index = index;
    this.#extend = extend;
    this.#wordIds = Int32Array.from(
      forest.words,
      (word) => extend ? index.vocabulary.intern(word) : index.vocabulary.find(word),
    );
  }

  scan(edge: number): void {
    const { arrays } = this.#forest;
    const { edgeRule, firstSymbol, symbols } = arrays;
    this.found.length = this.#history.length = 0;
    for (let n = 0; n < this.#order; n++) this.found.push(0);
    const end = firstSymbol[edgeRule[edge] + 1];
    for (let i = firstSymbol[edgeRule[edge]]; i < end; i++) {
      if (symbols[i] >= 0) this.#readWord(symbols[i], 1);
      else this.#readTail(tailOf(arrays, edge, ~symbols[i]), i + 1 < end);
    }
  }

  #readTail(tail: number, isFollowed: boolean): void {
    const boundaries = this.#boundaries;
    const history = this.#history;
    const width = this.#order - 1;
    const left = 2 * width * tail;
    const before = history.length;
    for (let k = 0; before > 0 && k < width && boundaries[left + k] !== NO_WORD; k++) {
      this.#readWord(boundaries[left + k], k + 2);
    }
    history.length = before;
    for (let k = 2 * width - 1; isFollowed && k >= width; k--) {
      if (boundaries[left + k] !== NO_WORD) history.push(this.#wordIds[boundaries[left + k]]);
    }
  }

  /** Notes the n-grams that end in `word` and have at least `shortest` words. */
  #readWord(word: number, shortest: number): void {
    const { found } = this;
    const history = this.#history;
    history.push(this.#wordIds[word]);
    const longest = Math.min(this.#order, history.length);
    for (let n = shortest; n <= longest; n++) found.data[n - 1]++;
    for (let n = 1, id = EMPTY_NGRAM; n <= longest; n++) {
      const first = history.data[history.length - n];
      if (first < 0) return;
      id = this.#extend ? this.#index.intern(first, id) : this.#index.find(first, id);
      if (id < 0) return;
      if (n >= shortest) found.push(id);
    }
  }
}

function rowsOf(patterns: SequenceTable, edgeRule: Int32Array, order: number): SharedRows {
  const firstFeature = new Int32Array(patterns.size + 1);
  const slots = new IntList();
  const counts = new FloatList();
  const first = patterns.first.data;
  const items = patterns.items.data;
  for (let row = 0; row < patterns.size; row++) {
    for (let i = first[row], n = 0; i < first[row + 1]; i++, n++) {
      if (n < order && items[i] === 0) continue;
      slots.push(n < order ? n : order + items[i]);
      counts.push(n < order ? items[i] : 1);
    }
    firstFeature[row + 1] = slots.length;
  }
  return { edgeRule, firstFeature, featureIds: slots.view(), featureValues: counts.view() };
}

/** Finds each edge's n-grams, after splitting the forest's nodes if some n-gram is not local. */
export function tabulateNgrams(forest: Forest, options: NgramTableOptions): NgramTable {
  const { order, maxEdges } = options;
  const boundaries = nodeBoundaries(forest, order);
  if (boundaries === undefined) {
    return tabulateNgrams(localizeNgrams(forest, { order, maxEdges }), options);
  }
  const scanner = new NgramScanner(forest, boundaries, options);
  const patterns = new SequenceTable();
  const edgeRow = new Int32Array(forest.edgeCount);
  for (let edge = 0; edge < forest.edgeCount; edge++) {
    scanner.scan(edge);
    edgeRow[edge] = patterns.intern(scanner.found.data, scanner.found.length);
  }
  return { forest, rows: rowsOf(patterns, edgeRow, order) };
}
