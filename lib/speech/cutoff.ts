import { FloatList } from "../base/lists.ts";

/** Moves the `count` largest of the first `length` values to the front, the least of them last. */
function quickselect(values: Float64Array, length: number, count: number): void {
  for (let low = 0, end = length; end - low > 1;) {
    const middle = (low + end) >> 1;
    const pivot = values[middle];
    values[middle] = values[low];
    // Adding the comparison spares a branch that would be mispredicted half the time.
    let above = low + 1;
    for (let i = above; i < end; i++) {
      const value = values[i];
      values[i] = values[above];
      values[above] = value;
      // Ties go either way in turn, so that many equal values still halve the range.
      above += Number(value > pivot) | Number(value === pivot) & i;
    }
    values[low] = values[above - 1];
    values[above - 1] = pivot;
    if (above === count) return;
    if (above < count) low = above;
    else end = above - 1;
  }
}

/** The weight that a hypothesis must reach to stay in a beam, given those that were offered. */
export class Cutoff {
  /** It may lag below the true cutoff until `settle` is called. */
  value = 0;
  best = 0;
  readonly #width: number;
  readonly #shareOfBest: number;
  readonly #weights = new FloatList();

  constructor(width: number, margin: number) {
    this.#width = width;
    this.#shareOfBest = Math.exp(-margin);
  }

  /** By default, the least weight that may be offered is one that has lost no digits. */
  clear(least: number = 1e-300): void {
    this.#weights.length = this.best = 0;
    this.value = least;
  }

  offer(weight: number): void {
    if (weight < this.value) return;
    this.#weights.push(weight);
    if (weight <= this.best) return;
    this.best = weight;
    this.value = Math.max(this.value, weight * this.#shareOfBest);
  }

  /** Raises `value` to the true cutoff, if over `slack` times the beam's width are waiting. */
  settle(slack: number = 1): void {
    const weights = this.#weights;
    if (weights.length < slack * this.#width) return;
    quickselect(weights.data, weights.length, this.#width);
    weights.length = this.#width;
    this.value = Math.max(this.value, weights.data[this.#width - 1]);
  }

  /** After `settle`, how many hypotheses that only equal the cutoff the beam has room for. */
  roomForTies(): number {
    const { data, length } = this.#weights;
    let room = this.#width;
    for (let i = 0; i < length; i++) room -= Number(data[i] > this.value);
    return room;
  }
}
