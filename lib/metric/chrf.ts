// chrF (Popović 2015) and chrF++ (2017), with sacreBLEU's defaults: character 6-grams and β = 2.
import { check, checkStrings } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { checkReferences, sumStatistics } from "./bleu.ts";
import { ngramsInLength, ReferenceNgrams } from "./matches.ts";
import type { Metric } from "./metric.ts";
import { caseSetting, metricTokenizer } from "./tokenize.ts";

export const CHRF_ORDER = 6;
/** That of chrF++. */
export const WORD_ORDER = 2;
const BETA_SQUARED = 4;
const PUNCTUATION = /[!-/:-@[-`{-~]/;

/** Options of chrF. */
export interface ChrfOptions {
  /** Whether to ignore case. The default is false. */
  readonly lowercase?: boolean;
}

/** A chrF score. */
export interface Chrf {
  /** From 0 to 100. */
  readonly score: number;
}

/** The code points that chrF counts: all but white space. */
export function chrfCharacters(words: readonly string[]): number[] {
  const characters: number[] = [];
  for (const word of words) {
    for (const character of word) characters.push(character.codePointAt(0)!);
  }
  return characters;
}

/** The words that chrF++ counts: one mark is parted from each, at its end or else at its start. */
export function chrfWords(words: readonly string[]): string[] {
  return words.flatMap((word) => {
    if (word.length === 1) return word;
    if (PUNCTUATION.test(word.at(-1)!)) return [word.slice(0, -1), word.at(-1)!];
    return PUNCTUATION.test(word[0]) ? [word[0], word.slice(1)] : word;
  });
}

/**
 * From 0 to 100. The statistics are each order's matches, then the hypothesis's totals, and then
 * the reference's. Precision and recall are averaged over the orders that both sides have.
 */
export function chrfFromStatistics(statistics: ArrayLike<number>): number {
  let precision = 0;
  let recall = 0;
  let orders = 0;
  for (let n = 0, order = statistics.length / 3; n < order; n++) {
    const total = statistics[order + n];
    const referenceTotal = statistics[2 * order + n];
    if (total <= 0 || referenceTotal <= 0) continue;
    precision += statistics[n] / total;
    recall += statistics[n] / referenceTotal;
    orders++;
  }
  if (precision === 0) return 0;
  precision /= orders;
  recall /= orders;
  return 100 * ((1 + BETA_SQUARED) * precision * recall / (BETA_SQUARED * precision + recall));
}

/** A sentence as characters, and for chrF++ as words too, each with the order counted over it. */
type Layers = readonly { readonly symbols: readonly number[]; readonly order: number }[];

function totalsOf(layers: Layers): number[] {
  return layers.flatMap(({ symbols, order }) =>
    Array.from({ length: order }, (_, n) => ngramsInLength(symbols.length, n + 1))
  );
}

function againstOne(reference: Layers): (hypothesis: Layers) => number[] {
  const ngrams = reference.map(({ symbols, order }) => new ReferenceNgrams([symbols], order));
  const totals = totalsOf(reference);
  return (hypothesis) => [
    ...hypothesis.flatMap(({ symbols }, layer) => ngrams[layer].matches(symbols)),
    // A hypothesis is not blamed for an order that the reference is too short to have.
    ...totalsOf(hypothesis).map((total, n) => totals[n] > 0 ? total : 0),
    ...totals,
  ];
}

/** A sentence is scored against the reference that suits it best, the first on a tie. */
export function chrfMetric(wordOrder: number, lowercase?: boolean): Metric {
  const wordsOf = metricTokenizer({ tokenize: "none", lowercase });
  function layersOf(text: string, idOf: (word: string) => number): Layers {
    const words = wordsOf(text);
    const characters = { symbols: chrfCharacters(words), order: CHRF_ORDER };
    if (wordOrder === 0) return [characters];
    return [characters, { symbols: chrfWords(words).map(idOf), order: wordOrder }];
  }
  return {
    name: `chrF2${"+".repeat(wordOrder)}`,
    width: 3 * (CHRF_ORDER + wordOrder),
    settings: `${caseSetting(lowercase)}|eff:yes|nc:${CHRF_ORDER}|nw:${wordOrder}|space:no`,
    against(texts) {
      const vocabulary = new Vocabulary();
      const references = texts
        .map((text) => againstOne(layersOf(text, (word) => vocabulary.intern(word))));
      return (text) => {
        const hypothesis = layersOf(text, (word) => vocabulary.find(word));
        return references.map((statisticsOf) => statisticsOf(hypothesis))
          .reduce((best, next) =>
            chrfFromStatistics(next) > chrfFromStatistics(best) ? next : best
          );
      };
    },
    score: chrfFromStatistics,
  };
}

/**
 * Corpus chrF as sacreBLEU computes it. `references[i]` lists the references of sentence i.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(corpusChrf(["We agree."], [["we agree ."]], { lowercase: true }).score, 100);
 * ```
 */
export function corpusChrf(
  hypotheses: readonly string[],
  references: readonly (readonly string[])[],
  options: ChrfOptions = {},
): Chrf {
  warnOfOptions("corpusChrf", options, { lowercase: true });
  checkStrings(hypotheses, "hypotheses");
  checkReferences(references, hypotheses.length);
  const metric = chrfMetric(0, options.lowercase);
  const rows = hypotheses.map((text, i) => metric.against(references[i])(text));
  return { score: metric.score(sumStatistics(rows, metric.width)) };
}

/**
 * The chrF of one sentence, as sacreBLEU's `sentence_chrf` computes it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(sentenceChrf("ab", ["ac"]).score, 25);
 * ```
 */
export function sentenceChrf(
  hypothesis: string,
  references: readonly string[],
  options: ChrfOptions = {},
): Chrf {
  warnOfOptions("sentenceChrf", options, { lowercase: true });
  check(typeof hypothesis === "string", "the hypothesis to be a string", hypothesis);
  checkStrings(references, "references");
  return corpusChrf([hypothesis], [references], { lowercase: options.lowercase });
}
