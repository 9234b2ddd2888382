import { RUN_OPTIONS } from "../base/run.ts";
import { pick, warnOfOptions } from "../base/options.ts";
import { share } from "../base/shared.ts";
import { Forest } from "../forest/forest.ts";
import {
  linearBleuLoss,
  type LinearBleuOptions,
  type LossSettings,
  matchGains,
} from "../metric/linear_bleu.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { checkTemperature, lossObjective } from "./expected_loss.ts";
import type { BindOptions, Objective } from "./objective.ts";
import { type Referenced, withReferences } from "../metric/reference_ngrams.ts";
import type { Prepared } from "./sentence.ts";
import type { Prepare } from "./sweeps.ts";

/** Options of `risk`. */
export interface RiskOptions extends LinearBleuOptions {
  /** T in risk − T·entropy. The default is 0. */
  readonly temperature?: number;
}

export const lossJob: Job<LossSettings, Referenced, Prepared> = {
  module: import.meta.url,
  name: "lossJob",
  start: (settings) => ({ arrays, references }) => {
    const { forest, loss } = linearBleuLoss(new Forest(arrays), references, settings);
    return { arrays: forest.arrays, ...share({ loss }) };
  },
};

export function withLinearBleu(gains: readonly number[], binding: BindOptions): Prepare {
  const context = { gains, maxEdges: binding.maxEdges };
  return (batch) =>
    runJob(lossJob, { ...pick(binding, RUN_OPTIONS), context, inputs: withReferences(batch) });
}

/**
 * The risk under linear BLEU, summed over the sentences, less `temperature` times the entropy (Li
 * and Eisner, equations 9 and 14).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "a b" }).build()];
 * const objective = risk({ precisions: [0.5, 0.5, 0.5, 0.5] });
 * const { value } = await evaluate(objective, { forests, references: [["a"]], weights: {} });
 * assert.equal(value, 2 - 1 / (4 * 0.5));
 * ```
 */
export function risk(options: RiskOptions = {}): Objective {
  warnOfOptions("risk", options, { precisions: true, temperature: true });
  const { temperature = 0 } = options;
  checkTemperature(temperature);
  const gains = matchGains(options);
  return lossObjective({
    name: "risk",
    temperature,
    lossOf: (forest, references) => linearBleuLoss(forest, references, { gains }).loss,
    prepare: (binding) => withLinearBleu(gains, binding),
  });
}
