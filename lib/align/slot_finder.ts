import { atLeast } from "../base/vector.ts";
import { homeOf, type PairLexicon } from "./lexicon.ts";

/**
 * Finds the lexicon's slot for every two words of a sentence pair. Reading all the first guesses in
 * a loop with no branch lets the processor overlap their cache misses, which halves the time.
 */
export class SlotFinder {
  /** The slot of source position i and target position j, at `i * target length + j`. */
  slots: Int32Array = new Int32Array(0);
  /** The key in each cell's first slot. */
  #keysFound = new Int32Array(0);
  #places: Float64Array = new Float64Array(0);
  readonly #lexicon: PairLexicon;

  constructor(lexicon: PairLexicon) {
    this.#lexicon = lexicon;
  }

  /** The words must be those of a pair that the lexicon was built from. */
  find(sourceWords: Int32Array, targetWords: Int32Array): void {
    const cellCount = sourceWords.length * targetWords.length;
    if (this.slots.length < cellCount) {
      this.slots = new Int32Array(2 * cellCount);
      this.#keysFound = new Int32Array(2 * cellCount);
    }
    this.#guess(sourceWords, targetWords);
    this.#readKeys(cellCount);
    this.#correct(sourceWords, targetWords);
  }

  #guess(sourceWords: Int32Array, targetWords: Int32Array): void {
    const { firstSlot } = this.#lexicon;
    const width = targetWords.length;
    const slots = this.slots;
    const places = this.#places = atLeast(this.#places, width);
    for (let j = 0; j < width; j++) places[j] = homeOf(targetWords[j]);
    for (let i = 0; i < sourceWords.length; i++) {
      const first = firstSlot[sourceWords[i]];
      const size = firstSlot[sourceWords[i] + 1] - first;
      for (let j = 0; j < width; j++) slots[i * width + j] = first + (places[j] * size | 0);
    }
  }

  #readKeys(cellCount: number): void {
    const { keys } = this.#lexicon;
    const slots = this.slots;
    const keysFound = this.#keysFound;
    for (let cell = 0; cell < cellCount; cell++) keysFound[cell] = keys[2 * slots[cell]];
  }

  #correct(sourceWords: Int32Array, targetWords: Int32Array): void {
    const { firstSlot, keys } = this.#lexicon;
    const width = targetWords.length;
    const slots = this.slots;
    const keysFound = this.#keysFound;
    for (let i = 0; i < sourceWords.length; i++) {
      const first = firstSlot[sourceWords[i]];
      const end = firstSlot[sourceWords[i] + 1];
      for (let j = 0; j < width; j++) {
        const key = targetWords[j] + 1;
        if (keysFound[i * width + j] === key) continue;
        let slot = slots[i * width + j];
        while (keys[2 * slot] !== key) if (++slot === end) slot = first;
        slots[i * width + j] = slot;
      }
    }
  }
}
