// Counts n-grams by sorting, and hashes nothing. Tokens that are sorted by the n-gram that they
// start are dealt out by the word before them, which leaves them sorted by the next order.
import { SENTENCE_END } from "./ngrams.ts";

/** The distinct n-grams of one order, sorted by prefix and then by last word. */
export interface CountedLevel {
  /** All but the last word, as an index into the level below. It is 0 for a unigram. */
  readonly prefix: Int32Array;
  /** All but the first word, likewise. */
  readonly suffix: Int32Array;
  readonly lastWord: Int32Array;
  readonly count: Int32Array;
}

/** Far-flung reads overlap only in a loop that does nothing else, so they come in batches. */
const BATCH = 4096;

class NgramCounter {
  readonly #text: Int32Array;
  /** The pile of word w starts at `#firstOfPile[w]`, and has room for all its tokens. */
  readonly #firstOfPile: Int32Array;
  /** Pairs of a position and the n-gram that starts there, in the order of the n-grams. */
  readonly #sorted: Int32Array;
  #tokenCount: number;
  /** Pairs of a position and the n-gram that follows it. */
  readonly #piles: Int32Array;
  /** The first n-gram of the latest order that starts with each word. */
  #firstNgram: Int32Array;

  constructor(text: Int32Array, unigrams: CountedLevel) {
    const { count, lastWord } = unigrams;
    const first = this.#firstOfPile = new Int32Array(count.length + 1);
    for (let word = 0; word < count.length; word++) first[word + 1] = first[word] + count[word];
    this.#text = text;
    this.#tokenCount = text.length;
    this.#sorted = new Int32Array(2 * text.length);
    this.#piles = new Int32Array(2 * text.length);
    this.#firstNgram = lastWord;
    this.#sortByWord();
  }

  countAbove(below: CountedLevel): CountedLevel {
    const firstBelow = this.#firstNgram;
    const { suffix, count } = this.#collect(this.#deal());
    const prefix = entriesAt(below.prefix, suffix);
    findPrefixes(prefix, this.#firstNgram, below.suffix, firstBelow);
    return { prefix, suffix, lastWord: entriesAt(below.lastWord, suffix), count };
  }

  #sortByWord(): void {
    const text = this.#text;
    const sorted = this.#sorted;
    const next = this.#firstOfPile.slice();
    for (let position = 0; position < text.length; position++) {
      const token = next[text[position]]++;
      sorted[2 * token] = position;
      sorted[2 * token + 1] = text[position];
    }
  }

  /** Puts each token on the pile of the word before it, and returns where the piles end. */
  #deal(): Int32Array {
    const next = this.#firstOfPile.slice();
    const wordBefore = new Int32Array(BATCH);
    for (let start = 0; start < this.#tokenCount; start += BATCH) {
      this.#dealBatch(start, Math.min(BATCH, this.#tokenCount - start), wordBefore, next);
    }
    // No n-gram runs on from one sentence to the next.
    next[SENTENCE_END] = this.#firstOfPile[SENTENCE_END];
    return next;
  }

  #dealBatch(start: number, size: number, wordBefore: Int32Array, next: Int32Array): void {
    const text = this.#text;
    const sorted = this.#sorted;
    const piles = this.#piles;
    for (let i = 0; i < size; i++) {
      const position = sorted[2 * (start + i)];
      wordBefore[i] = position > 0 ? text[position - 1] : SENTENCE_END;
    }
    for (let i = 0; i < size; i++) {
      const token = next[wordBefore[i]]++;
      piles[2 * token] = sorted[2 * (start + i)] - 1;
      piles[2 * token + 1] = sorted[2 * (start + i) + 1];
    }
  }

  /** Each run of equal suffixes in a pile is an n-gram. */
  #collect(endOfPile: Int32Array): Pick<CountedLevel, "suffix" | "count"> {
    const sorted = this.#sorted;
    const piles = this.#piles;
    const firstOfPile = this.#firstOfPile;
    const firstNgram = this.#firstNgram = new Int32Array(firstOfPile.length);
    // Room that is never written takes no memory.
    const suffix = new Int32Array(this.#tokenCount);
    const count = new Int32Array(this.#tokenCount);
    let ngram = -1;
    let token = 0;
    for (let word = 0; word + 1 < firstOfPile.length; word++) {
      let latest = -1;
      for (let i = firstOfPile[word], end = endOfPile[word]; i < end; i++, token++) {
        ngram += Number(piles[2 * i + 1] !== latest);
        suffix[ngram] = latest = piles[2 * i + 1];
        count[ngram]++;
        sorted[2 * token] = piles[2 * i];
        sorted[2 * token + 1] = ngram;
      }
      firstNgram[word + 1] = ngram + 1;
    }
    this.#tokenCount = token;
    return { suffix: suffix.subarray(0, ngram + 1), count: count.subarray(0, ngram + 1) };
  }
}

export function entriesAt(values: Int32Array, indices: Int32Array): Int32Array {
  const gathered = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) gathered[i] = values[indices[i]];
  return gathered;
}

/**
 * Turns the middle of each n-gram, which is its suffix's prefix, into its own prefix. Under one
 * first word, both levels are in the order of that middle.
 */
function findPrefixes(
  middle: Int32Array,
  firstNgram: Int32Array,
  suffixBelow: Int32Array,
  firstBelow: Int32Array,
): void {
  for (let word = 0; word + 1 < firstNgram.length; word++) {
    let prefix = firstBelow[word];
    for (let i = firstNgram[word]; i < firstNgram[word + 1]; i++) {
      prefix += Number(suffixBelow[prefix] !== middle[i]);
      while (suffixBelow[prefix] !== middle[i]) prefix++;
      middle[i] = prefix;
    }
  }
}

/** Yields unigrams, bigrams and so on without end. Each sentence of `text` has `<s>` and `</s>`. */
export function* countNgrams(text: Int32Array, wordCount: number): Generator<CountedLevel, never> {
  const count = new Int32Array(wordCount);
  for (let i = 0; i < text.length; i++) count[text[i]]++;
  const zeros = new Int32Array(wordCount);
  const lastWord = zeros.map((_, id) => id);
  let level: CountedLevel = { prefix: zeros, suffix: zeros, lastWord, count };
  yield level;
  const counter = new NgramCounter(text, level);
  while (true) yield level = counter.countAbove(level);
}
