// A weight for each source word and target word that meet in some sentence pair.
import { InputError } from "../base/errors.ts";
import { groupByKey } from "../base/group.ts";
import { IntList } from "../base/lists.ts";
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { share, sharedArray } from "../base/shared.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { type IndexRange, rangesOf, type Side } from "./side.ts";

/** An open-addressed table for each source word, so that a frequent word's stays in the cache. */
export interface PairLexicon {
  /** Source word f has the slots from `firstSlot[f]` up to `firstSlot[f + 1]`. */
  readonly firstSlot: Int32Array;
  /** At `2 * slot`, the target word plus one, so that zero means empty. */
  readonly keys: Int32Array;
  /** At `2 * slot + 1` of the same memory, the weight. One cache miss fetches both. */
  readonly weights: Float32Array;
}

const SLOTS_PER_WORD = 1.6;
const MOST_SLOTS = 2 ** 30;
const TOKENS_PER_CALL = 50_000;

/** A word's place in any table, as a fraction of the table's size. */
export function homeOf(word: number): number {
  return (Math.imul(word, 0x9e3779b1) >>> 0) / 2 ** 32;
}

interface Occurrences {
  /** Source word f occurs in the `pairs` from `first[f]` up to `first[f + 1]`. */
  readonly first: Int32Array;
  readonly pairs: Int32Array;
  readonly target: Side;
}

/** The tables of a run of source words, with one key to a slot. */
interface Tables {
  readonly sizes: Int32Array;
  readonly keys: Int32Array;
}

function appendTable(words: Int32Array, keys: IntList): number {
  const size = Math.ceil(words.length * SLOTS_PER_WORD);
  keys.reserve(size);
  const table = keys.data.subarray(keys.length, keys.length += size);
  // Words that come first are likelier to be frequent, and they get the slots that they ask for.
  for (let i = 0; i < words.length; i++) {
    let slot = homeOf(words[i]) * size | 0;
    while (table[slot] !== 0) if (++slot === size) slot = 0;
    table[slot] = words[i] + 1;
  }
  return size;
}

export const tablesJob: Job<Occurrences, IndexRange, Tables> = {
  module: import.meta.url,
  name: "tablesJob",
  start({ first, pairs, target: { firstToken, tokens, frequencies } }) {
    const lastMet = new Int32Array(frequencies.length).fill(-1);
    const met = new Int32Array(frequencies.length + 1);

    function wordsThatMeet(word: number): Int32Array {
      let count = 0;
      for (let at = first[word]; at < first[word + 1]; at++) {
        const end = firstToken[pairs[at] + 1];
        for (let i = firstToken[pairs[at]]; i < end; i++) {
          const other = met[count] = tokens[i];
          count += +(lastMet[other] !== word);
          lastMet[other] = word;
        }
      }
      return met.subarray(0, count);
    }

    return ({ start, end }) => {
      const keys = new IntList();
      const sizes = new Int32Array(end - start).map((_, i) =>
        appendTable(wordsThatMeet(start + i), keys)
      );
      return share({ sizes, keys: keys.view() });
    };
  },
};

function occurrencesOf(source: Side, target: Side): Occurrences {
  const { firstToken, tokens, frequencies } = source;
  const pairOfToken = new Int32Array(tokens.length);
  for (let pair = 0; pair + 1 < firstToken.length; pair++) {
    pairOfToken.fill(pair, firstToken[pair], firstToken[pair + 1]);
  }
  const { first, items } = groupByKey(tokens, frequencies.length);
  for (let i = 0; i < items.length; i++) items[i] = pairOfToken[items[i]];
  return { ...share({ first, pairs: items }), target };
}

/** A lexicon in shared memory, with every weight 1. */
export async function buildLexicon(
  source: Side,
  target: Side,
  options: RunOptions,
): Promise<PairLexicon> {
  const { frequencies } = source;
  const parts = await runJob(tablesJob, {
    ...pick(options, RUN_OPTIONS),
    context: occurrencesOf(source, target),
    inputs: rangesOf(frequencies.length, (word) => frequencies[word], TOKENS_PER_CALL),
  });
  const slotCount = parts.reduce((count, part) => count + part.keys.length, 0);
  if (slotCount >= MOST_SLOTS) {
    throw new InputError("the text has too many distinct word pairs to align; align it in parts");
  }
  const firstSlot = sharedArray(Int32Array, frequencies.length + 1);
  const keys = sharedArray(Int32Array, 2 * slotCount);
  const weights = new Float32Array(keys.buffer);
  let word = 0;
  for (const part of parts) {
    const offset = 2 * firstSlot[word];
    for (let slot = 0; slot < part.keys.length; slot++) {
      keys[offset + 2 * slot] = part.keys[slot];
      weights[offset + 2 * slot + 1] = 1;
    }
    for (const size of part.sizes) firstSlot[word + 1] = firstSlot[word++] + size;
  }
  return { firstSlot, keys, weights };
}
