import { lookUpPair, PairTable } from "../base/pair_table.ts";

/** The node of every string that begins no entry. */
export const OFF_TREE = -1;

/** A trie of strings by their UTF-16 code units. The root is node 0. */
export class LetterTree {
  readonly #children = new PairTable();

  /** Adds a string, calls `visit` for the node after each letter, and returns the last node. */
  add(text: string, visit?: (node: number, length: number) => void): number {
    let node = 0;
    for (let i = 0; i < text.length; i++) {
      node = this.#children.intern(node, text.charCodeAt(i), this.#children.size + 1);
      visit?.(node, i + 1);
    }
    return node;
  }

  child(node: number, code: number): number {
    return node === OFF_TREE ? OFF_TREE : lookUpPair(this.#children.slots, node, code);
  }
}
