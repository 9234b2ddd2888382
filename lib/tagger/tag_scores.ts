// Accuracy, and the precision and recall of whole spans, as conlleval counts them.
import { check, checkChoice, checkStrings } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import {
  detectScheme,
  hasLetters,
  isSpanTag,
  spansUnder,
  TAG_SCHEMES,
  type TagScheme,
  type TagSpan,
} from "./schemes.ts";

/** How well some spans were found. A span is correct if its type and both its ends are. */
export interface SpanScores {
  /** The percentage of the predicted spans that are correct. */
  readonly precision: number;
  /** The percentage of the gold spans that were found. */
  readonly recall: number;
  /** The harmonic mean of precision and recall. */
  readonly f1: number;
  /** The number of gold spans. */
  readonly gold: number;
  /** The number of predicted spans. */
  readonly predicted: number;
  /** The number of spans that are both. */
  readonly correct: number;
}

/** What `scoreTags` finds. Where tags do not mark spans, each word is a span of its tag's type. */
export interface TagScores extends SpanScores {
  /** How the tags were read. */
  readonly scheme: TagScheme;
  /** The number of words. */
  readonly words: number;
  /** The percentage of the words that have the gold tag. */
  readonly accuracy: number;
  /** The scores of each type of span, in the order of the types' names. */
  readonly types: readonly (SpanScores & { readonly type: string })[];
}

type Counts = Record<"gold" | "predicted" | "correct", number>;
type TagLists = readonly (readonly string[])[];

const percent = (part: number, whole: number): number => whole === 0 ? 0 : 100 * part / whole;

function scoresOf({ gold, predicted, correct }: Counts): SpanScores {
  const [precision, recall] = [percent(correct, predicted), percent(correct, gold)];
  return {
    precision,
    recall,
    f1: percent(2 * correct, gold + predicted),
    gold,
    predicted,
    correct,
  };
}

function checkLists(predicted: TagLists, gold: TagLists): void {
  check(Array.isArray(predicted), "an array of each sentence's predicted tags", predicted);
  check(Array.isArray(gold), "an array of each sentence's gold tags", gold);
  check(gold.length === predicted.length, `gold tags for ${predicted.length} sentences`, gold);
  gold.forEach((tags, i) => {
    checkStrings(predicted[i], `predicted[${i}]`);
    checkStrings(tags, `gold[${i}]`);
    check(tags.length === predicted[i].length, `${predicted[i].length} tags in gold[${i}]`, tags);
  });
}

/**
 * Compares each sentence's predicted tags with its gold ones, as conlleval does. The tags mark spans
 * if they all look as if they do, unless `scheme` says otherwise.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const scores = scoreTags([["B-PER", "O", "B-LOC"]], { gold: [["B-PER", "I-PER", "B-LOC"]] });
 * assert.deepEqual([scores.precision, scores.recall, scores.f1], [50, 50, 50]);
 * ```
 */
export function scoreTags(
  predicted: readonly (readonly string[])[],
  options: { readonly gold: readonly (readonly string[])[]; readonly scheme?: TagScheme },
): TagScores {
  checkOptions("scoreTags", options, { gold: true, scheme: true });
  checkLists(predicted, options?.gold);
  const { gold, scheme = detectScheme(gold) } = options;
  checkChoice(scheme, "scheme", TAG_SCHEMES);
  if (hasLetters(scheme)) {
    const stray = [...gold, ...predicted].flat().find((tag) => !isSpanTag(tag));
    check(stray === undefined, `tags such as ${quote("B-PER")} and ${quote("O")}`, stray);
  }
  const total: Counts = { gold: 0, predicted: 0, correct: 0 };
  const byType = new Map<string, Counts>();
  function count(kind: keyof Counts, { type }: TagSpan): void {
    if (!byType.has(type)) byType.set(type, { gold: 0, predicted: 0, correct: 0 });
    byType.get(type)![kind]++;
    total[kind]++;
  }
  let [words, correctWords] = [0, 0];
  gold.forEach((tags, i) => {
    words += tags.length;
    correctWords += tags.filter((tag, position) => tag === predicted[i][position]).length;
    const goldAt = new Map(spansUnder(scheme, tags).map((span) => [span.start, span]));
    goldAt.forEach((span) => count("gold", span));
    for (const span of spansUnder(scheme, predicted[i])) {
      count("predicted", span);
      const rival = goldAt.get(span.start);
      if (rival?.end === span.end && rival.type === span.type) count("correct", span);
    }
  });
  const types = [...byType.keys()].sort().map((type) => ({ type, ...scoresOf(byType.get(type)!) }));
  return { scheme, words, accuracy: percent(correctWords, words), ...scoresOf(total), types };
}
