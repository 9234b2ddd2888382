import type { Features } from "../forest/forest.ts";

/** An objective's value and derivatives at one point. */
export interface Evaluation {
  /** Summed over the sentences, unless the objective is a function of the whole corpus. */
  readonly value: number;
  /** In θ, for each feature of the forests. */
  readonly gradient: Features;
  /** In γ. */
  readonly scaleGradient: number;
}
