// Forests of the training text. A model that has seen a sentence finds its reference at once, and
// so teaches nothing, so each fold is decoded by a model that is trained on the others.
import { titled } from "../lib/base/run.ts";
import type { Job } from "../lib/parallel/job.ts";
import type { Bitext } from "../lib/corpus/corpus.ts";
import type { Decoder } from "../lib/decoder/decoder.ts";
import type { ForestArrays } from "../lib/forest/forest.ts";
import type { Shard } from "../lib/objective/sharded_risk.ts";
import { alignBitext, trainHiero, type TrainOptions } from "../lib/system/train.ts";
import { Vocabulary } from "../lib/text/vocabulary.ts";
import { splitWords } from "../lib/text/words.ts";
import { MODELS } from "./models.ts";
import type { SystemSpec } from "./paper_system.ts";
import { restored } from "./portable_corpus.ts";
import { type SecondStage, toSecondStage } from "./second_stage.ts";

export const FOLDS = 5;
/** Bounds the rules and the unpruned forests that are in memory at once. */
const BATCH = 1000;
/** Each shard costs a fold's model to make, and a gradient to send at every step. */
const MOST_SHARDS_IN_A_FOLD = 50;

/** Some pairs of one fold, by their numbers. */
export interface ShardPlan {
  readonly fold: number;
  readonly pairs: readonly number[];
}

export interface FoldContext extends Pick<SystemSpec, "corpus" | "popLimit" | "cache"> {
  readonly stage: SecondStage;
}

function* stretches<T>(items: readonly T[], size: number): Generator<T[]> {
  for (let first = 0; first < items.length; first += size) yield items.slice(first, first + size);
}

/** Pairs with one source sentence go in one fold. */
function foldsOf({ source }: Bitext): number[] {
  const distinct = new Vocabulary();
  return source.map((sentence) => distinct.intern(splitWords(sentence).join(" ")) % FOLDS);
}

/** The shards, which depend on no executor. Of more than `most` pairs, they hold an even sample. */
export function planShards(train: Bitext, most: number): ShardPlan[] {
  const foldOf = foldsOf(train);
  const length = Math.min(foldOf.length, most);
  const sample = Array.from({ length }, (_, i) => Math.floor(i * (foldOf.length / length)));
  return [...Map.groupBy(sample, (pair) => foldOf[pair])].flatMap(([fold, heldOut]) => {
    const shards = Math.min(Math.ceil(heldOut.length / BATCH), MOST_SHARDS_IN_A_FOLD);
    const parts = stretches(heldOut, Math.ceil(heldOut.length / shards));
    return Array.from(parts, (pairs) => ({ fold, pairs }));
  });
}

function trainWithout(
  text: Required<Bitext>,
  fold: number,
  options: TrainOptions,
): Promise<Decoder> {
  const foldOf = foldsOf(text);
  const others = (lines: readonly string[]): string[] => lines.filter((_, i) => foldOf[i] !== fold);
  return trainHiero(
    {
      source: others(text.source),
      target: others(text.target),
      alignments: others(text.alignments),
    },
    options,
  );
}

export const foldTask: Job<FoldContext, ShardPlan, Promise<Shard>> = {
  module: import.meta.url,
  name: "foldTask",
  start({ corpus, stage, popLimit, cache }, runOptions = {}) {
    const [{ name, monolingual }, train] = [restored(corpus), corpus.train!];
    let aligned: Required<Bitext> | undefined;
    let model: { readonly fold: number; readonly decoder: Decoder } | undefined;
    return async ({ fold, pairs }) => {
      const run = titled(runOptions, `${name}: Fold ${fold + 1} of ${FOLDS}`);
      aligned ??= await alignBitext(train, { ...run, cache });
      if (model?.fold !== fold) {
        // The last fold's model is let go before the next is made.
        model = undefined;
        // The whole text has had its warnings, and these models are used once.
        const settings = {
          ...run,
          order: MODELS.hiero.order,
          popLimit,
          monolingual,
          onWarning: () => {},
        };
        model = { fold, decoder: await trainWithout(aligned, fold, settings) };
      }
      const forests: ForestArrays[] = [];
      for (const batch of stretches(pairs, BATCH)) {
        const sources = batch.map((pair) => train.source[pair]);
        const decoded = await model.decoder.forests(sources, stage.baseline, run);
        for (const { arrays } of await toSecondStage(decoded, stage, run)) forests.push(arrays);
      }
      return { forests, references: pairs.map((pair) => [train.target[pair]]) };
    };
  },
};
