/** Numbers distinct strings from 0, in the order that they are first seen. */
export class Vocabulary {
  readonly words: string[] = [];
  readonly #ids = new Map<string, number>();

  constructor(words: Iterable<string> = []) {
    for (const word of words) this.intern(word);
  }

  get size(): number {
    return this.words.length;
  }

  intern(word: string): number {
    let id = this.#ids.get(word);
    if (id === undefined) {
      id = this.words.push(word) - 1;
      this.#ids.set(word, id);
    }
    return id;
  }

  /** The word's id, or −1. */
  find(word: string): number {
    return this.#ids.get(word) ?? -1;
  }
}
