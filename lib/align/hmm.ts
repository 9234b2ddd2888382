// The alignment HMM of Vogel, Ney and Tillmann (1996), with the null states of Och and Ney (2003):
// a word that comes from nothing leaves the position where it was.
import { atLeast } from "../base/vector.ts";
import type { Trellis } from "./trellis.ts";

/** Each jump of up to this many words has a weight of its own. */
export const BAND = 7;
/** A jump of d words has weight `jumps[BAND + d]`. All positions share `jumps[FAR]` evenly. */
export const FAR = 2 * BAND + 1;
export const JUMP_KINDS = FAR + 1;

/**
 * Forward-backward in time linear in the trellis. Position 0 is before the sentence, state s is at
 * position s + 1, and a last jump leads to the position after the sentence.
 */
export class Hmm {
  /** The expected number of jumps of each kind in the latest trellis. */
  readonly jumpCounts: Float64Array = new Float64Array(JUMP_KINDS);
  readonly #jumps: Float64Array;
  readonly #beam: number;
  /** Row t holds p(position | the first t words), or 0 outside the beam. */
  #forward: Float64Array = new Float64Array(0);
  /** For each step, 1 / p(its word | the words before). */
  #scales: Float64Array = new Float64Array(0);
  /** For each position, 1 / the weight of all jumps from it into the sentence. */
  #normalisers: Float64Array = new Float64Array(0);
  #backward: Float64Array = new Float64Array(0);
  /** A value for each position, with BAND zeros before and after, so that no loop checks bounds. */
  #padded: Float64Array = new Float64Array(0);

  /** Paths end where their position's forward probability is at most `beam`. */
  constructor(jumps: Float64Array, beam: number) {
    this.#jumps = jumps;
    this.#beam = beam;
  }

  /** Fills in the trellis's posteriors, and `jumpCounts`. */
  posteriors(trellis: Trellis): void {
    const { steps, states } = trellis;
    this.#forward = atLeast(this.#forward, (steps + 1) * (states + 1));
    this.#scales = atLeast(this.#scales, steps);
    this.#normalisers = atLeast(this.#normalisers, states + 1);
    this.#backward = atLeast(this.#backward, states + 1);
    this.#padded = atLeast(this.#padded, states + 1 + 2 * BAND);
    this.jumpCounts.fill(0);
    this.#normalise(states);
    this.#forward.fill(0, 0, states + 1)[0] = 1;
    for (let step = 0; step < steps; step++) this.#stepForward(trellis, step);
    this.#finish(trellis);
    this.#padded.fill(0, 0, states + 1 + 2 * BAND);
    for (let step = steps - 1; step >= 0; step--) this.#stepBackward(trellis, step);
  }

  #normalise(states: number): void {
    const jumps = this.#jumps;
    for (let from = 0; from <= states; from++) {
      let sum = jumps[FAR];
      const last = Math.min(states, from + BAND);
      for (let to = Math.max(1, from - BAND); to <= last; to++) sum += jumps[BAND + to - from];
      this.#normalisers[from] = 1 / sum;
    }
  }

  /** Leaves the forward probabilities of the step's links in `posterior`, not yet scaled. */
  #stepForward({ states, emission, nullEmission, posterior }: Trellis, step: number): void {
    const jumps = this.#jumps;
    const forward = this.#forward;
    const normalisers = this.#normalisers;
    const arriving = this.#padded;
    const before = step * (states + 1);
    const after = before + states + 1;
    const row = step * states;
    for (let i = 0; i <= states + 2 * BAND; i++) arriving[i] = 0;
    let allLeaving = 0;
    for (let from = 0; from <= states; from++) {
      if (forward[before + from] === 0) continue;
      const leaving = forward[before + from] * normalisers[from];
      allLeaving += leaving;
      for (let kind = 0; kind < FAR; kind++) arriving[from + kind] += leaving * jumps[kind];
    }
    const fromAfar = allLeaving * jumps[FAR] / states;
    const stay = nullEmission[step];
    let total = forward[after] = forward[before] * stay;
    for (let state = 0; state < states; state++) {
      const linked = (arriving[BAND + state + 1] + fromAfar) * emission[row + state];
      posterior[row + state] = linked;
      total += forward[after + state + 1] = linked + forward[before + state + 1] * stay;
    }
    const scale = this.#scales[step] = 1 / total;
    const beam = this.#beam;
    for (let cell = after; cell <= after + states; cell++) {
      const share = forward[cell] * scale;
      forward[cell] = share * +(share > beam);
    }
  }

  /** Starts the backward probabilities with the jump out of the sentence. */
  #finish({ steps, states }: Trellis): void {
    const jumps = this.#jumps;
    const backward = this.#backward;
    let total = 0;
    for (let from = 0; from <= states; from++) {
      const share = this.#forward[steps * (states + 1) + from];
      const distance = states + 1 - from;
      const weight = jumps[FAR] / states + (distance <= BAND ? jumps[BAND + distance] : 0);
      backward[from] = share === 0 ? 0 : weight;
      total += share * weight;
    }
    for (let from = 0; from <= states; from++) backward[from] /= total;
  }

  #stepBackward({ states, emission, nullEmission, posterior }: Trellis, step: number): void {
    const jumps = this.#jumps;
    const jumpCounts = this.jumpCounts;
    const forward = this.#forward;
    const backward = this.#backward;
    const normalisers = this.#normalisers;
    const onward = this.#padded;
    const before = step * (states + 1);
    const row = step * states;
    const scale = this.#scales[step];
    let allOnward = 0;
    for (let state = 0; state < states; state++) {
      const rest = backward[state + 1] * scale;
      posterior[row + state] *= rest;
      allOnward += onward[BAND + state + 1] = emission[row + state] * rest;
    }
    const toAfar = allOnward * jumps[FAR] / states;
    const stay = nullEmission[step] * scale;
    for (let from = 0; from <= states; from++) {
      const leaving = forward[before + from] * normalisers[from];
      if (leaving === 0) {
        backward[from] = 0;
        continue;
      }
      let sum = toAfar;
      for (let kind = 0; kind < FAR; kind++) {
        const path = jumps[kind] * onward[from + kind];
        sum += path;
        jumpCounts[kind] += leaving * path;
      }
      jumpCounts[FAR] += leaving * toAfar;
      backward[from] = sum * normalisers[from] + backward[from] * stay;
    }
  }
}
