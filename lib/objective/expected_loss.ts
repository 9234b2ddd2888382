// Objectives that are the mean of something additive: Li and Eisner's sections 6 and 7.
import { check } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { share } from "../base/shared.ts";
import type { Forest } from "../forest/forest.ts";
import { type EdgeQuantity, tabulateQuantity } from "../forest/quantity.ts";
import { addSurprisals } from "../inference/passes.ts";
import type { BindOptions, BoundObjective, DataSource, Objective } from "./objective.ts";
import { covariancesWith, type PassingForest } from "./online_term.ts";
import type { Sweep } from "./sweep_job.ts";
import { type Prepare, Sweeps } from "./sweeps.ts";

/** The sweep that gives E[loss] − `temperature` × entropy. */
export function lossSweep(temperature: number): Omit<Sweep, "weights"> {
  return { kind: "gradient", slots: new Float64Array(0), entropyFactor: -temperature };
}

/** The sum of the prepared forests' losses, less `temperature` times their entropy. */
export function bindSum(sweeps: Sweeps, temperature: number): BoundObjective {
  return {
    featureNames: sweeps.featureNames,
    size: sweeps.sentences.length,
    evaluate: (point) => sweeps.slope(point, lossSweep(temperature + point.temperature)),
    deal: (count, random) =>
      sweeps.deal(count, random).map(({ features, sweep }) => ({
        features,
        addGradient: (weights, sums) => sweep({ ...lossSweep(temperature), weights }, sums),
      })),
    [Symbol.dispose]: () => sweeps[Symbol.dispose](),
  };
}

interface Loss {
  readonly name: string;
  readonly temperature: number;
  /** Each edge's share of the loss. Without it, there is only the entropy term. */
  readonly lossOf?: (forest: Forest, references: readonly string[]) => Float64Array;
  /** Finds the same for many forests, if it can do better than one at a time. */
  readonly prepare?: (options: BindOptions) => Prepare;
}

/** E[loss] − `temperature` × entropy, summed over the forests. */
export function lossObjective({ name, temperature, lossOf, prepare }: Loss): Objective {
  const inTurn: Prepare = ({ forests, references }) =>
    forests.map((forest, i) => ({
      arrays: forest.arrays,
      ...lossOf && share({ loss: lossOf(forest, references?.[i] ?? []) }),
    }));

  function slopes({ forest, references, work }: PassingForest): Float64Array {
    const quantity = lossOf?.(forest, references).slice() ?? new Float64Array(forest.edgeCount);
    if (temperature !== 0) addSurprisals(forest.arrays, work, -temperature, quantity);
    return covariancesWith(forest, work, quantity);
  }

  async function bind(data: DataSource, options: BindOptions): Promise<BoundObjective> {
    const sweeps = await Sweeps.over(data, prepare?.(options) ?? inTurn, options);
    return bindSum(sweeps, temperature);
  }

  const terms = [{ kind: "forests", factor: 1, start: () => slopes }] as const;
  return { name, goal: "minimize", terms, bind };
}

export function checkTemperature(temperature: number): void {
  check(Number.isFinite(temperature), "a finite temperature", temperature);
}

/** A loss of the user's own. */
export interface ExpectedLossOptions {
  /** Each edge's share of the loss, asked once a forest. `references` is empty if none was given. */
  readonly loss: (forest: Forest, references: readonly string[]) => EdgeQuantity;
  /** T in risk − T·entropy. The default is 0. */
  readonly temperature?: number;
  /** The default is "expected loss". */
  readonly name?: string;
}

/**
 * The risk under any loss that adds up over edges (Li and Eisner, equations 9 and 14).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("toss").edge("toss").build()];
 * const objective = expectedLoss({ loss: () => [0, 3] });
 * assert.equal((await evaluate(objective, { forests, weights: {} })).value, 1.5);
 * ```
 */
export function expectedLoss(options: ExpectedLossOptions): Objective {
  warnOfOptions("expectedLoss", options, { loss: true, temperature: true, name: true });
  check(typeof options?.loss === "function", "{ loss: (forest, references) => … }", options);
  const { loss, temperature = 0, name = "expected loss" } = options;
  checkTemperature(temperature);
  const lossOf: Loss["lossOf"] = (forest, references) =>
    tabulateQuantity(forest, loss(forest, references));
  return lossObjective({ name, temperature, lossOf });
}

/**
 * The entropy of the derivations, in nats, summed over the forests (Li and Eisner, equation 5).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("toss").edge("toss").build()];
 * assert.equal((await evaluate(entropy(), { forests, weights: {} })).value, Math.LN2);
 * ```
 */
export function entropy(): Objective {
  return lossObjective({ name: "entropy", temperature: -1 });
}
