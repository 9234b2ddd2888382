// IBM Model 1, with the prior of Dyer, Chahuneau and Smith (2013) in place of the uniform one.
import type { Trellis } from "./trellis.ts";

/** A link's prior falls as exp(−TENSION × its distance from the diagonal). */
export const TENSION = 4;

/** Fills in the trellis's posteriors. */
export function model1Posteriors(trellis: Trellis): void {
  const { steps, states, emission, nullEmission, posterior } = trellis;
  const decay = Math.exp(-TENSION / states);
  for (let step = 0; step < steps; step++) {
    const row = step * states;
    // The prior is geometric on each side of the diagonal, so two `exp` serve the whole row.
    const diagonal = (step + 0.5) * states / steps - 0.5;
    const below = Math.floor(diagonal);
    let priorSum = 0;
    let sum = 0;
    let prior = Math.exp(-TENSION * (diagonal - below) / states);
    for (let state = below; state >= 0; state--, prior *= decay) {
      priorSum += prior;
      sum += posterior[row + state] = prior * emission[row + state];
    }
    prior = Math.exp(-TENSION * (below + 1 - diagonal) / states);
    for (let state = below + 1; state < states; state++, prior *= decay) {
      priorSum += prior;
      sum += posterior[row + state] = prior * emission[row + state];
    }
    const scale = 1 / (sum + priorSum * nullEmission[step]);
    for (let state = 0; state < states; state++) posterior[row + state] *= scale;
  }
}
