// Extracted rules on their way from the workers into a grammar. There may be many millions, so
// they are copied once, into arrays of the final size.
import { groupByKey } from "../base/group.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { PairTable } from "../base/pair_table.ts";
import { share, sharedArray } from "../base/shared.ts";
import { packLink, type RuleLinks, type Rules } from "../forest/rule_table.ts";
import type { BitextIndex } from "./bitext_index.ts";
import { type Grammar, TRIE_ROOT } from "./grammar.ts";
import { END_OF_LINKS } from "./instances.ts";
import { LONGEST_PHRASE } from "./linked_text.ts";

/** The rules of some source sides, in the bitext's word ids. All have the label X. */
export interface RuleBatch extends RuleLinks {
  /** Source side s is `sourceSymbols` from `firstSourceSymbol[s]` up to the next. */
  readonly firstSourceSymbol: Int32Array;
  readonly sourceSymbols: Int32Array;
  /** Its rules run from `firstRule[s]` up to `firstRule[s + 1]`. */
  readonly firstRule: Int32Array;
  readonly firstSymbol: Int32Array;
  readonly symbols: Int32Array;
  /** Every feature of the first rule, then of the second, and so on. */
  readonly scores: Float64Array;
}

/** How much evidence a rule has, under cdec's names. */
export const COUNT_FEATURES: readonly string[] = [
  "SampleCountF",
  "CountEF",
  "IsSingletonF",
  "IsSingletonFE",
];

/** Collects a {@link RuleBatch}. */
export class RuleCollector {
  readonly scores: FloatList = new FloatList();
  readonly #firstSourceSymbol = IntList.of(0);
  readonly #sourceSymbols = new IntList();
  readonly #firstRule = IntList.of(0);
  readonly #firstSymbol = IntList.of(0);
  readonly #symbols = new IntList();
  readonly #firstLink = IntList.of(0);
  readonly #links = new IntList();

  addTarget(target: IntList): void {
    for (let i = 0; i < target.length; i++) this.#symbols.push(target.data[i]);
    this.#firstSymbol.push(this.#symbols.length);
  }

  /** Takes the latest target's links, as an `AlignmentOf` gives them. */
  addLinks({ data, length }: IntList): void {
    for (let i = 0, target = 0; i < length; i++) {
      if (data[i] === END_OF_LINKS) target++;
      else this.#links.push(packLink(data[i], target));
    }
    this.#firstLink.push(this.#links.length);
  }

  /** Adds `COUNT_FEATURES`, from the counts of the rule, of its source side's rules and of its matches. */
  addCounts(ofRule: number, ofSource: number, matches: number): void {
    this.scores.push(Math.log10(1 + matches));
    this.scores.push(Math.log10(1 + ofRule));
    this.scores.push(Number(ofSource === 1));
    this.scores.push(Number(ofRule === 1));
  }

  /** Names the source side of the targets added since the last call. */
  endSource(source: IntList): void {
    for (let i = 0; i < source.length; i++) this.#sourceSymbols.push(source.data[i]);
    this.#firstSourceSymbol.push(this.#sourceSymbols.length);
    this.#firstRule.push(this.#firstSymbol.length - 1);
  }

  finish(): RuleBatch {
    return share({
      firstSourceSymbol: this.#firstSourceSymbol.view(),
      sourceSymbols: this.#sourceSymbols.view(),
      firstRule: this.#firstRule.view(),
      firstSymbol: this.#firstSymbol.view(),
      symbols: this.#symbols.view(),
      firstLink: this.#firstLink.view(),
      links: this.#links.view(),
      scores: this.scores.view(),
    });
  }
}

function totalLength(arrays: readonly ArrayLike<number>[]): number {
  return arrays.reduce((sum, array) => sum + array.length, 0);
}

/** Joins arrays of offsets that each start at 0. The result is padded to `length` with its end. */
function joinOffsets(arrays: readonly Int32Array[], length?: number): Int32Array {
  const joined = sharedArray(Int32Array, length ?? totalLength(arrays) - arrays.length + 1);
  let last = 0;
  for (const offsets of arrays) {
    const base = joined[last];
    for (let i = 1; i < offsets.length; i++) joined[++last] = base + offsets[i];
  }
  return joined.fill(joined[last], last);
}

