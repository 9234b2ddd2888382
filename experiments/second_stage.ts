import type { RunOptions } from "../lib/base/run.ts";
import { Forest, type ForestArrays } from "../lib/forest/forest.ts";
import { NgramFeatures, withNgramFeatures } from "../lib/feature/ngram_features.ts";
import type { Weights } from "../lib/forest/weights.ts";
import type { Job } from "../lib/parallel/job.ts";
import { runJob } from "../lib/parallel/pool.ts";

export interface SecondStage {
  /** The first stage's weights. */
  readonly baseline: Weights;
  readonly ngrams: readonly string[];
}

export const secondStageJob: Job<SecondStage, ForestArrays, ForestArrays> = {
  module: import.meta.url,
  name: "secondStageJob",
  start({ baseline, ngrams }) {
    const features = new NgramFeatures(ngrams);
    return (arrays) => withNgramFeatures(new Forest(arrays), baseline, features).arrays;
  },
};

/** The forests, with the baseline's score and n-gram counts as their features. */
export async function toSecondStage(
  forests: readonly Forest[],
  context: SecondStage,
  run: RunOptions,
): Promise<Forest[]> {
  const inputs = forests.map(({ arrays }) => arrays);
  const outputs = await runJob(secondStageJob, { ...run, context, inputs });
  return outputs.map((arrays) => new Forest(arrays));
}
