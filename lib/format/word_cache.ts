import { IntList } from "../base/lists.ts";

// An entry is a word's id and hash, its length, and its characters.
const ID = 0;
const HASH = 1;
const LENGTH = 2;
const CHARACTERS = 3;
const FIRST_BITS = 6;

/** Finds the id of a stretch of a line, with no string made and none hashed. */
export class WordCache {
  /** An open-addressed table of where entries start. No entry starts at 0. */
  #slots = new Int32Array(1 << FIRST_BITS);
  #shift = 32 - FIRST_BITS;
  #size = 0;
  readonly #entries = IntList.of(0);
  /** Where the entry of the last miss starts. */
  #missed = 0;

  /** The id that was kept for these characters, or else −1, which `keep` must follow. */
  find(line: string, start: number, end: number): number {
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash + line.charCodeAt(at), 0x9e3779b1);
    const slots = this.#slots;
    const entries = this.#entries.data;
    const length = end - start;
    for (
      let slot = hash >>> this.#shift;
      slots[slot] !== 0;
      slot = (slot + 1) & (slots.length - 1)
    ) {
      const entry = slots[slot];
      if (entries[entry + HASH] !== hash || entries[entry + LENGTH] !== length) continue;
      let same = 0;
      while (
        same < length && entries[entry + CHARACTERS + same] === line.charCodeAt(start + same)
      ) same++;
      if (same === length) return entries[entry + ID];
    }
    this.#missed = this.#entries.length;
    for (const value of [-1, hash, length]) this.#entries.push(value);
    for (let at = start; at < end; at++) this.#entries.push(line.charCodeAt(at));
    return -1;
  }

  /** Gives an id to the characters that were last not found, and returns it. */
  keep(id: number): number {
    this.#entries.data[this.#missed + ID] = id;
    this.#place(this.#missed);
    if (2 * ++this.#size > this.#slots.length) {
      const old = this.#slots;
      this.#slots = new Int32Array(2 * old.length);
      this.#shift--;
      for (const entry of old) if (entry !== 0) this.#place(entry);
    }
    return id;
  }

  #place(entry: number): void {
    const slots = this.#slots;
    let slot = this.#entries.data[entry + HASH] >>> this.#shift;
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = entry;
  }
}
