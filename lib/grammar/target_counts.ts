// The denominators of p(f|e): in how many phrase pairs of the whole bitext each target phrase is.
import { IntList } from "../base/lists.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import type { Job } from "../parallel/job.ts";
import { BOUNDARY, type IndexedText, indexText, sentenceStart } from "./indexed_text.ts";
import { Projection } from "./linked_text.ts";
import { PatternSearch } from "./pattern_search.ts";
import type { PhraseContext } from "./phrases.ts";
import type { RuleBatch } from "./rule_batch.ts";

/** The distinct target sides of some rules. */
export interface TargetPhrases {
  /** Each phrase as a sentence. */
  readonly query: IndexedText;
  /** For each rule in turn, where its phrase starts in the query. */
  readonly startOfRule: Int32Array;
}

export function listTargetPhrases(batches: readonly RuleBatch[], wordCount: number): TargetPhrases {
  const phrases = new SequenceTable();
  const ids = new IntList();
  for (const { firstSymbol, symbols } of batches) {
    for (let rule = 0; rule + 1 < firstSymbol.length; rule++) {
      const phrase = symbols.subarray(firstSymbol[rule], firstSymbol[rule + 1]);
      ids.push(phrases.intern(phrase, phrase.length));
    }
  }
  const text = { firstToken: phrases.first.view(), tokens: phrases.items.view() };
  return {
    query: indexText(text, wordCount, true),
    startOfRule: ids.view().map((id) => sentenceStart(text, id)),
  };
}

/** For the phrases that start with a batch of words: a start in the query, a count, and so on. */
export const targetCountJob: Job<PhraseContext, readonly number[], Int32Array> = {
  module: import.meta.url,
  name: "targetCountJob",
  start({ index, query, maxLength }: PhraseContext): (firstWords: readonly number[]) => Int32Array {
    const limits = { maxLength, maxSymbols: maxLength, maxGaps: 0 };
    const search = new PatternSearch(query, index.target, limits);
    const { inQuery, inCorpus } = search;
    const projection = new Projection(index.target, index.source);
    const spans = new IntList();

    function countPairs(): number {
      spans.length = 0;
      for (let match = inCorpus.from; match < inCorpus.to; match++) {
        projection.pushPartners(inCorpus.start(match), inCorpus.end(match), maxLength, spans);
      }
      return spans.length / 2;
    }

    return (firstWords) => {
      const counts = new IntList();
      search.forEachPattern(firstWords, () => {
        for (let match = inQuery.from; match < inQuery.to; match++) {
          if (query.tokens[inQuery.end(match)] !== BOUNDARY) continue;
          counts.push(inQuery.start(match));
          counts.push(countPairs());
        }
      });
      return counts.view().slice();
    };
  },
};

/** Turns each rule's count into log p(f|e), given the outputs of {@link targetCountJob}. */
export function divideByTargetCounts(
  batches: readonly RuleBatch[],
  { query, startOfRule }: TargetPhrases,
  outputs: readonly Int32Array[],
): void {
  const countAt = new Int32Array(query.tokens.length);
  for (const counts of outputs) {
    for (let i = 0; i < counts.length; i += 2) countAt[counts[i]] = counts[i + 1];
  }
  let rule = 0;
  for (const { scores, firstSymbol } of batches) {
    const featureCount = scores.length / (firstSymbol.length - 1);
    for (let at = 0; at < scores.length; at += featureCount) {
      scores[at] = Math.log(scores[at] / countAt[startOfRule[rule++]]);
    }
  }
}
