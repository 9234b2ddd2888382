import { IntList } from "../base/lists.ts";
import { ngramsInLength } from "../metric/matches.ts";
import { EMPTY_NGRAM, NgramIndex } from "../text/ngram_index.ts";

/** No symbol is negative, so the index can number a repeat as this before the last occurrence. */
const AGAIN = -2;

/**
 * The n-grams of many sequences, counted once. A token is the first occurrence of an n-gram in a
 * sequence, or its second, and so on. Clipped matches are then simply the tokens in common.
 */
export class NgramBags {
  /** Numbers the tokens. A first occurrence has its n-gram's own id. */
  readonly index: NgramIndex = new NgramIndex();
  readonly order: number;
  readonly lengths: number[] = [];
  /** Each sequence's tokens: its unigrams', then its bigrams', and so on. */
  readonly #tokens = new IntList();
  readonly #firstToken = IntList.of(0);
  /** Pairs of a repeat's token and that of the occurrence before it. */
  readonly #repeats = new IntList();
  /** For each n-gram, one more than the place of its last occurrence in `#tokens`. */
  readonly #lastSeen = new IntList();
  readonly #ngrams = new IntList();

  constructor(order: number) {
    this.order = order;
  }

  add({ data: symbols, length }: IntList): void {
    const { index, order } = this;
    this.#tokens.reserve(order * length);
    this.#ngrams.reserve(length + 1);
    this.#lastSeen.length = index.size;
    this.#lastSeen.reserve(2 * order * length);
    const tokens = this.#tokens.data;
    const lastSeen = this.#lastSeen.data;
    const ngrams = this.#ngrams.data.fill(EMPTY_NGRAM, 0, length + 1);
    const start = this.#tokens.length;
    let end = start;
    for (let n = 0; n < order; n++) {
      for (let first = 0; first < length - n; first++) {
        const ngram = ngrams[first] = index.intern(symbols[first], ngrams[first + 1]);
        tokens[end] = lastSeen[ngram] > start ? this.#after(tokens[lastSeen[ngram] - 1]) : ngram;
        lastSeen[ngram] = ++end;
      }
    }
    this.#firstToken.push(this.#tokens.length = end);
    this.lengths.push(length);
  }

  /** Adds `amount` to the share of each of a sequence's tokens. */
  spread(sequence: number, amount: number, shares: Float64Array): void {
    const tokens = this.#tokens.data;
    const end = this.#firstToken.data[sequence + 1];
    for (let i = this.#firstToken.data[sequence]; i < end; i++) shares[tokens[i]] += amount;
  }

  /** Turns counts of n-grams, which may be fractions, into how much of each token they cover. */
  clip(counts: Float64Array): void {
    const { data: repeats, length } = this.#repeats;
    for (let i = 0; i < length; i += 2) counts[repeats[i]] = counts[repeats[i + 1]] - 1;
    for (let token = 0; token < counts.length; token++) {
      counts[token] = Math.max(0, Math.min(1, counts[token]));
    }
  }

  /** Sets `matches[at + n − 1]` to the sum of the shares of a sequence's tokens of order n. */
  match(sequence: number, shares: Float64Array, matches: Float64Array, at: number): void {
    const tokens = this.#tokens.data;
    const length = this.lengths[sequence];
    for (let n = 0, i = this.#firstToken.data[sequence]; n < this.order; n++) {
      let sum = 0;
      for (const end = i + ngramsInLength(length, n + 1); i < end; i++) sum += shares[tokens[i]];
      matches[at + n] = sum;
    }
  }

  #after(token: number): number {
    const fresh = this.index.size;
    const next = this.index.intern(AGAIN, token);
    if (next === fresh) {
      this.#repeats.push(next);
      this.#repeats.push(token);
    }
    return next;
  }
}
