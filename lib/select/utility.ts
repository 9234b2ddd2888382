import { check, checkChoice } from "../base/check.ts";
import { IntList } from "../base/lists.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { METRIC_NAMES, type MetricName } from "../metric/choice.ts";
import {
  CHRF_ORDER,
  chrfCharacters,
  chrfFromStatistics,
  chrfWords,
  WORD_ORDER,
} from "../metric/chrf.ts";
import { EDIT_COUNTS, editRate, spell } from "../metric/edit_rate.ts";
import { metricTokenizer } from "../metric/tokenize.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { NgramBags } from "./ngram_bags.ts";
import { bleuOfTotals, NgramComparer } from "./ngram_comparer.ts";

/** How good a hypothesis is if the other string is right. Higher is better, but for error rates. */
export type Utility = MetricName | ((hypothesis: string, reference: string) => number);

export function checkUtility(utility: Utility): void {
  if (typeof utility !== "function") checkChoice(utility, "utility", METRIC_NAMES);
}

export function isErrorRate(utility: Utility): utility is "ter" | "wer" | "ser" {
  return utility === "ter" || utility === "wer" || utility === "ser";
}

/** The utilities of some strings against each other. An error rate is negated. */
export interface Comparer {
  /** Sets `utilities[r]` to that of one hypothesis against string r, for each r that it has. */
  compare(hypothesis: number, utilities: Float64Array): void;
}

/** How strings are prepared. chrF has words of its own, and reads only `lowercase`. */
export interface TextPreparation {
  readonly wordsOf: (text: string) => string[];
  readonly lowercase?: boolean;
}

function bagsOf(
  texts: readonly string[],
  order: number,
  symbolsOf: (text: string) => readonly (string | number)[],
): NgramBags {
  const bags = new NgramBags(order);
  const { vocabulary } = bags.index;
  const ids = new IntList();
  for (const text of texts) {
    ids.length = 0;
    for (const symbol of symbolsOf(text)) {
      ids.push(typeof symbol === "string" ? vocabulary.intern(symbol) : symbol);
    }
    bags.add(ids);
  }
  return bags;
}

function ngramComparer(
  texts: readonly string[],
  utility: "bleu" | "chrf" | "chrf++",
  { wordsOf, lowercase }: TextPreparation,
): NgramComparer {
  if (utility === "bleu") {
    return new NgramComparer([bagsOf(texts, BLEU_ORDER, wordsOf)], bleuOfTotals);
  }
  const split = metricTokenizer({ tokenize: "none", lowercase });
  const layers = [bagsOf(texts, CHRF_ORDER, (text) => chrfCharacters(split(text)))];
  if (utility === "chrf++") {
    layers.push(bagsOf(texts, WORD_ORDER, (text) => chrfWords(split(text))));
  }
  return new NgramComparer(layers, chrfFromStatistics);
}

function pairwise(texts: readonly string[], utility: Exclude<Utility, string>): Comparer {
  return {
    compare(hypothesis, utilities) {
      for (let reference = 0; reference < utilities.length; reference++) {
        const value: unknown = utility(texts[hypothesis], texts[reference]);
        check(!(value instanceof Promise), "a number from the utility (mbrAsync can wait)", value);
        check(Number.isFinite(value), "the utility to return a finite number", value);
        utilities[reference] = value as number;
      }
    },
  };
}

export function comparerFor(
  texts: readonly string[],
  utility: Utility,
  preparation: TextPreparation,
): Comparer {
  if (typeof utility === "function") return pairwise(texts, utility);
  if (!isErrorRate(utility)) return ngramComparer(texts, utility, preparation);
  const sentences = texts.map((text) => preparation.wordsOf(text));
  const vocabulary = new Vocabulary(sentences.flat());
  const spelt = sentences.map((words) => spell(words, vocabulary));
  if (utility === "ser") return pairwise(spelt, (one, other) => one === other ? 0 : -100);
  const editsOf = EDIT_COUNTS[utility];
  return pairwise(
    spelt,
    (hypothesis, reference) => -editRate(editsOf(hypothesis, reference), reference.length),
  );
}
