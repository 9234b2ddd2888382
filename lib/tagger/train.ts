import { checkAtLeastZero } from "../base/check.ts";
import { checkOptions, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { likelihood } from "../objective/example_objectives.ts";
import { withL2 } from "../objective/l2.ts";
import { optimize } from "../train/optimize.ts";
import type { TaggerExample } from "./sentence.ts";
import type { Tagger } from "./tagger.ts";
import { TAGGER_OPTIONS, type TaggerOptions, taggerTrainingSet } from "./training_set.ts";

/** Options of `trainTagger`. */
export interface TrainTaggerOptions extends TaggerOptions, RunOptions {
  /** The penalty is this times ‖w‖², as with CRFsuite's c2. The default is 0.05. */
  readonly l2?: number;
  /** Adds this times ‖w‖₁, as with CRFsuite's c1, which keeps the model small. The default is 0.05. */
  readonly l1?: number;
  /** The most steps of L-BFGS. The default is 100. */
  readonly maxSteps?: number;
}

export const TAGGER_DEFAULTS = { l2: 0.05, l1: 0.05, maxSteps: 100 } as const;

/**
 * Trains a linear-chain CRF by penalised likelihood.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const tagger = await trainTagger([
 *   { words: ["Ada", "Lovelace", "wrote"], tags: ["B-PER", "I-PER", "O"] },
 * ]);
 * const [{ type, start, end }] = tagger.spans("  Ada Lovelace wrote");
 * assert.deepEqual([type, start, end], ["PER", 2, 14]);
 * ```
 */
export async function trainTagger(
  sentences: readonly TaggerExample[],
  options: TrainTaggerOptions = {},
): Promise<Tagger> {
  const own = { l2: true, l1: true, maxSteps: true } as const;
  checkOptions("trainTagger", options, { ...TAGGER_OPTIONS, ...RUN_OPTIONS, ...own });
  const { l2, l1, maxSteps } = { ...TAGGER_DEFAULTS, ...pick(options, own) };
  checkAtLeastZero(l2, "l2");
  checkAtLeastZero(l1, "l1");
  const set = taggerTrainingSet(sentences, pick(options, TAGGER_OPTIONS));
  const objective = withL2(likelihood(set.examples), { strength: 2 * l2 });
  const { weights } = await optimize(objective, { ...pick(options, RUN_OPTIONS), l1, maxSteps });
  return set.tagger(weights);
}
