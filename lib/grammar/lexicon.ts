// Word translation probabilities by relative frequency of links (Koehn, Och and Marcu 2003).
import { IntList } from "../base/lists.ts";
import { lookUpPair, PairTable } from "../base/pair_table.ts";
import { share } from "../base/shared.ts";
import { BOUNDARY } from "./indexed_text.ts";
import { linkCount, type LinkedText } from "./linked_text.ts";

/** What an unaligned word is linked to. */
export const NULL_WORD = -1;

/** How often words are linked. */
export interface Lexicon {
  /** The slots of a PairTable: (source word, target word) → an index into `pairCounts`. */
  readonly pairs: Int32Array;
  readonly pairCounts: Int32Array;
  /** The links of each word, at its id plus one, so that the null word comes first. */
  readonly sourceTotals: Int32Array;
  readonly targetTotals: Int32Array;
}

export function countLinks(source: LinkedText, target: LinkedText): Lexicon {
  const pairs = new PairTable();
  const pairCounts = new IntList();
  const sourceTotals = new Int32Array(source.words.length + 1);
  const targetTotals = new Int32Array(target.words.length + 1);

  function count(sourceWord: number, targetWord: number): void {
    const pair = pairs.intern(sourceWord, targetWord, pairCounts.length);
    if (pair === pairCounts.length) pairCounts.push(0);
    pairCounts.data[pair]++;
    sourceTotals[sourceWord + 1]++;
    targetTotals[targetWord + 1]++;
  }

  for (let at = 0; at < source.tokens.length; at++) {
    const word = source.tokens[at];
    if (word !== BOUNDARY && linkCount(source, at, at + 1) === 0) count(word, NULL_WORD);
    for (let link = source.firstLink[at]; link < source.firstLink[at + 1]; link++) {
      count(word, target.tokens[source.linked[link]]);
    }
  }
  for (let at = 0; at < target.tokens.length; at++) {
    const word = target.tokens[at];
    if (word !== BOUNDARY && linkCount(target, at, at + 1) === 0) count(NULL_WORD, word);
  }
  return share({ pairs: pairs.slots, pairCounts: pairCounts.view(), sourceTotals, targetTotals });
}

/** The probability of a word given a word of the other side, or given the null word. */
export type WordTranslation = (word: number, given: number) => number;

export interface WordTranslations {
  readonly sourceGivenTarget: WordTranslation;
  readonly targetGivenSource: WordTranslation;
}

export function wordTranslations(lexicon: Lexicon): WordTranslations {
  const { pairs, pairCounts, sourceTotals, targetTotals } = lexicon;
  const ratio = (pair: number, total: number): number => pair < 0 ? 0 : pairCounts[pair] / total;
  return {
    sourceGivenTarget: (word, given) =>
      ratio(lookUpPair(pairs, word, given), targetTotals[given + 1]),
    targetGivenSource: (word, given) =>
      ratio(lookUpPair(pairs, given, word), sourceTotals[given + 1]),
  };
}
