// Minimum Bayes risk on a k-best list (Kumar and Byrne 2004).
import { dot } from "../base/vector.ts";
import { splitWords } from "../text/words.ts";
import type { BestStrings } from "./best_strings.ts";
import { highest, softmax } from "./scores.ts";
import { comparerFor, type Utility } from "./utility.ts";

/** Each string's expected utility at each scale. The k² utilities are worked out once. */
export function expectedUtilities(
  candidates: BestStrings,
  scales: readonly number[],
  { k = 200, utility = "bleu" }: { readonly k?: number; readonly utility?: Utility },
): Float64Array[] {
  const scores = candidates.scores(k);
  const texts = scores.map((_, rank) => candidates.text(rank));
  const comparer = comparerFor(texts, utility, { wordsOf: splitWords });
  const posteriors = scales.map((scale) => softmax(scores, scale));
  const expected = scales.map(() => new Float64Array(texts.length));
  const utilities = new Float64Array(texts.length);
  for (let rank = 0; rank < texts.length; rank++) {
    comparer.compare(rank, utilities);
    posteriors.forEach((posterior, step) => expected[step][rank] = dot(posterior, utilities));
  }
  return expected;
}

/** The choice at each scale. */
export function listMbr(...given: Parameters<typeof expectedUtilities>): string[] {
  return expectedUtilities(...given).map((gains) => given[0].text(highest(gains)));
}
