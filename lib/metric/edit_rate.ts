// WER, and TER (Snover et al. 2006) as sacreBLEU computes it: edits for each word of reference.
import { distance } from "npm:fastest-levenshtein@1.0.16";
import { check } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { Metric } from "./metric.ts";
import { editsWithShifts } from "./shifts.ts";
import {
  caseSetting,
  type MetricTextOptions,
  metricTokenizer,
  tercomWords,
  type TerOptions,
} from "./tokenize.ts";

/** Both sentences are spelt by {@link spell}. */
export type EditCount = (hypothesis: string, reference: string) => number;

const MOST_WORDS = 0xffff;

/** A sentence with one code unit for each word, which is 0 for a word that has no id. */
export function spell(words: readonly string[], vocabulary: Vocabulary): string {
  const { size } = vocabulary;
  check(size <= MOST_WORDS, `at most ${MOST_WORDS} distinct words in a sentence to edit`, size);
  return words.map((word) => String.fromCharCode(vocabulary.find(word) + 1)).join("");
}

export const EDIT_COUNTS: Record<"ter" | "wer", EditCount> = {
  ter: editsWithShifts,
  wer: distance,
};

export function editRate(edits: number, referenceLength: number): number {
  return 100 * (referenceLength > 0 ? edits / referenceLength : Math.sign(edits));
}

/** The statistics are the fewest edits to any reference, and the references' mean length. */
function editMetric(
  name: "ter" | "wer",
  settings: string,
  wordsOf: (text: string, isReference: boolean) => string[],
): Metric {
  return {
    name: name.toUpperCase(),
    width: 2,
    lowerIsBetter: true,
    settings,
    against(texts) {
      const sentences = texts.map((text) => wordsOf(text, true));
      const vocabulary = new Vocabulary(sentences.flat());
      const references = sentences.map((words) => spell(words, vocabulary));
      const meanLength = references.join("").length / references.length;
      return (text) => {
        const hypothesis = spell(wordsOf(text, false), vocabulary);
        const edits = references.map((reference) => EDIT_COUNTS[name](hypothesis, reference));
        return [edits.reduce((a, b) => Math.min(a, b)), meanLength];
      };
    },
    score: (sums) => editRate(sums[0], sums[1]),
  };
}

export function werMetric({ tokenize = "none", lowercase }: MetricTextOptions): Metric {
  const settings = `${caseSetting(lowercase)}|tok:${tokenize}`;
  return editMetric("wer", settings, metricTokenizer({ tokenize, lowercase }));
}

/** The sentence error rate: the share of lines whose words are not those of any reference. */
export function serMetric({ tokenize = "none", lowercase }: MetricTextOptions): Metric {
  const wordsOf = metricTokenizer({ tokenize, lowercase });
  const lineOf = (text: string): string => wordsOf(text.normalize("NFC")).join(" ");
  return {
    name: "SER",
    width: 2,
    lowerIsBetter: true,
    settings: `${caseSetting(lowercase)}|tok:${tokenize}`,
    against(texts) {
      const references = new Set(texts.map(lineOf));
      return (text) => [Number(!references.has(lineOf(text))), 1];
    },
    score: (sums) => editRate(sums[0], sums[1]),
  };
}

export function terMetric(options: TerOptions = {}, lowercase = true): Metric {
  checkOptions("ter", options, { normalized: true, noPunctuation: true, asianSupport: true });
  const isValid = options instanceof Object &&
    Object.values(options).every((value) => typeof (value ?? false) === "boolean");
  check(isValid, "ter to be an object whose settings are true or false", options);
  const { normalized, noPunctuation, asianSupport } = options;
  const answer = (holds?: boolean): string => holds ? "yes" : "no";
  const settings = `${caseSetting(lowercase)}|tok:tercom|norm:${answer(normalized)}` +
    `|punct:${answer(!noPunctuation)}|asian:${answer(asianSupport)}`;
  return editMetric("ter", settings, (text, isReference) => {
    const words = tercomWords(lowercase ? text.toLowerCase() : text, options);
    // sacreBLEU prepares a reference twice, and the second pass can part more words.
    return isReference ? tercomWords(words.join(" "), options) : words;
  });
}
