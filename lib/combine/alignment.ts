// Aligns each output in turn to all those before it, matching only equal words.
// A column is one word at one place on a shared axis.
import { lookUpPair, PairTable } from "../base/pair_table.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import type { Voter } from "./votes.ts";

export interface Columns {
  /** For each voter, the column of each word. */
  readonly paths: readonly Int32Array[];
  /** For each column. They rise along every path, by about 1 a word. */
  readonly positions: readonly number[];
  /** For each column, the weight of the voters that pass through it. */
  readonly shares: readonly number[];
}

/** A word in a column, at the end of the best chain of such matches that leads there. */
interface Match {
  readonly word: number;
  readonly column: number;
  readonly position: number;
  readonly score: number;
  readonly previous: Match | undefined;
}

/** A word is tried in this many of its columns on each side, which keeps the time linear. */
const REACH = 10;
/** A match scores 1, and this much for each neighbour that the column has had before. */
const NEIGHBOUR_BONUS = 0.5;
const SHARE_BONUS = 0.5;
const DISTANCE_PENALTY = 0.1;
/** Positions any closer might round to the same number. */
const LEAST_STEP = 1e-9;
const BOUNDARY = -1;

/** How many of the items, which are in order, lie before `position`. */
function countBefore(items: readonly { readonly position: number }[], position: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle].position < position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Keeps only the chains that no other beats while ending as early, in order of both. */
function addToFrontier(frontier: Match[], match: Match): void {
  const start = countBefore(frontier, match.position);
  const rival = frontier[start]?.position === match.position
    ? frontier[start]
    : frontier[start - 1];
  if (rival?.score >= match.score) return;
  let end = start;
  while (end < frontier.length && frontier[end].score <= match.score) end++;
  frontier.splice(start, end - start, match);
}

class Aligner {
  readonly positions: number[] = [];
  readonly shares: number[] = [];
  readonly #length: number;
  readonly #columnsOf = new Map<number, { column: number; position: number }[]>();
  /** Holds (2 × column, the word before it) and (2 × column + 1, the word after it). */
  readonly #neighbours = new PairTable();

  constructor(length: number) {
    this.#length = length;
  }

  add({ ngrams, weight }: Voter): Int32Array {
    const words = ngrams.filter((_, i) => i % BLEU_ORDER === 0);
    const path = new Int32Array(words.length).fill(-1);
    for (let match = this.#bestChain(words); match; match = match.previous) {
      path[match.word] = match.column;
    }
    this.#openColumns(words, path);
    path.forEach((column, i) => {
      this.shares[column] += weight;
      this.#neighbours.intern(2 * column, words[i - 1] ?? BOUNDARY, 0);
      this.#neighbours.intern(2 * column + 1, words[i + 1] ?? BOUNDARY, 0);
    });
    return path;
  }

  /** The heaviest increasing subsequence of matches. */
  #bestChain(words: Int32Array): Match | undefined {
    const { slots } = this.#neighbours;
    const frontier: Match[] = [];
    words.forEach((id, word) => {
      const columns = this.#columnsOf.get(id) ?? [];
      const expected = word / words.length * this.#length;
      const nearest = countBefore(columns, expected);
      const matches = columns.slice(Math.max(0, nearest - REACH), nearest + REACH)
        .map(({ column, position }): Match => {
          const previous = frontier[countBefore(frontier, position) - 1];
          const neighbours = 2 + lookUpPair(slots, 2 * column, words[word - 1] ?? BOUNDARY) +
            lookUpPair(slots, 2 * column + 1, words[word + 1] ?? BOUNDARY);
          const gain = 1 + NEIGHBOUR_BONUS * neighbours + SHARE_BONUS * this.shares[column] -
            DISTANCE_PENALTY * Math.abs(position - expected) / this.#length;
          return { word, column, position, previous, score: gain + (previous?.score ?? 0) };
        });
      for (const match of matches) addToFrontier(frontier, match);
    });
    return frontier.at(-1);
  }

  /** Gives each run of unmatched words new columns, evenly spaced between the matches round it. */
  #openColumns(words: Int32Array, path: Int32Array): void {
    let [matched, from] = [-1, -1];
    for (let next = 0; next <= words.length; next++) {
      if (path[next] < 0) continue;
      const steps = next - matched;
      const isEnd = next === words.length;
      const to = isEnd ? Math.max(this.#length, from + 0.01) : this.positions[path[next]];
      if (!isEnd && steps > 1 && to - from < steps * LEAST_STEP) continue;
      for (let word = matched + 1; word < next; word++) {
        path[word] = this.#open(words[word], from + (to - from) * (word - matched) / steps);
      }
      [matched, from] = [next, to];
    }
  }

  #open(word: number, position: number): number {
    const column = this.positions.push(position) - 1;
    this.shares.push(0);
    const columns = this.#columnsOf.get(word) ?? [];
    columns.splice(countBefore(columns, position), 0, { column, position });
    this.#columnsOf.set(word, columns);
    return column;
  }
}

export function alignVoters(voters: readonly Voter[]): Columns {
  const aligner = new Aligner(voters[0].words.length);
  const paths = voters.map((voter) => aligner.add(voter));
  return { paths, positions: aligner.positions, shares: aligner.shares };
}
