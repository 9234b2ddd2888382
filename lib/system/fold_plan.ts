// Which training pairs go in which fold, which of them are decoded, and which are held out.
import type { AlignedText } from "../align/aligned_text.ts";
import { evenSample, type FoldShard } from "./folds.ts";
import { sentenceLength } from "./training_text.ts";

const FOLDS = 4;
/** Neighbouring pairs share a topic that new text will not, so they stay together in runs. */
const LONGEST_RUN = 4000;
const FEWEST_RUNS = 40;
const SHARD_SIZE = 2000;
const MOST_HELD_OUT = 3000;
const HELD_OUT_SHARE = 0.05;

export interface FoldLimits {
  /** The most pairs to learn from. Of more, an even sample is taken. */
  readonly maxSentences: number;
  readonly maxWords: number;
}

export interface FoldPlan {
  readonly foldOf: Uint8Array;
  /** Fold by fold. Each is spread over its whole fold, so that any order of them mixes topics. */
  readonly shards: readonly FoldShard[];
  /** In no shard. */
  readonly heldOut: FoldShard;
}

export function planFolds({ source }: AlignedText, limits: FoldLimits): FoldPlan {
  const count = source.firstToken.length - 1;
  const run = Math.min(LONGEST_RUN, Math.ceil(count / FEWEST_RUNS));
  const foldOf = new Uint8Array(count).map((_, pair) => Math.floor(pair / run) % FOLDS);
  const usable = [...foldOf.keys()].filter((pair) =>
    sentenceLength(source, pair) <= limits.maxWords
  );
  const last = usable.filter((pair) => foldOf[pair] === FOLDS - 1);
  const heldOutCount = Math.min(MOST_HELD_OUT, Math.ceil(HELD_OUT_SHARE * usable.length));
  // Whole runs, from the middle of a text that may be sorted, so that no neighbour is learnt from.
  const heldOut = last.splice(Math.max(0, last.length - heldOutCount >> 1), heldOutCount);
  const isHeldOut = new Set(heldOut);
  const learnt = evenSample(usable.filter((pair) => !isHeldOut.has(pair)), limits.maxSentences);
  const shards = Array.from({ length: FOLDS }, (_, fold) => {
    const pairs = learnt.filter((pair) => foldOf[pair] === fold);
    const length = Math.ceil(pairs.length / SHARD_SIZE);
    return Array.from({ length }, (_, shard) => ({
      fold,
      pairs: pairs.filter((_, i) => i % length === shard),
    }));
  });
  return { foldOf, shards: shards.flat(), heldOut: { fold: FOLDS - 1, pairs: heldOut } };
}
