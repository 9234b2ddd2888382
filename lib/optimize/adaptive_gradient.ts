import { dot, moved } from "../base/vector.ts";
import type { Optimizer } from "./optimizer.ts";

const FIRST_STEP_LENGTH = 0.1;
const GROWTH = 1.5;
const SHRINKAGE = 0.5;
const MOST_FAILURES = 30;

/**
 * Pauls et al.'s footnote 4: the step grows after each success, and shrinks until there is one.
 * `memory` holds the size of the next step, so that a later descent can go on from this one.
 */
export function adaptiveGradientWith(memory: { stepSize?: number }): Optimizer {
  return async function* (probe, start) {
    let current = start;
    let step = memory.stepSize ??
      FIRST_STEP_LENGTH / Math.sqrt(dot(start.gradient, start.gradient));
    for (let failures = 0; failures < MOST_FAILURES && Number.isFinite(step);) {
      const next = await probe(moved(current.point, -step, current.gradient));
      if (next.value < current.value) {
        memory.stepSize = step *= GROWTH;
        failures = 0;
        yield current = next;
      } else {
        step *= SHRINKAGE;
        failures++;
      }
    }
  };
}

export const adaptiveGradient: Optimizer = (probe, start) => adaptiveGradientWith({})(probe, start);
