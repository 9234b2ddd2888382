import { check } from "../base/check.ts";
import { share, sharedArray } from "../base/shared.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { MARKERS, type Ngrams, SENTENCE_END, SENTENCE_START, UNKNOWN_WORD } from "./ngrams.ts";

/** A back-off n-gram model: plain data in shared memory, which workers read without a copy. */
export interface LanguageModel extends Ngrams {
  /** The most words in an n-gram. */
  readonly order: number;
  /** @internal An open-addressed table of the n-grams of two words or more. */
  readonly slots: Int32Array;
  /**
   * @internal A record for each state. A state stands for the longest suffix of a history that is
   * an n-gram below the highest order. States number the empty history and then those n-grams,
   * level by level.
   */
  readonly states: Int32Array;
}

/** The state of the empty history. Scoring from it gives lower-order estimates. */
export const EMPTY_CONTEXT = 0;

// A slot starts with the state of the n-gram's prefix, which is EMPTY_CONTEXT in a free slot.
const WORD = 1;
const PROBABILITY = 2;
const NEXT_STATE = 3;
const SLOT = 4;
const MOST_LOAD = 0.6;

// A state's record starts with the weight of backing off from it.
/** The state that it backs off to. */
export const SUFFIX = 1;
/**
 * 64 bits, of which each word that follows the state sets one, by its id. Most look-ups would miss,
 * and a clear bit says so without a visit to the table.
 */
const FOLLOWERS = 2;
export const STATE = 4;

function followersAt(state: number, word: number): number {
  return state * STATE + FOLLOWERS + (word >> 5 & 1);
}

/** The slot that holds the n-gram, or else the free one where it belongs. */
function findSlot(slots: Int32Array, state: number, word: number): number {
  const mask = slots.length - SLOT;
  const hash = Math.imul(Math.imul(state, 0x2545f491) ^ word, 0x9e3779b1);
  let slot = (hash >>> Math.clz32(mask)) & mask;
  for (;; slot = (slot + SLOT) & mask) {
    const held = slots[slot];
    if (held === EMPTY_CONTEXT || (held === state && slots[slot + WORD] === word)) return slot;
  }
}

export function asFloats(records: Int32Array): Float32Array {
  return new Float32Array(records.buffer, records.byteOffset, records.length);
}

/** Kept for each model, so that making a scorer costs next to nothing. */
const vocabularies = new WeakMap<readonly string[], Vocabulary>();

/** Scores words from left to right. Set `state` to continue from another history. */
export class LmScorer {
  /** The state after `<s>`. */
  readonly sentenceStart: number;
  /** The word id of `</s>`. */
  readonly sentenceEnd: number = SENTENCE_END;
  /** The history so far. */
  state: number = EMPTY_CONTEXT;
  readonly #words: readonly string[];
  readonly #slots: Int32Array;
  readonly #slotFloats: Float32Array;
  readonly #states: Int32Array;
  readonly #stateFloats: Float32Array;
  readonly #unigrams: Float32Array;
  readonly #keepsHistory: boolean;

  constructor(model: LanguageModel) {
    checkLanguageModel(model);
    this.#words = model.words;
    this.#slots = model.slots;
    this.#slotFloats = asFloats(model.slots);
    this.#states = model.states;
    this.#stateFloats = asFloats(model.states);
    this.#unigrams = model.levels[0].log10Probability;
    this.#keepsHistory = model.order > 1;
    this.sentenceStart = this.#keepsHistory ? SENTENCE_START + 1 : EMPTY_CONTEXT;
  }

  /** The id of `<unk>` for a word that the model lacks, and for a literal `<s>` or `</s>`. */
  wordId(word: string): number {
    let vocabulary = vocabularies.get(this.#words);
    if (!vocabulary) vocabularies.set(this.#words, vocabulary = new Vocabulary(this.#words));
    const id = vocabulary.find(word);
    return id < MARKERS.length ? UNKNOWN_WORD : id;
  }

  /** Returns log10 p(word | state), and moves `state` past the word. Allocates nothing. */
  advance(word: number): number {
    const slots = this.#slots;
    const states = this.#states;
    let backOff = 0;
    for (let state = this.state; state !== EMPTY_CONTEXT; state = states[state * STATE + SUFFIX]) {
      if (states[followersAt(state, word)] & 1 << word) {
        const slot = findSlot(slots, state, word);
        if (slots[slot] !== EMPTY_CONTEXT) {
          this.state = slots[slot + NEXT_STATE];
          return backOff + this.#slotFloats[slot + PROBABILITY];
        }
      }
      backOff += this.#stateFloats[state * STATE];
    }
    this.state = this.#keepsHistory ? word + 1 : EMPTY_CONTEXT;
    return backOff + this.#unigrams[word];
  }
}

export function checkLanguageModel(model: LanguageModel): void {
  check(model?.slots instanceof Int32Array, "a language model", model);
}

function unfilledModel({ words, levels }: Ngrams): LanguageModel {
  const sizes = levels.map((level) => level.lastWord.length);
  const tableSize = sizes.slice(1).reduce((sum, size) => sum + size, 1);
  const stateCount = sizes.slice(0, -1).reduce((sum, size) => sum + size, 1);
  return {
    order: levels.length,
    words,
    levels: levels.map((level) => share(level)),
    slots: sharedArray(Int32Array, SLOT * 2 ** Math.ceil(Math.log2(tableSize / MOST_LOAD))),
    states: sharedArray(Int32Array, STATE * stateCount),
  };
}

/** Indexes n-grams for scoring. Each level is linked by scoring it with the levels below. */
export function indexNgrams(ngrams: Ngrams): LanguageModel {
  const model = unfilledModel(ngrams);
  const { order, levels, slots, states } = model;
  const stateFloats = asFloats(states);
  const slotFloats = asFloats(slots);
  const scorer = new LmScorer(model);
  let firstPrefixState = EMPTY_CONTEXT + 1;
  for (let n = 2; n <= order; n++) {
    const { prefix, lastWord, log10Probability } = levels[n - 1];
    levels[n - 2].log10BackOff.forEach((weight, i) => {
      stateFloats[(firstPrefixState + i) * STATE] = weight;
    });
    const firstState = firstPrefixState + levels[n - 2].lastWord.length;
    for (let i = 0; i < prefix.length; i++) {
      const prefixState = firstPrefixState + prefix[i];
      scorer.state = states[prefixState * STATE + SUFFIX];
      const backedOff = stateFloats[prefixState * STATE] + scorer.advance(lastWord[i]);
      if (Number.isNaN(log10Probability[i])) log10Probability[i] = backedOff;
      if (n < order) states[(firstState + i) * STATE + SUFFIX] = scorer.state;
      states[followersAt(prefixState, lastWord[i])] |= 1 << lastWord[i];
      const slot = findSlot(slots, prefixState, lastWord[i]);
      slots[slot] = prefixState;
      slots[slot + WORD] = lastWord[i];
      slotFloats[slot + PROBABILITY] = log10Probability[i];
      slots[slot + NEXT_STATE] = n < order ? firstState + i : scorer.state;
    }
    firstPrefixState = firstState;
  }
  return model;
}
