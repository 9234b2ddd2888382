// A compiled language model: its words and its records in a container.
import { IntList } from "../../base/lists.ts";
import { indexNgrams } from "../../lm/indexing.ts";
import type { LanguageModel } from "../../lm/language_model.ts";
import { HIGHEST_ORDER, MARKERS, type Ngrams } from "../../lm/ngrams.ts";
import {
  asFloats,
  CAPACITY,
  EMPTY_CONTEXT,
  endOfRecord,
  FILTER,
  HEADER,
  NEXT_STATE,
  PROBABILITY,
  SLOT,
  SUFFIX,
  unigramSlot,
} from "../../lm/states.ts";
import { areIndices, areWithin, ensureTypes, isDistinctStringList } from "../array_checks.ts";
import { type ContentType, damaged, type DataCheck } from "../../io/container_bytes.ts";

/** Any change to `LanguageModel`, or to lib/lm/states.ts, needs a new version. */
export const STORED_LANGUAGE_MODEL: ContentType = {
  kind: "language model",
  version: 2,
  oldestVersion: 1,
};

const LEVEL_TYPES = {
  prefix: Int32Array,
  lastWord: Int32Array,
  log10Probability: Float32Array,
  log10BackOff: Float32Array,
};

function ensure(holds: boolean, name: string): void {
  if (!holds) throw damaged(`its array ${name} is not that of a language model`);
}

/** Version 1 lists its n-grams, beside an index that is no longer used. */
function checkLevels({ order, words, levels }: LanguageModel & Ngrams): void {
  ensure(Array.isArray(levels) && levels.length === order, "levels");
  levels.forEach((level, below) => {
    ensureTypes(level, LEVEL_TYPES, ensure);
    const { prefix, lastWord, log10Probability, log10BackOff } = level;
    const size = below === 0 ? words.length : prefix.length;
    const prefixCount = below === 0 ? 1 : levels[below - 1].prefix.length;
    ensure(prefix.length === size && areIndices(prefix, prefixCount), "prefix");
    ensure(lastWord.length === size && areIndices(lastWord, words.length), "lastWord");
    ensure(log10Probability.length === size, "log10Probability");
    ensure(areWithin(log10Probability, Number.MAX_VALUE), "log10Probability");
    ensure(log10BackOff.length === (below + 1 === order ? 0 : size), "log10BackOff");
    ensure(areWithin(log10BackOff, Number.MAX_VALUE), "log10BackOff");
    ensure(level.suffix === undefined, "suffix");
  });
}

/** The records must form a tree, and backing off must end at the empty history. */
function checkStates({ order, words, states }: LanguageModel): void {
  ensure(states instanceof Int32Array && states[CAPACITY] === words.length, "states");
  ensure(words.every((_, word) => states[unigramSlot(word)] === ~word), "states");
  ensure(order <= Math.max(HIGHEST_ORDER, states.length), "states");
  const floats = asFloats(states);
  const seen = new Int32Array((states.length >> 5) + 1);
  const isSeen = (state: number): boolean => (seen[state >> 5] & 1 << state) !== 0;

  function checkHeader(state: number): void {
    const suffix = states[state + SUFFIX];
    const backsOff = state === EMPTY_CONTEXT || (suffix < state && isSeen(suffix));
    const canSearch = states[state + CAPACITY] > (states[state + FILTER] === 0 ? -1 : 0);
    const fits = endOfRecord(states, state) <= states.length && Number.isFinite(floats[state]);
    ensure(!isSeen(state) && backsOff && canSearch && fits, "states");
    seen[state >> 5] |= 1 << state;
  }

  /** With no list for them, the next states must be known already. */
  function checkSlots(state: number, nextStates: IntList | undefined): void {
    for (let slot = state + HEADER, end = endOfRecord(states, state); slot < end; slot += SLOT) {
      const word = ~states[slot];
      if (word === -1) continue;
      ensure(
        word >= 0 && word < words.length && Number.isFinite(floats[slot + PROBABILITY]),
        "states",
      );
      if (nextStates) nextStates.push(states[slot + NEXT_STATE]);
      else ensure(isSeen(states[slot + NEXT_STATE]), "states");
    }
  }

  let level = IntList.of(EMPTY_CONTEXT);
  for (let n = 1; n <= order; n++) {
    const next = new IntList();
    for (let i = 0; i < level.length; i++) checkHeader(level.data[i]);
    for (let i = 0; i < level.length; i++) checkSlots(level.data[i], n < order ? next : undefined);
    level = next;
  }
}

export function checkStoredLanguageModel(model: LanguageModel, version: number): void {
  const words = model?.words;
  ensure(isDistinctStringList(words) && MARKERS.every((word, id) => words[id] === word), "words");
  ensure(Number.isInteger(model.order) && model.order > 0, "levels");
  if (version === 1) checkLevels(model as LanguageModel & Ngrams);
  else checkStates(model);
}

type Stored = LanguageModel & Ngrams;

/** The model in a container of any version, which `open` reads from a file or from bytes. */
export async function storedLanguageModel(
  open: (type: ContentType, checkData: DataCheck<Stored>) => Stored | Promise<Stored>,
): Promise<LanguageModel> {
  let isListed = false;
  const stored = await open(STORED_LANGUAGE_MODEL, (model, version) => {
    checkStoredLanguageModel(model, version);
    isListed = version === 1;
  });
  return isListed ? indexNgrams(stored) : stored;
}
