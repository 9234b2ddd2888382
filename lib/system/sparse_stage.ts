// Epochs over the folds' forests, a shard or two in memory at a time.
import { type Random, seededRandom, shuffled } from "../base/random.ts";
import { breathe } from "../base/stop.ts";
import { slotsJob } from "../feature/forest_features.ts";
import { type FeatureSpace, isPlainData, type TemplateModel } from "../feature/model.ts";
import type { ForestArrays } from "../forest/forest.ts";
import type { Weights } from "../forest/weights.ts";
import { Cache } from "../io/cache.ts";
import type { Counted } from "../objective/count_job.ts";
import { streamJob } from "../parallel/stream.ts";
import {
  type LearnerSettings,
  type LearnerState,
  SparseLearner,
  startingState,
} from "../tune/sparse/learner.ts";
import { HashedAdagrad } from "../tune/sparse/hashed_adagrad.ts";
import { runningScore } from "../tune/sparse/running_bleu.ts";
import type { TrainingForests } from "./training_forests.ts";
import type { CacheOptions } from "./training_text.ts";

export interface SparseStage extends LearnerSettings {
  readonly space: FeatureSpace;
  readonly start: Weights;
  readonly epochs: number;
  readonly batchSize: number;
  /** Orders the shards and their sentences. */
  readonly seed: number;
}

async function* minibatches(
  folds: TrainingForests,
  size: number,
  random: Random,
): AsyncGenerator<Counted[]> {
  for (const shard of shuffled([...folds.plan.shards.keys()], random)) {
    const sentences = shuffled(await folds.examples(shard), random);
    while (sentences.length > 0) yield sentences.splice(0, size);
  }
}

export async function learnOnFolds(
  folds: TrainingForests,
  stage: SparseStage,
  options: CacheOptions,
): Promise<{ dense: Weights; templates: TemplateModel }> {
  const { space, epochs, batchSize, seed } = stage;
  const cache = new Cache(isPlainData(space) ? options.cache : undefined, options);

  async function runEpoch(epoch: number): Promise<LearnerState> {
    const state = epoch === 1 ? startingState(stage.start, space) : await stateAfter(epoch - 1);
    const learner = new SparseLearner(state, stage);
    const task = `Training, epoch ${epoch} of ${epochs}`;
    // The first epoch's weights are still on their way, so the mean leaves them out.
    const isAveraged = epoch > 1;
    const waiting: Counted[][] = [];
    async function* inputs(): AsyncGenerator<ForestArrays[]> {
      for await (const batch of minibatches(folds, batchSize, seededRandom(seed, epoch))) {
        waiting.push(batch);
        yield batch.map(({ arrays }) => arrays);
      }
    }
    const threads = isPlainData(space) ? options.threads : 1;
    let done = 0;
    for await (const fired of streamJob(slotsJob, { context: space, inputs: inputs(), threads })) {
      learner.learn(waiting.shift()!, fired, isAveraged);
      const note = `CoBLEU ${runningScore(state.counts).toFixed(2)}`;
      options.onProgress?.({ task, done: done += fired.length, total: folds.size, note });
      await breathe(options);
    }
    return state;
  }

  function stateAfter(epoch: number): Promise<LearnerState> {
    const make = (): Promise<LearnerState> => runEpoch(epoch);
    return isPlainData(space)
      ? cache.get("training epoch", [folds.key, { ...stage, epochs: epoch }], make)
      : make();
  }

  const { dense, sparse } = await stateAfter(epochs);
  return { dense, templates: { ...space, weights: new HashedAdagrad(sparse).meanWeights() } };
}
