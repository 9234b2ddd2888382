// Where a path may pass from one output to another. Two outputs meet at a word only if they put it
// in one column and give it the same key, which sums up all that a splice there could break.
import { HASH_SEED, mix } from "../base/hash.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { Columns } from "./alignment.ts";
import { OpenMarks } from "./open_marks.ts";
import type { Voter, Votes } from "./votes.ts";
import { type Unit, unitsOf } from "./words.ts";

/** A word is tracked if this share of the voters has it, and hardly any has it twice. */
const TRACKED_SHARE = 0.3;
const TRACKED_COUNT = 1.15;

/** Sums of these stand for sets, whatever the order of their members. */
function scatter(value: number): number {
  return mix(mix(HASH_SEED, value), value);
}

/** The position of each tracked word's most popular column. */
function homesOf(votes: Votes, columns: Columns): Map<number, number> {
  const homes = new Map<number, number>();
  votes.voters.forEach(({ ngrams, words }, voter) =>
    columns.paths[voter].forEach((column, i) => {
      const id = ngrams[BLEU_ORDER * i];
      if (votes.shares[id] < TRACKED_SHARE || votes.counts[id] > TRACKED_COUNT) return;
      const isBetter = columns.shares[column] > (columns.shares[homes.get(id) ?? -1] ?? 0);
      if (isBetter && /[\p{L}\p{N}]/u.test(words[i])) homes.set(id, column);
    })
  );
  return new Map(Array.from(homes, ([id, column]) => [id, columns.positions[column]]));
}

/**
 * The set of tracked words that lie behind each word. Outputs that order their clauses differently
 * then do not meet halfway, where a splice would say one clause twice and lose the other. An output
 * that lacks a tracked word is taken to pass it at its home.
 */
function wordsPassed(
  { ngrams }: Voter,
  positions: readonly number[],
  homes: ReadonlyMap<number, number>,
): number[] {
  const own = new Map<number, number>();
  positions.forEach((position, i) => {
    const id = ngrams[BLEU_ORDER * i];
    const home = homes.get(id);
    if (home === undefined) return;
    if (Math.abs(position - home) < Math.abs((own.get(id) ?? Infinity) - home)) {
      own.set(id, position);
    }
  });
  const places = Array.from(homes, ([id, home]) => ({ id, at: own.get(id) ?? home }))
    .sort((a, b) => a.at - b.at);
  let [next, passed] = [0, 0];
  return positions.map((position) => {
    while (places[next]?.at <= position) passed = passed + scatter(places[next++].id) | 0;
    return passed;
  });
}

/** What every path must have as often as some voter does: most's placeholders, and all's numbers. */
function countedUnits(voters: readonly Voter[], units: readonly Unit[][]): Set<string> {
  const shares = new Map<string, number>();
  voters.forEach(({ weight }, voter) => {
    const texts = units[voter].filter(({ kind }) => kind !== "word").map(({ text }) => text);
    for (const text of new Set(texts)) shares.set(text, (shares.get(text) ?? 0) + weight);
  });
  const least = { kept: 0.5 + 1e-9, number: 1 - 1e-9, word: Infinity };
  const counted = units.flat().filter(({ text, kind }) => shares.get(text)! >= least[kind]);
  return new Set(counted.map(({ text }) => text));
}

/** A key for each word of each voter. */
export function spliceKeys(votes: Votes, columns: Columns): Int32Array[] {
  const units = votes.voters.map(unitsOf);
  const counted = countedUnits(votes.voters, units);
  const homes = homesOf(votes, columns);
  const [marks, unitTexts] = [new OpenMarks(), new Vocabulary()];
  return votes.voters.map((voter, place) => {
    const positions = Array.from(columns.paths[place], (column) => columns.positions[column]);
    const passed = wordsPassed(voter, positions, homes);
    const withinUnit = new Int32Array(positions.length);
    const unitsEnded = new Int32Array(positions.length);
    for (const { first, last, text, kind } of units[place]) {
      const id = scatter(unitTexts.intern(text));
      // Anything may follow a word. What follows a number or a URL might lengthen it.
      const end = kind === "word" ? last : last + 1;
      for (let i = first; i < end; i++) withinUnit[i] = mix(id, i - first);
      if (counted.has(text)) unitsEnded[last] = id;
      // So might what it follows with no space, as when "5" and "," meet "," and "7".
      const isJoined = kind !== "word" && voter.ends[first - 1] === voter.starts[first];
      if (isJoined && !/[\p{L}\p{Ps}]/u.test(voter.words[first - 1])) withinUnit[first - 1] ^= 1;
    }
    let unitsPassed = 0;
    return marks.after(voter).map((stack, i) => {
      unitsPassed = unitsPassed + unitsEnded[i] | 0;
      return mix(mix(mix(scatter(stack), passed[i]), withinUnit[i]), unitsPassed);
    });
  });
}