function joinLinks(arrays: readonly Int32Array[]): Int32Array {
  const links = sharedArray(Int32Array, totalLength(arrays));
  arrays.reduce((offset, array) => (links.set(array, offset), offset + array.length), 0);
  return links;
}

/** Joins arrays of symbols, and numbers afresh the words that they use. */
function joinSymbols(
  arrays: readonly Int32Array[],
  allWords: readonly string[],
): { symbols: Int32Array; words: string[] } {
  const symbols = sharedArray(Int32Array, totalLength(arrays));
  const newId = new Int32Array(allWords.length).fill(-1);
  const words: string[] = [];
  let length = 0;
  for (const array of arrays) {
    for (let i = 0; i < array.length; i++) {
      const symbol = array[i];
      if (symbol >= 0 && newId[symbol] < 0) newId[symbol] = words.push(allWords[symbol]) - 1;
      symbols[length++] = symbol < 0 ? symbol : newId[symbol];
    }
  }
  return { symbols, words };
}

function joinScores(
  arrays: readonly Float64Array[],
  featureCount: number,
): Omit<Rules, "firstSymbol" | "symbols"> {
  let nonzero = 0;
  for (const scores of arrays) for (let i = 0; i < scores.length; i++) if (scores[i]) nonzero++;
  const firstFeature = sharedArray(Int32Array, totalLength(arrays) / featureCount + 1);
  const featureIds = sharedArray(Int32Array, nonzero);
  const featureValues = sharedArray(Float64Array, nonzero);
  let rule = 0;
  let length = 0;
  for (const scores of arrays) {
    for (let first = 0; first < scores.length; first += featureCount) {
      for (let feature = 0; feature < featureCount; feature++) {
        if (!scores[first + feature]) continue;
        featureIds[length] = feature;
        featureValues[length++] = scores[first + feature];
      }
      firstFeature[++rule] = length;
    }
  }
  return { firstFeature, featureIds, featureValues };
}

/** A trie in which source side s is prefix s + 1, so that the rules need not be reordered. */
function trieOf(first: Int32Array, symbols: Int32Array): PairTable {
  const lengths = first.subarray(1).map((end, side) => end - first[side]);
  const trie = new PairTable();
  let spare = lengths.length + 1;
  // Shortest first, so that a side has its number before it is met as the prefix of another.
  for (const side of groupByKey(lengths, LONGEST_PHRASE + 1).items) {
    const last = first[side + 1] - 1;
    let prefix = TRIE_ROOT;
    for (let at = first[side]; at < last; at++) {
      prefix = trie.intern(prefix, symbols[at], spare);
      if (prefix === spare) spare++;
    }
    trie.intern(prefix, symbols[last], side + 1);
  }
  return trie;
}

/** No two batches may hold the same source side. */
export function joinBatches(
  batches: readonly RuleBatch[],
  index: BitextIndex,
  featureNames: readonly string[],
): Grammar {
  const all = <Name extends keyof RuleBatch>(name: Name): RuleBatch[Name][] =>
    batches.map((batch) => batch[name]);
  const source = joinSymbols(all("sourceSymbols"), index.source.words);
  const target = joinSymbols(all("symbols"), index.target.words);
  const trie = trieOf(joinOffsets(all("firstSourceSymbol")), source.symbols);
  const firstSymbol = joinOffsets(all("firstSymbol"));
  const rulesOfRoot = Int32Array.of(0, 0);
  return {
    sourceWords: source.words,
    targetWords: target.words,
    labels: ["X"],
    featureNames,
    ...share({ trie: trie.slots }),
    firstRule: joinOffsets([rulesOfRoot, ...all("firstRule")], trie.size + 2),
    ruleLabel: sharedArray(Int32Array, firstSymbol.length - 1),
    firstSymbol,
    symbols: target.symbols,
    firstLink: joinOffsets(all("firstLink")),
    links: joinLinks(all("links")),
    ...joinScores(all("scores"), featureNames.length),
  };
}
