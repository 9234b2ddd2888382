import { HASH_SEED, mix } from "./hash.ts";

// A slot is three integers: the two keys, then the value plus one, so that zero means empty.
const SLOT = 3;

function findSlot(slots: Int32Array, first: number, second: number): number {
  const mask = (slots.length / SLOT | 0) - 1;
  for (let index = mix(mix(HASH_SEED, first), second) & mask;; index = (index + 1) & mask) {
    const slot = index * SLOT;
    if (slots[slot + 2] === 0 || (slots[slot] === first && slots[slot + 1] === second)) return slot;
  }
}

/** The value under two keys in the `slots` of a {@link PairTable}, or −1. */
export function lookUpPair(slots: Int32Array, first: number, second: number): number {
  return slots[findSlot(slots, first, second) + 2] - 1;
}

/** An open-addressed map from two integers to a natural number, such as the arcs of a trie. */
export class PairTable {
  /** The whole table: store or share it, and read it with {@link lookUpPair}. */
  slots: Int32Array = new Int32Array(16 * SLOT);
  size = 0;

  /** The value under the keys, which becomes `fresh` if there was none. */
  intern(first: number, second: number, fresh: number): number {
    const slots = this.slots;
    const slot = findSlot(slots, first, second);
    if (slots[slot + 2] !== 0) return slots[slot + 2] - 1;
    slots[slot] = first;
    slots[slot + 1] = second;
    slots[slot + 2] = fresh + 1;
    if (++this.size * 2 * SLOT > slots.length) this.#grow();
    return fresh;
  }

  #grow(): void {
    const old = this.slots;
    const slots = this.slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      const to = findSlot(slots, old[from], old[from + 1]);
      for (let i = 0; i < SLOT; i++) slots[to + i] = old[from + i];
    }
  }
}
