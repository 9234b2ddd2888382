// Counts n-grams by sorting. Each order costs one counting sort, and nothing is hashed.
import { groupByKey } from "../base/group.ts";
import { SENTENCE_START } from "./ngrams.ts";

/** The distinct n-grams of one order, sorted by prefix and then by last word. */
export interface CountedLevel {
  /** All but the last word, as an index into the level below. It is 0 for a unigram. */
  readonly prefix: Int32Array;
  /** All but the first word, likewise. */
  readonly suffix: Int32Array;
  readonly lastWord: Int32Array;
  readonly count: Int32Array;
}

/** The tokens of a text, sorted by word. */
interface SortedTokens {
  readonly word: Int32Array;
  /** The token before this one in its sentence, or NONE. */
  readonly previous: Int32Array;
  /** The n-gram of the latest order that ends at this token, or NONE. */
  readonly ngram: Int32Array;
}

const NONE = -1;

function sortTokens(text: Int32Array, wordCounts: Int32Array): SortedTokens {
  const cursor = new Int32Array(wordCounts.length);
  for (let id = 1; id < cursor.length; id++) cursor[id] = cursor[id - 1] + wordCounts[id - 1];
  const word = new Int32Array(text.length);
  cursor.forEach((first, id) => word.fill(id, first, first + wordCounts[id]));
  const previous = new Int32Array(text.length);
  for (let i = 0, before = NONE; i < text.length; i++) {
    const token = cursor[text[i]]++;
    previous[token] = text[i] === SENTENCE_START ? NONE : before;
    before = token;
  }
  return { word, previous, ngram: word.slice() };
}

/** The prefix of the next order's n-gram at each token. It is `prefixCount` if there is none. */
function prefixesOf({ previous, ngram }: SortedTokens, prefixCount: number): Int32Array {
  const prefixes = new Int32Array(previous.length);
  for (let token = 0; token < previous.length; token++) {
    const prefix = previous[token] === NONE ? NONE : ngram[previous[token]];
    prefixes[token] = prefix === NONE ? prefixCount : prefix;
  }
  return prefixes;
}

/** Counts the next order, and moves `tokens.ngram` on to it. */
function countNextOrder(tokens: SortedTokens, prefixCount: number): CountedLevel {
  const { word, ngram } = tokens;
  // The sort is stable, so the tokens that follow one prefix stay sorted by word.
  const { first, items } = groupByKey(prefixesOf(tokens, prefixCount), prefixCount + 1);
  // Room that is never written takes no memory.
  const room = (): Int32Array => new Int32Array(first[prefixCount]);
  const prefix = room(), suffix = room(), lastWord = room(), count = room();
  let size = 0;
  for (let group = 0; group < prefixCount; group++) {
    let groupSuffix = NONE;
    for (let i = first[group]; i < first[group + 1]; i++) {
      const token = items[i];
      if (ngram[token] !== groupSuffix) {
        prefix[size] = group;
        suffix[size] = groupSuffix = ngram[token];
        lastWord[size++] = word[token];
      }
      count[size - 1]++;
      ngram[token] = size - 1;
    }
  }
  for (let i = first[prefixCount]; i < items.length; i++) ngram[items[i]] = NONE;
  return {
    prefix: prefix.subarray(0, size),
    suffix: suffix.subarray(0, size),
    lastWord: lastWord.subarray(0, size),
    count: count.subarray(0, size),
  };
}

/** Yields unigrams, bigrams and so on without end. Each sentence of `text` starts with `<s>`. */
export function* countNgrams(text: Int32Array, wordCount: number): Generator<CountedLevel, never> {
  const count = new Int32Array(wordCount);
  for (let i = 0; i < text.length; i++) count[text[i]]++;
  const zeros = new Int32Array(wordCount);
  let level: CountedLevel = {
    prefix: zeros,
    suffix: zeros,
    lastWord: zeros.map((_, id) => id),
    count,
  };
  yield level;
  const tokens = sortTokens(text, count);
  while (true) yield level = countNextOrder(tokens, level.count.length);
}
