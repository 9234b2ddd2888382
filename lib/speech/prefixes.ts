import { SPACE } from "./alphabet.ts";
import type { TextScorer, WordContext } from "./word_scores.ts";

// A node is a record of integers. The root is node 0, and a node's number is its place.
const PARENT = 0;
const CODE = 1;
const FIRST_CHILD = 2;
const NEXT_SIBLING = 3;
const FIRST_HYPOTHESIS = 4;
const RECORD = 5;

export const NO_INDEX = -1;

/** The texts that a search has spelt, as a trie. No space starts a text or follows another. */
export class Prefixes {
  size = 0;
  /** What each node's words score. It is empty if there is no scorer. */
  readonly contexts: WordContext[] = [];
  readonly #scorer: TextScorer | undefined;
  #records = new Int32Array(64 * RECORD);

  constructor(scorer: TextScorer | undefined) {
    this.#scorer = scorer;
    if (scorer) this.contexts.push(scorer.start);
    this.#add(NO_INDEX, SPACE);
  }

  parent(node: number): number {
    return this.#records[node * RECORD + PARENT];
  }

  /** The head of the search's list of the hypotheses that have spelt a node's text. */
  firstHypothesis(node: number): number {
    return this.#records[node * RECORD + FIRST_HYPOTHESIS];
  }

  setFirstHypothesis(node: number, hypothesis: number): void {
    this.#records[node * RECORD + FIRST_HYPOTHESIS] = hypothesis;
  }

  /** The node of a text with a spelling added. */
  extend(node: number, spelling: string): number {
    for (let i = 0; i < spelling.length; i++) {
      const records = this.#records;
      const code = spelling.charCodeAt(i);
      if (code === SPACE && records[node * RECORD + CODE] === SPACE) continue;
      let child = records[node * RECORD + FIRST_CHILD];
      while (child !== NO_INDEX && records[child * RECORD + CODE] !== code) {
        child = records[child * RECORD + NEXT_SIBLING];
      }
      if (child === NO_INDEX) {
        child = this.#add(node, code);
        if (this.#scorer) this.contexts[child] = this.#scorer.after(this.contexts[node], code);
      }
      node = child;
    }
    return node;
  }

  text(node: number): string {
    const letters: string[] = [];
    for (; node !== 0; node = this.parent(node)) {
      letters.push(String.fromCharCode(this.#records[node * RECORD + CODE]));
    }
    return letters.reverse().join("");
  }

  /** Forgets all but the prefixes of some nodes, whose numbers it replaces. Lists are emptied. */
  keepOnly(nodes: Int32Array): void {
    const renumbered = new Int32Array(this.size).fill(NO_INDEX);
    renumbered[0] = 0;
    for (let node of nodes) {
      for (; renumbered[node] === NO_INDEX; node = this.parent(node)) renumbered[node] = 0;
    }
    this.size = 0;
    for (let node = 0; node < renumbered.length; node++) {
      if (renumbered[node] === NO_INDEX) continue;
      const parent = node === 0 ? NO_INDEX : renumbered[this.parent(node)];
      renumbered[node] = this.#add(parent, this.#records[node * RECORD + CODE]);
      if (this.#scorer) this.contexts[renumbered[node]] = this.contexts[node];
    }
    if (this.#scorer) this.contexts.length = this.size;
    nodes.forEach((node, i) => nodes[i] = renumbered[node]);
  }

  #add(parent: number, code: number): number {
    const at = this.size * RECORD;
    if (at === this.#records.length) {
      const grown = new Int32Array(2 * at);
      grown.set(this.#records);
      this.#records = grown;
    }
    const records = this.#records;
    records[at + PARENT] = parent;
    records[at + CODE] = code;
    records[at + FIRST_CHILD] = records[at + FIRST_HYPOTHESIS] = NO_INDEX;
    if (parent !== NO_INDEX) {
      records[at + NEXT_SIBLING] = records[parent * RECORD + FIRST_CHILD];
      records[parent * RECORD + FIRST_CHILD] = this.size;
    }
    return this.size++;
  }
}
