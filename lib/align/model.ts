// The parameters of both directions, their expected counts, and the M-step.
import { sharedArray } from "../base/shared.ts";
import { addScaled, sumOf } from "../base/vector.ts";
import { BAND, FAR, JUMP_KINDS } from "./hmm.ts";
import type { PairLexicon } from "./lexicon.ts";
import type { IndexRange, Side } from "./side.ts";

/** The parameters that belong to the words of one side. */
export interface SideModel extends Side {
  /** For each word, what turns its weights in the lexicon into p(other word | this word). */
  readonly normalisers: Float64Array;
  /** For each word, the odds that a word comes from nothing, times p(this word | nothing). */
  readonly nullEmissions: Float64Array;
  /** The HMM's jumps in the direction that emits these words. */
  readonly jumps: Float64Array;
}

export interface SideCounts {
  /** For each word, its links to any word. */
  readonly linked: Float64Array;
  readonly unlinked: Float64Array;
  readonly jumps: Float64Array;
}

/** Expected counts. They are multiples of 2⁻²⁰, so their sums are exact in any order. */
export interface EmCounts {
  /** For each slot of the lexicon. The two directions agree on one count. */
  readonly links: Float64Array;
  readonly source: SideCounts;
  readonly target: SideCounts;
}

/** All that training reads and writes, in shared memory. */
export interface AlignmentModel {
  readonly lexicon: PairLexicon;
  readonly source: SideModel;
  readonly target: SideModel;
  /** For each source word, the target word that is spelt the same, or −1. */
  readonly twins: Int32Array;
  /** One for each thread. */
  readonly tallies: readonly EmCounts[];
  /** 1 for each tally that a thread is writing to. */
  readonly isTaken: Int32Array;
}

/** The prior odds that a word comes from nothing. */
const NULL_ODDS = 0.08;
/** Added to each word's total, so that a word with next to no links attracts none. */
const SMOOTHING = 0.01;
/** Added to each weight, so that no link is ever ruled out. */
const FLOOR = 1e-5;
/** Added to the count of two words that are spelt the same, such as names and numbers. */
const TWIN_COUNT = 1;
const ROUNDER = 2 ** 32;

/** Rounds a count to a multiple of 2⁻²⁰: adding 2³² leaves a double no finer digits. */
export function rounded(count: number): number {
  return count + ROUNDER - ROUNDER;
}

/** Equal translation probabilities, and jumps that favour the next word. */
export function startingModel(side: Side): SideModel {
  const wordCount = side.frequencies.length;
  const jumps = sharedArray(Float64Array, JUMP_KINDS);
  for (let kind = 0; kind < FAR; kind++) jumps[kind] = 0.5 ** Math.abs(kind - BAND - 1);
  jumps[FAR] = 0.5;
  return {
    ...side,
    normalisers: sharedArray(Float64Array, wordCount).fill(1),
    nullEmissions: sharedArray(Float64Array, wordCount).fill(NULL_ODDS),
    jumps,
  };
}

export function emptyCounts({ frequencies }: Side): SideCounts {
  return {
    linked: sharedArray(Float64Array, frequencies.length),
    unlinked: sharedArray(Float64Array, frequencies.length),
    jumps: sharedArray(Float64Array, JUMP_KINDS),
  };
}

/** The sum of the threads' counts, which start again from zero. */
function collect(parts: readonly Float64Array[]): Float64Array {
  const total = new Float64Array(parts[0].length);
  for (const part of parts) {
    addScaled(total, 1, part);
    part.fill(0);
  }
  return total;
}

export function updateSide(side: SideModel, counts: readonly SideCounts[]): void {
  const linked = collect(counts.map((each) => each.linked));
  const unlinked = collect(counts.map((each) => each.unlinked));
  const jumps = collect(counts.map((each) => each.jumps));
  const allUnlinked = sumOf(unlinked) + 1;
  for (let word = 0; word < linked.length; word++) {
    side.normalisers[word] = 1 / (linked[word] + SMOOTHING);
    side.nullEmissions[word] = NULL_ODDS * (unlinked[word] + 1 / linked.length) / allUnlinked;
  }
  const allJumps = sumOf(jumps);
  // Model 1 counts no jumps.
  if (allJumps > 0) side.jumps.set(jumps.map((count) => (count + 1) / (allJumps + JUMP_KINDS)));
}

/** The M-step for the tables of a run of source words. */
export function updateLexicon(
  { lexicon, tallies, twins }: AlignmentModel,
  { start, end }: IndexRange,
): void {
  const { firstSlot, keys, weights } = lexicon;
  const first = firstSlot[start];
  const counts = collect(tallies.map(({ links }) => links.subarray(first, firstSlot[end])));
  for (let word = start; word < end; word++) {
    const twinKey = twins[word] + 1;
    for (let slot = firstSlot[word]; slot < firstSlot[word + 1]; slot++) {
      const count = counts[slot - first] + (keys[2 * slot] === twinKey ? TWIN_COUNT : 0);
      weights[2 * slot + 1] = count + FLOOR;
    }
  }
}
