// Finds the word patterns that two texts share, depth first: the matches of a pattern are sorted
// by the word that follows, which gives the matches of all its extensions in one pass.
import { IntList } from "../base/lists.ts";
import { X_LABEL } from "./builder.ts";
import { BOUNDARY, type IndexedText } from "./indexed_text.ts";

/** In a pattern, one word or more of any kind. It is spelt as X is in a source side. */
export const GAP = ~X_LABEL;

export interface PatternLimits {
  /** The most words that a match covers, its gaps included. */
  readonly maxLength: number;
  /** The most words and gaps in a pattern. */
  readonly maxSymbols: number;
  readonly maxGaps: number;
}

/** Numbers from 0 the words that extend a pattern. */
class NextWords {
  /** −1 for any other word. */
  readonly groupOf: Int32Array;
  /** A stack, on which the words of the pattern at hand start at `base`. */
  readonly words = new IntList();
  base = 0;

  constructor(wordCount: number) {
    this.groupOf = new Int32Array(wordCount).fill(-1);
  }

  get count(): number {
    return this.words.length - this.base;
  }

  add(word: number): void {
    this.groupOf[word] = this.count;
    this.words.push(word);
  }
}

/** The matches in one text of a pattern and of its prefixes, as a stack. */
export class Matches {
  readonly tokens: Int32Array;
  /** The matches of the pattern at hand run from `from` up to `to`, in the order of the text. */
  from = 0;
  to = 0;
  readonly #text: IndexedText;
  readonly #starts = new IntList();
  readonly #masks = new IntList();
  /** Where the groups of matches start and end, for each extension under way. */
  readonly #bounds = new IntList();
  /** Triples of group, start and mask. */
  readonly #unsorted = new IntList();

  constructor(text: IndexedText) {
    this.#text = text;
    this.tokens = text.tokens;
  }

  start(match: number): number {
    return this.#starts.data[match];
  }

  /** Bit i is set if the i-th word from the start is the pattern's, and clear if it is in a gap. */
  mask(match: number): number {
    return this.#masks.data[match];
  }

  end(match: number): number {
    return this.start(match) + 32 - Math.clz32(this.mask(match));
  }

  /** Starts afresh, with the pattern of one word. */
  reset(word: number): void {
    const { firstOccurrence, occurrences } = this.#text;
    this.#starts.length = this.#masks.length = this.from = 0;
    for (let at = firstOccurrence[word]; at < firstOccurrence[word + 1]; at++) {
      this.#starts.push(occurrences[at]);
      this.#masks.push(1);
    }
    this.to = this.#starts.length;
  }

  /**
   * Pushes the matches extended by one of the next words, directly or after a gap, in a group for
   * each word. With `discovers`, every word found becomes one of them. Returns a handle.
   */
  pushGroups(next: NextWords, afterGap: boolean, maxLength: number, discovers: boolean): number {
    const { tokens } = this;
    const unsorted = this.#unsorted;
    unsorted.length = 0;
    for (let match = this.from; match < this.to; match++) {
      const start = this.start(match);
      const end = this.end(match);
      if (tokens[end] === BOUNDARY) continue;
      const stop = afterGap ? start + maxLength : Math.min(end + 1, start + maxLength);
      for (let at = afterGap ? end + 1 : end; at < stop && tokens[at] !== BOUNDARY; at++) {
        const word = tokens[at];
        if (word < 0) continue;
        if (next.groupOf[word] < 0) {
          if (!discovers) continue;
          next.add(word);
        }
        unsorted.push(next.groupOf[word]);
        unsorted.push(start);
        unsorted.push(this.mask(match) | 1 << (at - start));
      }
    }
    return this.#sortIntoGroups(next.count);
  }

  /** Turns to one group, and says whether it has a match. */
  enter(handle: number, group: number): boolean {
    this.from = this.#bounds.data[handle + group];
    this.to = this.#bounds.data[handle + group + 1];
    return this.to > this.from;
  }

  popGroups(handle: number): void {
    this.#starts.length = this.#masks.length = this.#bounds.data[handle];
    this.#bounds.length = handle;
  }

