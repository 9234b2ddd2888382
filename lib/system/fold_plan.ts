// Which training pairs go in which fold, and which of them are decoded.
import type { AlignedText } from "../align/aligned_text.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import { evenSample, type FoldShard } from "./folds.ts";
import { sentenceLength } from "./training_text.ts";

/** Neighbouring pairs share a topic that new text will not, so they stay together in runs. */
const LONGEST_RUN = 4000;
const FEWEST_RUNS = 40;
const SHARD_SIZE = 2000;
/** Time and disk go by words, so this is the limit on a large corpus. */
const USUAL_WORDS = 6_000_000;

export interface FoldLimits {
  readonly folds: number;
  /** The most pairs to learn from. Of more, an even sample is taken. The default is by words. */
  readonly maxSentences?: number;
  readonly maxWords: number;
}

export interface FoldPlan {
  readonly foldOf: Uint8Array;
  /** Fold by fold. Each is spread over its whole fold, so that any order of them mixes topics. */
  readonly shards: readonly FoldShard[];
}

/** The shortest of some sentences, up to the usual number of words, in their own order. */
function shortest(sentences: readonly number[], text: EncodedText): number[] {
  let words = 0;
  return sentences.toSorted((a, b) => sentenceLength(text, a) - sentenceLength(text, b))
    .filter((sentence) => (words += sentenceLength(text, sentence)) <= USUAL_WORDS)
    .sort((a, b) => a - b);
}

export function planFolds({ source }: AlignedText, limits: FoldLimits): FoldPlan {
  const count = source.firstToken.length - 1;
  const run = Math.min(LONGEST_RUN, Math.ceil(count / FEWEST_RUNS));
  const foldOf = new Uint8Array(count).map((_, pair) => Math.floor(pair / run) % limits.folds);
  const usable = [...foldOf.keys()].filter((pair) =>
    sentenceLength(source, pair) <= limits.maxWords
  );
  const learnt = limits.maxSentences === undefined
    ? shortest(usable, source)
    : evenSample(usable, limits.maxSentences);
  const shards = Array.from({ length: limits.folds }, (_, fold) => {
    const pairs = learnt.filter((pair) => foldOf[pair] === fold);
    const length = Math.ceil(pairs.length / SHARD_SIZE);
    return Array.from({ length }, (_, shard) => ({
      fold,
      pairs: pairs.filter((_, i) => i % length === shard),
    }));
  });
  return { foldOf, shards: shards.flat() };
}
