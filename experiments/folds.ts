// The training forests of the large model, in shards that a cluster may share out.
import { titled } from "../lib/base/run.ts";
import type { Bitext } from "../lib/corpus/corpus.ts";
import { renewedDecoder } from "../lib/decoder/renewal.ts";
import type { DecoderSetup } from "../lib/decoder/sentence_decoder.ts";
import type { ForestArrays } from "../lib/forest/forest.ts";
import { pruneForest } from "../lib/inference/prune.ts";
import type { Shard } from "../lib/objective/sharded_risk.ts";
import type { Job } from "../lib/parallel/job.ts";
import {
  evenSample,
  Folds,
  type FoldShard,
  stretches,
  type TextPair,
} from "../lib/system/folds.ts";
import { encodeMonolingual } from "../lib/system/train.ts";
import { alignedText } from "../lib/system/training_text.ts";
import { Vocabulary } from "../lib/text/vocabulary.ts";
import { splitWords } from "../lib/text/words.ts";
import { MODELS } from "./models.ts";
import type { SystemSpec } from "./paper_system.ts";
import { restored } from "./portable_corpus.ts";
import { type SecondStage, secondStageJob } from "./second_stage.ts";

export const FOLDS = 5;
/** Bounds the rules that are in memory at once. */
const BATCH = 1000;
const SENTENCES_IN_A_CALL = 25;
/** Each shard costs a fold's model to make, and a gradient to send at every step. */
const MOST_SHARDS_IN_A_FOLD = 50;

export interface FoldContext extends Pick<SystemSpec, "corpus" | "popLimit" | "cache"> {
  readonly stage: SecondStage & { readonly posterior: number };
}

/** Pairs with one source sentence go in one fold. */
function foldsOf({ source }: Bitext): Uint8Array {
  const distinct = new Vocabulary();
  return Uint8Array.from(source, (line) => distinct.intern(splitWords(line).join(" ")) % FOLDS);
}

/** The shards, which depend on no executor. Of more than `most` pairs, they hold an even sample. */
export function planShards(train: Bitext, most: number): FoldShard[] {
  const foldOf = foldsOf(train);
  const sample = evenSample([...foldOf.keys()], most);
  return [...Map.groupBy(sample, (pair) => foldOf[pair])].flatMap(([fold, heldOut]) => {
    const shards = Math.min(Math.ceil(heldOut.length / BATCH), MOST_SHARDS_IN_A_FOLD);
    return stretches(heldOut, Math.ceil(heldOut.length / shards)).map((pairs) => ({ fold, pairs }));
  });
}

export const foldForestsJob: Job<
  DecoderSetup & Pick<FoldContext, "stage">,
  readonly TextPair[],
  ForestArrays[]
> = {
  module: import.meta.url,
  name: "foldForestsJob",
  start({ stage: { posterior, ...stage }, ...setup }) {
    const [decode, restage] = [renewedDecoder(setup), secondStageJob.start(stage)];
    return (pairs) =>
      pairs.map(({ source }) =>
        restage(pruneForest(decode(source).forest, setup.weights, { posterior }).arrays)
      );
  },
};

export const foldTask: Job<FoldContext, FoldShard, Promise<Shard>> = {
  module: import.meta.url,
  name: "foldTask",
  start({ corpus, stage, popLimit, cache }, options = {}) {
    const [{ name, monolingual }, train] = [restored(corpus), corpus.train!];
    const run = titled(options, name);
    let folds: Folds | undefined;
    return async ({ fold, pairs }) => {
      folds ??= new Folds({
        kind: "hiero",
        text: await alignedText(train, { ...run, cache }),
        foldOf: foldsOf(train),
        monolingual: await encodeMonolingual(monolingual, run),
        order: MODELS.hiero.order,
        search: { popLimit },
        weights: stage.baseline,
      }, run);
      const forests: ForestArrays[] = [];
      for (const batch of stretches(pairs, BATCH)) {
        const calls = stretches(batch, SENTENCES_IN_A_CALL);
        const context = { ...await folds.decoderFor({ fold, pairs: batch }), stage };
        for await (const some of folds.decode(foldForestsJob, { fold, calls, context })) {
          forests.push(...some);
        }
      }
      return { forests, references: pairs.map((pair) => [train.target[pair]]) };
    };
  },
};