  // A counting sort on the stacks, because there are too many small ones to allocate for each.
  #sortIntoGroups(groupCount: number): number {
    const { data: unsorted, length } = this.#unsorted;
    const handle = this.#bounds.length;
    for (let group = 0; group <= groupCount; group++) this.#bounds.push(0);
    const bounds = this.#bounds.data;
    bounds[handle] = this.#starts.length;
    for (let i = 0; i < length; i += 3) bounds[handle + unsorted[i]]++;
    for (let i = handle; i < handle + groupCount; i++) bounds[i + 1] += bounds[i];
    this.#starts.reserve(length / 3);
    this.#masks.reserve(length / 3);
    this.#starts.length = this.#masks.length = bounds[handle + groupCount];
    for (let i = length - 3; i >= 0; i -= 3) {
      const match = --bounds[handle + unsorted[i]];
      this.#starts.data[match] = unsorted[i + 1];
      this.#masks.data[match] = unsorted[i + 2];
    }
    return handle;
  }
}

/** Visits each pattern that is in both the query and the corpus. Its first and last are words. */
export class PatternSearch {
  /** The pattern at hand: word ids and gaps. */
  readonly pattern: IntList = new IntList();
  gapCount = 0;
  readonly inQuery: Matches;
  readonly inCorpus: Matches;
  readonly #limits: PatternLimits;
  readonly #next: NextWords;

  constructor(query: IndexedText, corpus: IndexedText, limits: PatternLimits) {
    this.inQuery = new Matches(query);
    this.inCorpus = new Matches(corpus);
    this.#limits = limits;
    this.#next = new NextWords(corpus.firstOccurrence.length - 1);
  }

  /** Calls `visit` with each pattern at hand that starts with one of the words. */
  forEachPattern(firstWords: readonly number[], visit: () => void): void {
    for (const word of firstWords) {
      this.inQuery.reset(word);
      this.inCorpus.reset(word);
      this.#descend(word, visit);
    }
  }

  #descend(word: number, visit: () => void): void {
    const { pattern, inQuery, inCorpus } = this;
    const { maxSymbols, maxGaps } = this.#limits;
    const { from: queryFrom, to: queryTo } = inQuery;
    const { from: corpusFrom, to: corpusTo } = inCorpus;
    pattern.push(word);
    visit();
    if (pattern.length < maxSymbols) this.#extend(false, visit);
    if (pattern.length + 2 <= maxSymbols && this.gapCount < maxGaps) {
      inQuery.from = queryFrom;
      inQuery.to = queryTo;
      inCorpus.from = corpusFrom;
      inCorpus.to = corpusTo;
      pattern.push(GAP);
      this.gapCount++;
      this.#extend(true, visit);
      this.gapCount--;
      pattern.length--;
    }
    pattern.length--;
  }

  #extend(afterGap: boolean, visit: () => void): void {
    const { inQuery, inCorpus } = this;
    const { maxLength } = this.#limits;
    const next = this.#next;
    const base = next.base = next.words.length;
    const queryGroups = inQuery.pushGroups(next, afterGap, maxLength, true);
    const { count } = next;
    if (count > 0) {
      const corpusGroups = inCorpus.pushGroups(next, afterGap, maxLength, false);
      for (let group = 0; group < count; group++) next.groupOf[next.words.data[base + group]] = -1;
      for (let group = 0; group < count; group++) {
        if (!inCorpus.enter(corpusGroups, group)) continue;
        inQuery.enter(queryGroups, group);
        this.#descend(next.words.data[base + group], visit);
      }
      inCorpus.popGroups(corpusGroups);
    }
    inQuery.popGroups(queryGroups);
    next.words.length = base;
  }
}

const BATCHES = 200;

/** The words of a query, in batches of about equal frequency: the units of work. */
export function firstWordBatches({ firstOccurrence, occurrences }: IndexedText): number[][] {
  const batches: number[][] = [];
  let full = 0;
  for (let word = 0; word + 1 < firstOccurrence.length; word++) {
    if (firstOccurrence[word] === firstOccurrence[word + 1]) continue;
    if (firstOccurrence[word] >= full) {
      batches.push([]);
      full = firstOccurrence[word] + occurrences.length / BATCHES;
    }
    batches[batches.length - 1].push(word);
  }
  return batches;
}
