// Clipped n-gram matches, which BLEU counts over words and chrF over characters.
import { IntList } from "../base/lists.ts";
import { lookUpPair, PairTable } from "../base/pair_table.ts";

const ROOT = 0;

/** The n-grams of some references, each with the most times that any one of them has it. */
export class ReferenceNgrams {
  readonly #order: number;
  /** A trie, whose nodes number the n-grams. */
  readonly #arcs = new PairTable();
  readonly #mostCount = IntList.of(0);

  /** Symbols are any integers. */
  constructor(references: readonly ArrayLike<number>[], order: number) {
    this.#order = order;
    for (const reference of references) this.#add(reference);
  }

  #add(symbols: ArrayLike<number>): void {
    const mostCount = this.#mostCount;
    const counts = new Int32Array(mostCount.length + this.#order * symbols.length);
    for (let start = 0; start < symbols.length; start++) {
      const end = Math.min(symbols.length, start + this.#order);
      for (let i = start, ngram = ROOT; i < end; i++) {
        ngram = this.#arcs.intern(ngram, symbols[i], mostCount.length);
        if (ngram === mostCount.length) mostCount.push(0);
        if (++counts[ngram] > mostCount.data[ngram]) mostCount.data[ngram]++;
      }
    }
  }

  /** How many n-grams of the hypothesis match, for each order from 1. */
  matches(symbols: ArrayLike<number>): number[] {
    const matches = new Array<number>(this.#order).fill(0);
    const unmatched = this.#mostCount.view().slice();
    for (let start = 0; start < symbols.length; start++) {
      const end = Math.min(symbols.length, start + this.#order);
      for (let i = start, ngram = ROOT; i < end; i++) {
        ngram = lookUpPair(this.#arcs.slots, ngram, symbols[i]);
        if (ngram < 0) break;
        if (unmatched[ngram]-- > 0) matches[i - start]++;
      }
    }
    return matches;
  }
}

/** How many n-grams of one order a sequence has. */
export function ngramsInLength(length: number, order: number): number {
  return Math.max(0, length - order + 1);
}
