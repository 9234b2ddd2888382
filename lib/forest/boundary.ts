// A string's boundary is its first and last `width` words, which are all that an n-gram crossing
// its ends can contain. It is stored as the first words from the left, then the last from the
// right.

/** Pads each half of a short string's boundary, and fills a half that no n-gram crosses. */
export const NO_WORD = -1;

/** Which halves of a node's boundary have words beyond them in some derivation. */
export const LEFT = 1;
export const RIGHT = 2;

/** The boundaries of one edge's tails: tail k's starts at `pool[offsets[k]]`. */
export interface TailBoundaries {
  pool: Int32Array;
  readonly offsets: readonly number[];
  readonly width: number;
}

/** Works out the boundary of a target side from the boundaries of its tails. */
export class BoundaryJoiner {
  /** Set before `join`: where in the pool each tail's boundary starts. */
  readonly tailOffsets: number[] = [];
  /** The result, after one leading slot that the caller may use to make a key of it. */
  readonly key: Int32Array;
  readonly #width: number;

  constructor(width: number) {
    this.#width = width;
    this.key = new Int32Array(1 + 2 * width);
  }

  /** Joins `symbols` from `start` up to `end`, keeping the halves that `sides` names. */
  join(symbols: Int32Array, start: number, end: number, pool: Int32Array, sides: number): void {
    this.#fillHalf(symbols, start, sides & LEFT ? end : start, 1, pool, 0);
    this.#fillHalf(symbols, end - 1, sides & RIGHT ? start - 1 : end - 1, -1, pool, this.#width);
  }

  #fillHalf(
    symbols: Int32Array,
    from: number,
    to: number,
    step: number,
    pool: Int32Array,
    half: number,
  ): void {
    const key = this.key;
    const full = 1 + half + this.#width;
    let filled = 1 + half;
    for (let i = from; i !== to && filled < full; i += step) {
      if (symbols[i] >= 0) {
        key[filled++] = symbols[i];
        continue;
      }
      let next = this.tailOffsets[~symbols[i]] + half;
      while (filled < full && pool[next] !== NO_WORD) key[filled++] = pool[next++];
    }
    while (filled < full) key[filled++] = NO_WORD;
  }
}
