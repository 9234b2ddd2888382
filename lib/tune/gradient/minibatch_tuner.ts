import { warnOfOptions } from "../../base/options.ts";
import { seededRandom } from "../../base/random.ts";
import { dot } from "../../base/vector.ts";
import { byName, scaleWeights, type Weights, weightVector } from "../../forest/weights.ts";
import type { ScaledWeights } from "../../train/descent.ts";
import { checkObjective, costSign, type Objective } from "../../objective/objective.ts";
import {
  descendInMinibatches,
  MINIBATCH_OPTIONS,
  type MinibatchOptions,
  minibatchSettings,
} from "../../train/minibatches.ts";
import type { Tuner } from "../tuner.ts";
import { objectiveTuner, valueAt } from "./objective_tuner.ts";

/** A difference of under this fraction of the objective is none. */
const TOLERANCE = 1e-3;

/** The model that has the `found` tuned weights, and whose γ holds all their growth from `start`. */
function asSharpening(
  start: ScaledWeights,
  found: Weights,
  names: readonly string[],
): ScaledWeights {
  const [from, to] = [weightVector(start.weights, names), weightVector(found, names)];
  const growth = Math.sqrt(dot(to, to) / dot(from, from));
  const scale = growth > 0 && growth < Infinity ? growth : start.scale;
  return {
    weights: { ...start.weights, ...byName(to.map((weight) => weight / scale), names) },
    scale,
  };
}

/**
 * Tunes any objective by AdaGrad or Adam on minibatches of each round's forests.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, risk, tune } from "../../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const method = minibatchTuner(risk(), { optimizer: "adam" });
 * assert.ok((await tune(() => [forest], dev, { method })).weights.TM > 0);
 * ```
 */
export function minibatchTuner(objective: Objective, options: MinibatchOptions): Tuner {
  warnOfOptions("minibatchTuner", options, MINIBATCH_OPTIONS);
  const settings = minibatchSettings(options);
  checkObjective(objective);
  const { goal } = objective;
  return objectiveTuner({ objective }, async (round, { bound, setting }) => {
    const { features, seed, run } = setting;
    const weights = scaleWeights(round.weights, round.scale);
    const descent = {
      ...settings,
      goal,
      weights,
      features,
      random: seededRandom(seed, round.number),
      run,
    };
    const { weights: found, trace } = await descendInMinibatches(bound, descent);
    // Growth is sharpening, which the fixed weights share, unless the forests say that they should not.
    const sharpened = asSharpening(round, found, features ?? bound.featureNames);
    const grown = { weights: scaleWeights(found, 1 / round.scale), scale: round.scale };
    const value = await valueAt(bound, grown);
    const harm = costSign(goal) * (await valueAt(bound, sharpened) - value);
    return { ...harm > TOLERANCE * Math.abs(value) ? grown : sharpened, trace };
  });
}
