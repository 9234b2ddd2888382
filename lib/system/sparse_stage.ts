// Epochs over the folds' forests, a shard or two in memory at a time.
import { type Random, seededRandom, shuffled } from "../base/random.ts";
import { pick } from "../base/options.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { slotsJob } from "../feature/forest_features.ts";
import { type FeatureSpace, isPlainData, type TemplateModel } from "../feature/model.ts";
import type { ForestArrays } from "../forest/forest.ts";
import type { Weights } from "../forest/weights.ts";
import { Cache } from "../io/cache.ts";
import { runningScore } from "../objective/running_bleu.ts";
import { streamJob } from "../parallel/stream.ts";
import {
  ONLINE_STATE_VERSION,
  OnlineLearner,
  type OnlineSentence,
  type OnlineSettings,
  type OnlineState,
  startingState,
} from "../train/online_learner.ts";
import type { TrainingForests } from "./training_forests.ts";
import type { CacheOptions } from "./training_text.ts";

export interface SparseStage extends Omit<OnlineSettings, "bits" | "sentenceCount"> {
  readonly space: FeatureSpace;
  readonly epochs: number;
  readonly batchSize: number;
  /** Orders the shards and their sentences. */
  readonly seed: number;
}

type Unfired = Omit<OnlineSentence, "fired">;

async function* minibatches(
  folds: TrainingForests,
  size: number,
  random: Random,
): AsyncGenerator<Unfired[]> {
  for (const shard of shuffled(folds.plan.shards, random)) {
    const references = folds.sentences("target", shard.pairs);
    const inOrder = (await folds.examples(shard))
      .map((counted, i) => ({ counted, references: [references[i]] }));
    const sentences = shuffled(inOrder, random);
    while (sentences.length > 0) yield sentences.splice(0, size);
  }
}

export async function learnOnFolds(
  folds: TrainingForests,
  stage: SparseStage,
  options: CacheOptions,
): Promise<{ dense: Weights; templates: TemplateModel }> {
  const { space, objective, epochs, batchSize, seed } = stage;
  const settings = { ...stage, bits: space.bits, sentenceCount: folds.size };
  const isBuiltIn = typeof objective === "string";

  /** Workers find the templates' features ahead of the learner. */
  async function* withFeatures(
    epoch: number,
    state: OnlineState,
  ): AsyncGenerator<OnlineSentence[]> {
    const task = `Training, epoch ${epoch} of ${epochs}`;
    const waiting: Unfired[][] = [];
    async function* inputs(): AsyncGenerator<ForestArrays[]> {
      for await (const batch of minibatches(folds, batchSize, seededRandom(seed, epoch))) {
        waiting.push(batch);
        yield batch.map(({ counted }) => counted.arrays);
      }
    }
    const threads = isPlainData(space) ? options.threads : 1;
    let done = 0;
    for await (const fired of streamJob(slotsJob, { context: space, inputs: inputs(), threads })) {
      yield waiting.shift()!.map((sentence, i) => ({ ...sentence, fired: fired[i] }));
      const note = isBuiltIn ? `CoBLEU ${runningScore(state.counts).toFixed(2)}` : undefined;
      options.onProgress?.({ task, done: done += fired.length, total: folds.size, note });
    }
  }

  function cached<T>(kind: string, epoch: number, make: () => Promise<T>): Promise<T> {
    // A function of the user's cannot be part of a key.
    if (!isPlainData(space) || !isBuiltIn) return make();
    const key = [ONLINE_STATE_VERSION, folds.key, { ...stage, epochs: epoch }];
    return new Cache(options.cache, options).get(kind, key, make);
  }

  async function stateAfter(epoch: number): Promise<OnlineState> {
    const state = epoch === 1
      ? startingState(settings)
      : await cached("training epoch", epoch - 1, () => stateAfter(epoch - 1));
    // The first epoch's weights are still on their way, so the mean leaves them out.
    const run = { ...pick(options, RUN_OPTIONS), isAveraged: epoch > 1 };
    await new OnlineLearner(state, settings).runEpoch(withFeatures(epoch, state), run);
    return state;
  }

  const { dense, hashed } = await cached(
    "trained weights",
    epochs,
    async () => new OnlineLearner(await stateAfter(epochs), settings).weights(),
  );
  return { dense, templates: { ...space, weights: hashed } };
}
