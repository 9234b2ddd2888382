import { dot, moved } from "../base/vector.ts";
import type { Optimizer } from "./optimizer.ts";

const FIRST_STEP_LENGTH = 0.1;
const GROWTH = 1.5;
const SHRINKAGE = 0.5;
const MOST_FAILURES = 30;

/**
 * Pauls et al.'s footnote 4: the step grows after each success, and shrinks until there is one.
 * Unlike the name "adaptive-gradient", this optimiser keeps its step size from one descent to the
 * next, so the forests can be decoded again between steps.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { entropy, ForestBuilder, optimize } from "../../mod.ts";
 * const coin = new ForestBuilder().edge("toss", { features: { heads: 1 } }).edge("toss").build();
 * const step = { data: { forests: [coin] }, optimizer: adaptiveGradientOptimizer(), maxSteps: 1 };
 * const first = await optimize(entropy(), { ...step, weights: { heads: 1 } });
 * const second = await optimize(entropy(), { ...step, weights: first.weights });
 * assert.ok(second.weights.heads - first.weights.heads > first.weights.heads - 1);
 * ```
 */
export function adaptiveGradientOptimizer(): Optimizer {
  let remembered: number | undefined;
  return async function* (probe, start) {
    let current = start;
    let step = remembered ??
      FIRST_STEP_LENGTH / Math.sqrt(dot(start.gradient, start.gradient));
    for (let failures = 0; failures < MOST_FAILURES && Number.isFinite(step);) {
      const next = await probe(moved(current.point, -step, current.gradient));
      if (next.value < current.value) {
        remembered = step *= GROWTH;
        failures = 0;
        yield current = next;
      } else {
        step *= SHRINKAGE;
        failures++;
      }
    }
  };
}

export const adaptiveGradient: Optimizer = (probe, start) =>
  adaptiveGradientOptimizer()(probe, start);
