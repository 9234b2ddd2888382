// One side of an aligned bitext, and the test for a consistent phrase pair.
import type { IntList } from "../base/lists.ts";
import { sharedArray } from "../base/shared.ts";
import { BOUNDARY, type IndexedText } from "./indexed_text.ts";

/** The longest phrase: the positions within one are the bits of an integer. */
export const LONGEST_PHRASE = 30;

/** One side of a bitext, with its links to the other. */
export interface LinkedText extends IndexedText {
  readonly words: readonly string[];
  /** Position p is linked to `linked` from `firstLink[p]` up to `firstLink[p + 1]`, ascending. */
  readonly firstLink: Int32Array;
  readonly linked: Int32Array;
}

/** How many links the positions from `start` up to `end` have. */
export function linkCount({ firstLink }: LinkedText, start: number, end: number): number {
  return firstLink[end] - firstLink[start];
}

function isUnaligned(text: LinkedText, at: number): boolean {
  return text.tokens[at] !== BOUNDARY && linkCount(text, at, at + 1) === 0;
}

/** Finds what the spans of one side translate to on the other. */
export class Projection {
  /** The least span of the other side that holds every link of the span last projected. */
  start = 0;
  end = 0;
  readonly #from: LinkedText;
  readonly #to: LinkedText;

  constructor(from: LinkedText, to: LinkedText) {
    this.#from = from;
    this.#to = to;
  }

  /** Returns whether the spans are consistent: they have a link, and none leaves the pair. */
  project(start: number, end: number): boolean {
    const { firstLink, linked } = this.#from;
    const first = firstLink[start];
    const stop = firstLink[end];
    if (first === stop) return false;
    let low = linked[first];
    let high = low;
    for (let link = first + 1; link < stop; link++) {
      low = Math.min(low, linked[link]);
      high = Math.max(high, linked[link]);
    }
    this.start = low;
    this.end = high + 1;
    return linkCount(this.#to, low, high + 1) === stop - first;
  }

  /** Pushes the start and end of each consistent span, unaligned words at its edges included. */
  pushPartners(start: number, end: number, maxLength: number, spans: IntList): void {
    if (!this.project(start, end)) return;
    for (let low = this.start; this.end - low <= maxLength; low--) {
      for (let high = this.end; high - low <= maxLength; high++) {
        spans.push(low);
        spans.push(high);
        if (!isUnaligned(this.#to, high)) break;
      }
      if (!isUnaligned(this.#to, low - 1)) break;
    }
  }
}

/** For each position, bit n is set if the n words from it are consistent, with both ends linked. */
export function findTightLengths(source: LinkedText, target: LinkedText): Int32Array {
  const { tokens, firstLink, linked } = source;
  const lengths = sharedArray(Int32Array, tokens.length);
  for (let start = 0; start < tokens.length; start++) {
    if (firstLink[start] === firstLink[start + 1]) continue;
    let low = linked[firstLink[start]];
    let high = low;
    let bits = 0;
    for (let last = start; last - start < LONGEST_PHRASE && tokens[last] !== BOUNDARY; last++) {
      const stop = firstLink[last + 1];
      if (firstLink[last] === stop) continue;
      low = Math.min(low, linked[firstLink[last]]);
      high = Math.max(high, linked[stop - 1]);
      if (linkCount(target, low, high + 1) === stop - firstLink[start]) bits |= 2 << (last - start);
    }
    lengths[start] = bits;
  }
  return lengths;
}
