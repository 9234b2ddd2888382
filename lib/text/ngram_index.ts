import { IntList } from "../base/lists.ts";
import { lookUpPair, PairTable } from "../base/pair_table.ts";
import { Vocabulary } from "./vocabulary.ts";

/** The n-gram of no words, which every other one extends. */
export const EMPTY_NGRAM = -1;

/** Numbers n-grams from 0. Each extends a shorter one by a word on the left. */
export class NgramIndex {
  readonly vocabulary: Vocabulary = new Vocabulary();
  readonly orders: IntList = new IntList();
  readonly #firstWords = new IntList();
  readonly #rests = new IntList();
  readonly #table = new PairTable();

  get size(): number {
    return this.orders.length;
  }

  /** The id of `word` followed by `rest`, or −1. */
  find(word: number, rest: number): number {
    return lookUpPair(this.#table.slots, word, rest);
  }

  intern(word: number, rest: number): number {
    const id = this.#table.intern(word, rest, this.size);
    if (id === this.size) {
      this.orders.push(rest === EMPTY_NGRAM ? 1 : this.orders.data[rest] + 1);
      this.#firstWords.push(word);
      this.#rests.push(rest);
    }
    return id;
  }

  /** The ids of a sentence's n-grams of up to `order` words, one for each occurrence. */
  internSentence(words: readonly string[], order: number): number[] {
    const wordIds = words.map((word) => this.vocabulary.intern(word));
    const ids: number[] = [];
    for (let last = 0; last < words.length; last++) {
      for (let first = last, id = EMPTY_NGRAM; first >= 0 && last - first < order; first--) {
        ids.push(id = this.intern(wordIds[first], id));
      }
    }
    return ids;
  }

  text(id: number): string {
    const words: string[] = [];
    for (let rest = id; rest !== EMPTY_NGRAM; rest = this.#rests.data[rest]) {
      words.push(this.vocabulary.words[this.#firstWords.data[rest]]);
    }
    return words.join(" ");
  }
}
