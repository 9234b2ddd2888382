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
    this.emission = withRoom(this.emission, steps * states);
    this.posterior = withRoom(this.posterior, steps * states);
    this.nullEmission = withRoom(this.nullEmission, steps);
  }
}

/** Scratch space of at least this length: the array itself, or a new one. */
export function withRoom(array: Float64Array, length: number): Float64Array {
  return array.length >= length ? array : new Float64Array(2 * length);
}
