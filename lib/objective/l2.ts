import { check } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import type { Random } from "../base/random.ts";
import { dot, moved } from "../base/vector.ts";
import { checkWeights, type Weights, weightVector } from "../forest/weights.ts";
import { minibatchesOf, unionOf } from "./minibatch.ts";
import {
  type BoundObjective,
  checkObjective,
  costSign,
  type Goal,
  type Minibatch,
  type Objective,
  termsOf,
} from "./objective.ts";

/** An L2 penalty: λ/2 × ‖θ − centre‖², over the features of the forests. */
export interface L2Options {
  /** λ. */
  readonly strength: number;
  /** The weights that cost nothing. The default is zeros. */
  readonly centre?: Weights;
}

/** Adds the penalty to an objective that is already bound, and shares its resources. */
export function penalised(
  bound: BoundObjective,
  { goal, strength, centre = {} }: L2Options & { readonly goal: Goal },
): BoundObjective {
  const factor = costSign(goal) * strength;
  const centreVector = weightVector(centre, bound.featureNames);
  const { hessianTimes } = bound;

  /** Each weight's penalty is shared among the minibatches that use it, so they stay sparse. */
  function deal(count: number, random: Random): Minibatch[] {
    const batches = minibatchesOf(bound, count, random);
    const uses = new Int32Array(centreVector.length);
    for (const { features } of batches) for (const id of features) uses[id]++;
    const unused = [...uses.keys()].filter((id) => uses[id] === 0);
    return batches.map((batch, index) => {
      const features = index === 0 ? unionOf([batch.features, unused]) : batch.features;
      async function addGradient(weights: Float64Array, sums: Float64Array): Promise<void> {
        await batch.addGradient(weights, sums);
        for (const id of features) {
          sums[id] += factor * (weights[id] - centreVector[id]) / (uses[id] || 1);
        }
      }
      return { features, addGradient };
    });
  }

  return {
    ...bound,
    deal,
    hessianTimes: hessianTimes &&
      (async (point, direction) => moved(await hessianTimes(point, direction), factor, direction)),
    async evaluate(point) {
      const { value, gradient, scaleGradient } = await bound.evaluate(point);
      const offset = moved(point.weights, -1, centreVector);
      return {
        value: value + factor / 2 * dot(offset, offset),
        gradient: moved(gradient, factor, offset),
        scaleGradient,
      };
    },
  };
}

/**
 * The objective, made worse by an L2 penalty on θ. The penalty does not depend on γ.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { entropy, evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { features: { TM: 1 } }).build()];
 * const objective = withL2(entropy(), { strength: 1 });
 * assert.equal((await evaluate(objective, { forests, weights: { TM: 4 } })).value, 8);
 * ```
 */
export function withL2(objective: Objective, options: L2Options): Objective {
  warnOfOptions("withL2", options, { strength: true, centre: true });
  checkObjective(objective);
  const { strength, centre = {} } = options ?? {};
  check(Number.isFinite(strength) && strength >= 0, "a strength of at least 0", strength);
  checkWeights(centre);
  const { name, goal, hasOwnData } = objective;
  return {
    name,
    goal,
    hasOwnData,
    terms: [...termsOf(objective), { kind: "penalty", factor: costSign(goal) * strength, centre }],
    bind: async (data, binding) =>
      penalised(await objective.bind(data, binding), { goal, strength, centre }),
  };
}
