import { HASH_SEED, mix } from "../base/hash.ts";
import { IntList } from "../base/lists.ts";
import { PairTable } from "../base/pair_table.ts";
import type { Forest } from "./forest.ts";
import type { Trees } from "./trees.ts";

const BASE = 0x01000193;

/** Detects the trees of a node that yield the same string as an earlier tree. */
export class Yields {
  readonly #forest: Forest;
  readonly #trees: Trees;
  // A polynomial hash, because that of a string follows from those of its parts.
  readonly #hashes = new IntList();
  /** BASE to the power of each string's length. */
  readonly #powers = new IntList();
  readonly #seen = new PairTable();
  readonly #spelling = new IntList();

  constructor(forest: Forest, trees: Trees) {
    this.#forest = forest;
    this.#trees = trees;
  }

  /** A tree must be hashed before any tree above it. */
  hash(tree: number): number {
    const { edgeRule, firstSymbol, symbols } = this.#forest.arrays;
    const rule = edgeRule[this.#trees.edge.data[tree]];
    let hash = 0;
    let power = 1;
    for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
      const child = symbols[i] < 0 ? this.#trees.child(tree, ~symbols[i]) : -1;
      const partHash = child < 0 ? mix(HASH_SEED, symbols[i]) : this.#hashes.data[child];
      const partPower = child < 0 ? BASE : this.#powers.data[child];
      hash = Math.imul(hash, partPower) + partHash | 0;
      power = Math.imul(power, partPower);
    }
    this.#hashes.reserve(tree + 1);
    this.#powers.reserve(tree + 1);
    this.#powers.data[tree] = power;
    return this.#hashes.data[tree] = hash;
  }

  isNew(node: number, tree: number): boolean {
    // Two strings with one hash are told apart by their words, and the later takes the next key.
    for (let key = this.hash(tree);; key = key + 1 | 0) {
      const earlier = this.#seen.intern(node, key, tree);
      if (earlier === tree) return true;
      if (this.#spellAlike(earlier, tree)) return false;
    }
  }

  #spellAlike(one: number, other: number): boolean {
    const spelling = this.#spelling;
    const first = this.#trees.words(one);
    spelling.length = 0;
    for (let i = 0; i < first.length; i++) spelling.push(first.data[i]);
    const second = this.#trees.words(other);
    if (second.length !== spelling.length) return false;
    for (let i = 0; i < second.length; i++) if (second.data[i] !== spelling.data[i]) return false;
    return true;
  }
}
