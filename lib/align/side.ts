import { share } from "../base/shared.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import { Vocabulary } from "../text/vocabulary.ts";

/** One language of a bitext as the aligner sees it, in shared memory. */
export interface Side {
  readonly firstToken: Int32Array;
  /** Ids of word classes, which the rest of the aligner calls words. */
  readonly tokens: Int32Array;
  /** How often each class occurs. */
  readonly frequencies: Int32Array;
}

/** A run of sentence pairs or of words, from `start` up to `end`. */
export interface IndexRange {
  readonly start: number;
  readonly end: number;
}

/** A word seen fewer times than this is known by its first STEM_LENGTH letters. */
const RARE = 100;
const STEM_LENGTH = 5;

function frequenciesOf(tokens: Int32Array, wordCount: number): Int32Array {
  const frequencies = new Int32Array(wordCount);
  for (let i = 0; i < tokens.length; i++) frequencies[tokens[i]]++;
  return frequencies;
}

/** A side, and the spelling of each of its classes. */
export interface NamedSide {
  readonly side: Side;
  readonly classes: Vocabulary;
}

/** Pools rare words that start alike into one class, and empties the sentences that are left out. */
export function sideOf(text: EncodedText, isLeftOut: Uint8Array): NamedSide {
  const wordFrequencies = frequenciesOf(text.tokens, text.words.length);
  const classes = new Vocabulary();
  const classOf = Int32Array.from(text.words, (word, id) => {
    const isPooled = wordFrequencies[id] < RARE && !/\d/.test(word);
    return classes.intern(isPooled ? word.slice(0, STEM_LENGTH) : word);
  });
  const firstToken = new Int32Array(text.firstToken.length);
  const room = new Int32Array(text.tokens.length);
  let length = 0;
  for (let pair = 0; pair < isLeftOut.length; pair++) {
    const end = isLeftOut[pair] ? 0 : text.firstToken[pair + 1];
    for (let i = text.firstToken[pair]; i < end; i++) room[length++] = classOf[text.tokens[i]];
    firstToken[pair + 1] = length;
  }
  const tokens = room.subarray(0, length);
  const frequencies = frequenciesOf(tokens, classes.size);
  return { side: share({ firstToken, tokens, frequencies }), classes };
}

export function sentenceOf({ firstToken, tokens }: Side, pair: number): Int32Array {
  return tokens.subarray(firstToken[pair], firstToken[pair + 1]);
}

/** Cuts `count` items into runs that each cost about `budget`. */
export function rangesOf(
  count: number,
  costOf: (item: number) => number,
  budget: number,
): IndexRange[] {
  const ranges: IndexRange[] = [];
  for (let start = 0, end = 0; end < count; start = end) {
    for (let cost = 0; end < count && cost < budget; end++) cost += costOf(end);
    ranges.push({ start, end });
  }
  return ranges;
}

export function lengthOf({ firstToken }: Pick<Side, "firstToken">, pair: number): number {
  return firstToken[pair + 1] - firstToken[pair];
}
