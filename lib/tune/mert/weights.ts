import { InputError } from "../../base/errors.ts";
import { byName, scaleWeights, type Weights, weightVector } from "../../forest/weights.ts";

export const MOST_MERT_FEATURES = 100;

/** Weights, parted into those that MERT moves and those that it leaves. */
export interface PartedWeights {
  readonly tuned: readonly string[];
  /** In the order of `tuned`. */
  readonly start: Float64Array;
  /** The tuned ones are 0 here. */
  readonly fixed: Weights;
}

export function partWeights(
  weights: Weights,
  known: readonly string[],
  features: readonly string[] | undefined,
): PartedWeights {
  const tuned = [...new Set(features ?? known)];
  if (tuned.length > MOST_MERT_FEATURES) {
    throw new InputError(
      `expected at most ${MOST_MERT_FEATURES} features for MERT, found ${tuned.length}; ` +
        "name those to tune with --features (features), or use minimum risk",
    );
  }
  const fixed = { ...weights, ...byName(new Float64Array(tuned.length), tuned) };
  return { tuned, start: weightVector(weights, tuned), fixed };
}

/** Where no fixed weight sets the norm, the largest weight is made ±1, so that it cannot drift. */
export function combined(tuned: Weights, fixed: Weights): Weights {
  const largest = Math.max(0, ...Object.values(tuned).map(Math.abs));
  const isFree = largest > 0 && Object.values(fixed).every((weight) => weight === 0);
  return { ...fixed, ...isFree ? scaleWeights(tuned, 1 / largest) : tuned };
}
