import { check, checkInteger } from "../../base/check.ts";
import { warnOfOptions } from "../../base/options.ts";
import { byName, largestWeight, weightVector } from "../../forest/weights.ts";
import { descend, type ScaledWeights } from "../../train/descent.ts";
import { type BoundObjective, checkObjective, type Objective } from "../../objective/objective.ts";
import {
  checkDescentOptions,
  DESCENT_OPTIONS,
  type DescentOptions,
} from "../../optimize/minimize.ts";
import type { Proposal, Tuner } from "../tuner.ts";
import { objectiveTuner } from "./objective_tuner.ts";
import { descendAndSharpen, type Sharpening } from "./sharpening.ts";

/** A schedule of deterministic annealing (Li and Eisner, section 7.2). */
export interface Annealing {
  /** The first temperature, which is halved again and again. The default is 1. */
  readonly from?: number;
  /** The temperature below which it drops to 0. The default is 0.01. */
  readonly to?: number;
  /** How many times γ is then doubled, to approach the Viterbi derivations. The default is 2. */
  readonly quenches?: number;
}

/** Options of `gradientTuner`. */
export interface GradientTunerOptions extends DescentOptions {
  /** Trains on cumulative lists of this many distinct strings. The default is whole forests. */
  readonly k?: number;
  /** Anneals in each round. The default does not. */
  readonly annealing?: boolean | Annealing;
  /** Holds γ at 1, as Li and Eisner's plain minimum risk does. The default tunes γ too. */
  readonly fixedScale?: boolean;
}

/**
 * How much one descent may sharpen. A sharp distribution has hardly any gradient, so the direction
 * must settle first, over several decodings.
 */
const GROWTH = 4;

function scheduleOf(annealing: true | Annealing): Required<Annealing> {
  warnOfOptions("annealing", annealing as Annealing, { from: true, to: true, quenches: true });
  const { from = 1, to = 0.01, quenches = 2 } = annealing === true ? {} : annealing;
  check(to > 0 && from >= to && from < Infinity, "temperatures with from ≥ to > 0", from);
  checkInteger(quenches, "quenches", 0);
  return { from, to, quenches };
}

/** Starts flat, with no tuned weight over 1, since a quenched model has hardly any gradient. */
async function anneal(
  bound: BoundObjective,
  { weights, scale }: ScaledWeights,
  { descent, schedule }: { readonly descent: Sharpening; readonly schedule: Required<Annealing> },
): Promise<Proposal> {
  const { features = bound.featureNames } = descent;
  const largest = largestWeight(byName(weightVector(weights, features), features));
  let model: Proposal = { weights, scale: Math.min(scale, 1 / largest) };
  for (let temperature = schedule.from; temperature >= schedule.to; temperature /= 2) {
    model = await descendAndSharpen(bound, model, { ...descent, temperature });
  }
  for (let quench = 0; quench <= schedule.quenches; quench++) {
    const scale = quench === 0 ? model.scale : 2 * model.scale;
    model = await descendAndSharpen(bound, { weights: model.weights, scale }, descent);
  }
  return model;
}

/**
 * Tunes by following any objective's gradient, on forests or on n-best lists.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, risk, tune } from "../../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const method = gradientTuner(risk(), { annealing: true });
 * assert.ok((await tune(() => [forest], dev, { method })).weights.TM > 0);
 * ```
 */
export function gradientTuner(objective: Objective, options: GradientTunerOptions = {}): Tuner {
  const known = { ...DESCENT_OPTIONS, k: true, annealing: true, fixedScale: true } as const;
  warnOfOptions("gradientTuner", options, known);
  checkObjective(objective);
  checkDescentOptions(options);
  const { k, annealing, fixedScale = false, optimizer, maxSteps } = options;
  check(typeof fixedScale === "boolean", "fixedScale as true or false", fixedScale);
  check(!(fixedScale && annealing), "no annealing with fixedScale, since it tunes γ", annealing);
  if (k !== undefined) checkInteger(k, "k", 1);
  const schedule = annealing ? scheduleOf(annealing) : undefined;
  return objectiveTuner({ objective, k }, (round, { bound, setting }) => {
    const { features, run } = setting;
    const search = { goal: objective.goal, features, optimizer, maxSteps };
    if (fixedScale) return descend(bound, { ...run, ...search, start: round });
    const descent = { ...search, growth: GROWTH, run };
    return schedule
      ? anneal(bound, round, { descent, schedule })
      : descendAndSharpen(bound, round, descent);
  });
}
