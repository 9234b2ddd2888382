import { type Random, shuffled } from "../base/random.ts";
import type { RunOptions } from "../base/run.ts";
import { breathe } from "../base/stop.ts";

/** The items in a new order for each epoch. Between epochs, signals and displays are served. */
export async function* epochsOver<T>(
  items: readonly T[],
  { epochs, random }: { readonly epochs: number; readonly random: Random },
  { signal, onProgress }: RunOptions,
): AsyncGenerator<T[]> {
  for (let done = 1; done <= epochs; done++) {
    await breathe({ signal });
    yield shuffled(items, random);
    onProgress?.({ task: "Learning", done, total: epochs });
  }
}

/** Learns from one minibatch after another. */
export interface MinibatchLearner<Batch> {
  addGradient(batch: Batch): void | Promise<void>;
  step(): void;
}

export async function runEpoch<Batch>(
  learner: MinibatchLearner<Batch>,
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  run: RunOptions,
): Promise<void> {
  for await (const batch of batches) {
    await breathe(run);
    await learner.addGradient(batch);
    learner.step();
  }
}
