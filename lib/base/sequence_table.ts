import { HASH_SEED, mix } from "./hash.ts";
import { IntList } from "./lists.ts";

/** Numbers distinct sequences of integers from 0, in the order that they are first seen. */
export class SequenceTable {
  /** Sequence `id` is `items` from `first[id]` up to `first[id + 1]`. */
  readonly first: IntList = IntList.of(0);
  readonly items: IntList = new IntList();
  readonly #hashes = new IntList();
  /** Ids plus one, so that zero means empty. */
  #slots = new Int32Array(64);

  get size(): number {
    return this.#hashes.length;
  }

  /** The id of the first `length` values. */
  intern(values: Int32Array, length: number): number {
    let hash = HASH_SEED;
    for (let i = 0; i < length; i++) hash = mix(hash, values[i]);
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const id = slots[slot] - 1;
      if (this.#hashes.data[id] === hash && this.#matches(id, values, length)) return id;
    }
    const start = this.items.extend(length);
    const items = this.items.data;
    for (let i = 0; i < length; i++) items[start + i] = values[i];
    this.first.push(this.items.length);
    this.#hashes.push(hash);
    slots[slot] = this.size;
    if (2 * this.size > slots.length) this.#grow();
    return this.size - 1;
  }

  /** A view of one sequence, valid until the next `intern`. */
  at(id: number): Int32Array {
    return this.items.data.subarray(this.first.data[id], this.first.data[id + 1]);
  }

  clear(): void {
    this.#slots.fill(0);
    this.first.length = 1;
    this.items.length = this.#hashes.length = 0;
  }

  #matches(id: number, values: Int32Array, length: number): boolean {
    const start = this.first.data[id];
    if (this.first.data[id + 1] - start !== length) return false;
    const items = this.items.data;
    for (let i = 0; i < length; i++) if (items[start + i] !== values[i]) return false;
    return true;
  }

  #grow(): void {
    const slots = this.#slots = new Int32Array(2 * this.#slots.length);
    const mask = slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = this.#hashes.data[id] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
  }
}
