// From lists of n-grams to the records that score them, and back.
import { InputError } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { sharedArray } from "../base/shared.ts";
import { entriesAt } from "./counts.ts";
import { type LanguageModel, LmScorer } from "./language_model.ts";
import type { NgramLevel, Ngrams } from "./ngrams.ts";
import {
  asFloats,
  CAPACITY,
  EMPTY_CONTEXT,
  endOfRecord,
  FILTER,
  filterBit,
  findSlot,
  hashOf,
  HEADER,
  NEXT_STATE,
  PROBABILITY,
  SLOT,
  SUFFIX,
  unigramSlot,
} from "./states.ts";

/** A table this small may be full, since searching all of it costs little. */
const MOST_WHEN_FULL = 4;
const MOST_LOAD = 0.75;
const MOST_INTEGERS = 2 ** 31 - 1;

function capacityFor(words: number): number {
  const least = words <= MOST_WHEN_FULL ? words : Math.ceil(words / MOST_LOAD);
  return least <= 1 ? least : 1 << 32 - Math.clz32(least - 1);
}

/** The state of each of `count` n-grams, and last, where their records end. */
function layOut(start: number, count: number, { prefix }: NgramLevel): Int32Array {
  const places = new Int32Array(count + 1);
  for (let i = 0; i < prefix.length; i++) places[prefix[i] + 1]++;
  places[0] = start;
  for (let ngram = 1, end = start; ngram <= count; ngram++) {
    places[ngram] = end += HEADER + SLOT * capacityFor(places[ngram]);
    if (end > MOST_INTEGERS) throw new InputError("expected a model that fits in 8 GB");
  }
  return places;
}

/** Finds the states of a level's suffixes by scoring it, and gives pruned prefixes a probability. */
function scoreSuffixes(model: LanguageModel, level: NgramLevel, below: Int32Array): Int32Array {
  const { prefix, lastWord, log10Probability } = level;
  const floats = asFloats(model.states);
  const scorer = new LmScorer(model);
  const suffixStates = new Int32Array(prefix.length);
  for (let i = 0; i < prefix.length; i++) {
    scorer.state = model.states[below[prefix[i]] + SUFFIX];
    const backedOff = floats[below[prefix[i]]] + scorer.advance(lastWord[i]);
    if (Number.isNaN(log10Probability[i])) log10Probability[i] = backedOff;
    suffixStates[i] = scorer.state;
  }
  return suffixStates;
}

function writeHeaders(
  states: Int32Array,
  places: Int32Array,
  backOffs: Float32Array,
  suffixStates: Int32Array,
): void {
  const floats = asFloats(states);
  for (let i = 0; i < backOffs.length; i++) {
    floats[places[i]] = backOffs[i];
    states[places[i] + SUFFIX] = suffixStates[i];
    states[places[i] + CAPACITY] = (places[i + 1] - places[i] - HEADER) / SLOT;
  }
}

function writeSlots(
  states: Int32Array,
  level: NgramLevel,
  below: Int32Array | undefined,
  nextStates: Int32Array,
): void {
  const { prefix, lastWord, log10Probability } = level;
  const floats = asFloats(states);
  for (let i = 0; i < prefix.length; i++) {
    const word = lastWord[i];
    let slot = unigramSlot(word);
    if (below !== undefined) {
      const hash = hashOf(word);
      states[below[prefix[i]] + FILTER] |= filterBit(hash);
      slot = findSlot(states, below[prefix[i]], word, hash);
    }
    states[slot] = ~word;
    floats[slot + PROBABILITY] = log10Probability[i];
    states[slot + NEXT_STATE] = nextStates[i];
  }
}

/** Indexes n-grams for scoring. */
export function indexNgrams({ words, levels }: Ngrams): LanguageModel {
  let size = unigramSlot(words.length);
  const places = levels.slice(1).map((above, n) => {
    const ofLevel = layOut(size, levels[n].prefix.length, above);
    size = ofLevel.at(-1)!;
    return ofLevel;
  });
  const states = sharedArray(Int32Array, size);
  const model = { order: levels.length, words, states };
  states[EMPTY_CONTEXT + CAPACITY] = words.length;
  levels.forEach((level, n) => {
    const suffixStates = n === 0
      ? new Int32Array(words.length)
      : level.suffix
      ? entriesAt(places[n - 1], level.suffix)
      : scoreSuffixes(model, level, places[n - 1]);
    if (n < places.length) writeHeaders(states, places[n], level.log10BackOff, suffixStates);
    writeSlots(states, level, places[n - 1], places[n] ?? suffixStates);
  });
  return model;
}

/** The n-grams that follow some states, and the state after each. */
function followersOf(
  states: Int32Array,
  below: Int32Array,
): [Omit<NgramLevel, "log10BackOff">, Int32Array] {
  const prefix = new IntList();
  const slots = new IntList();
  below.forEach((state, index) => {
    const start = slots.length;
    for (let slot = state + HEADER; slot < endOfRecord(states, state); slot += SLOT) {
      if (states[slot] === 0) continue;
      prefix.push(index);
      slots.push(slot);
    }
    if (slots.length - start < 2) return;
    slots.data.subarray(start, slots.length).sort((a, b) => states[b] - states[a]);
  });
  const field = (offset: number): Int32Array => entriesAt(states.subarray(offset), slots.view());
  const lastWord = field(0).map((held) => ~held);
  const log10Probability = asFloats(field(PROBABILITY));
  return [{ prefix: prefix.view(), lastWord, log10Probability }, field(NEXT_STATE)];
}

/** A model's n-grams, sorted by their words' ids. */
export function listNgrams({ order, words, states }: LanguageModel): Ngrams {
  const levels: NgramLevel[] = [];
  for (let below: Int32Array = Int32Array.of(EMPTY_CONTEXT); levels.length < order;) {
    const [level, next] = followersOf(states, below);
    below = levels.length + 1 < order ? next : new Int32Array(0);
    levels.push({ ...level, log10BackOff: asFloats(entriesAt(states, below)) });
  }
  return { words, levels };
}
