import type { Forest } from "./forest.ts";

/** Forests to train on. */
export interface TrainingData {
  /** One for each sentence. */
  readonly forests: readonly Forest[];
  /** `references[i]` lists the tokenised references of `forests[i]`, for objectives that use any. */
  readonly references?: readonly (readonly string[])[];
}
