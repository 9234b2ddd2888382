import { atLeast } from "../base/vector.ts";

/**
 * One direction of one sentence pair: each word of one side (a step) comes from a word of the other
 * (a state) or from nothing. The arrays are reused from pair to pair.
 */
export class Trellis {
  steps = 0;
  states = 0;
  /** p(the step's word | the state's word), at `step * states + state`. */
  emission: Float64Array = new Float64Array(0);
  /** For each step, the joint probability that it comes from nothing and that it is this word. */
  nullEmission: Float64Array = new Float64Array(0);
  /** The probability of each link given both sentences, laid out like `emission`. */
  posterior: Float64Array = new Float64Array(0);

  resize(steps: number, states: number): void {
    this.steps = steps;
    this.states = states;
    this.emission = atLeast(this.emission, steps * states);
    this.posterior = atLeast(this.posterior, steps * states);
    this.nullEmission = atLeast(this.nullEmission, steps);
  }
}
