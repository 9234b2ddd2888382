// The chain's passes as products of vectors and matrices, in probabilities that are rescaled at
// each position. They need no forest. Arrays by position and state are indexed like the emissions.
import { atLeast } from "../../base/vector.ts";
import type { Measured, OwnInference } from "../inference.ts";
import {
  exponentiate,
  gatherCosts,
  gatherInflow,
  spreadCovariances,
  spreadMarginals,
  type Step,
} from "./dense_steps.ts";

/**
 * While each chance is 0 or above this, and each score within the reach of `exponentiate`, no
 * product underflows and nothing is lost. Otherwise the general passes take over.
 */
const LEAST_CHANCE = 1e-100;

interface Sizes {
  readonly length: number;
  readonly states: number;
  readonly isPerPosition: boolean;
}

interface Means {
  readonly costs: Float64Array;
  /** The mean cost of the paths into each state, less that of all paths to the position before. */
  readonly meanInto: Float64Array;
  /** The same with the state's own cost, less that of all the paths to its position. */
  readonly meanAt: Float64Array;
}

/** All chains share their memory, since fresh memory costs more than a pass over it. */
class Workspace {
  /** The scores that the forward pass was last run for. */
  loaded: Float64Array | undefined;
  /** For a transition, its weight. For an emission, P(state | the scores up to its position). */
  weights: Float64Array = new Float64Array(0);
  inflow: Float64Array = new Float64Array(0);
  pull: Float64Array = new Float64Array(0);
  drift: Float64Array = new Float64Array(0);
}

const work = new Workspace();

class DenseChain implements OwnInference {
  /** NaN if the scores are beyond the limits. */
  readonly #logZ: number;
  readonly #states: number;
  readonly #cells: number;
  /** How far apart two positions' transitions lie. */
  readonly #stride: number;
  readonly #scores: Float64Array;

  constructor(scores: Float64Array, { length, states, isPerPosition }: Sizes) {
    this.#states = states;
    this.#cells = length * states;
    this.#stride = isPerPosition ? states * states : 0;
    this.#scores = scores;
    this.#logZ = this.#forward();
  }

  logZ(): number {
    return this.#logZ;
  }

  marginals(): Float64Array {
    const [size, { weights, pull }] = [this.#states, this.#load()];
    const marginals = new Float64Array(this.#scores.length);
    const last = this.#cells - size;
    for (let cell = last; cell < this.#cells; cell++) marginals[cell] = weights[cell];
    for (let here = last; here > 0; here -= size) {
      spreadMarginals(this.#stepInto(here), this.#perInflow(here, marginals, pull), marginals);
    }
    return marginals;
  }

  mean(costs: Float64Array): Measured {
    const { value, means } = this.#means(costs);
    return { value, gradient: () => this.#covariances(means, 1) };
  }

  /** log Z − E[score], whose gradient is that of the second term with the costs held fixed. */
  entropy(): Measured {
    const plain = this.#means(this.#scores);
    // A forbidden part makes 0 × −∞, and looking for one beforehand would cost a pass.
    const { value, means } = Number.isNaN(plain.value)
      ? this.#means(this.#scores.map((score) => score > -Infinity ? score : 0))
      : plain;
    return { value: Math.max(0, this.#logZ - value), gradient: () => this.#covariances(means, -1) };
  }

  #load(): Workspace {
    if (work.loaded !== this.#scores) this.#forward();
    return work;
  }

  /** The step into the position that starts at `here`. */
  #stepInto(here: number): Step {
    const size = this.#states;
    const matrix = this.#cells + ((here / size | 0) - 1) * this.#stride;
    return { weights: work.weights, size, sources: here - size, matrix };
  }

  #forward(): number {
    const [size, scores] = [this.#states, this.#scores];
    const weights = work.weights = atLeast(work.weights, scores.length);
    const inflow = work.inflow = atLeast(work.inflow, this.#cells).fill(1, 0, size);
    work.pull = atLeast(work.pull, size);
    work.drift = atLeast(work.drift, size);
    work.loaded = scores;
    let logZ = 0;
    let transitionShift = 0;
    for (let here = 0; here < this.#cells && !Number.isNaN(logZ); here += size) {
      if (here > 0) {
        const step = this.#stepInto(here);
        if (here === size || this.#stride > 0) {
          transitionShift = exponentiate(scores, weights, step.matrix, step.matrix + size * size);
        }
        gatherInflow(step, inflow);
      }
      logZ += transitionShift + exponentiate(scores, weights, here, here + size);
      let sum = 0;
      for (let cell = here; cell < here + size; cell++) sum += weights[cell] *= inflow[cell];
      const inverse = 1 / sum;
      for (let cell = here; cell < here + size; cell++) {
        const chance = weights[cell] *= inverse;
        if (!(chance >= LEAST_CHANCE || chance === 0)) return NaN;
      }
      logZ += Math.log(sum);
    }
    return logZ;
  }

  #perInflow(here: number, values: Float64Array, into: Float64Array): Float64Array {
    const { inflow } = work;
    for (let to = 0; to < this.#states; to++) {
      into[to] = inflow[here + to] > 0 ? values[here + to] / inflow[here + to] : 0;
    }
    return into;
  }

  #means(costs: Float64Array): { value: number; means: Means } {
    const [states, cells, { weights, inflow }] = [this.#states, this.#cells, this.#load()];
    const [meanInto, meanAt] = [new Float64Array(cells), new Float64Array(cells)];
    const means = { costs, meanInto, meanAt };
    let value = 0;
    for (let here = 0; here < cells; here += states) {
      if (here > 0) gatherCosts(this.#stepInto(here), means, meanInto);
      let gain = 0;
      for (let cell = here; cell < here + states; cell++) {
        if (inflow[cell] > 0) meanInto[cell] /= inflow[cell];
        gain += weights[cell] * (meanAt[cell] = meanInto[cell] + costs[cell]);
      }
      for (let cell = here; cell < here + states; cell++) meanAt[cell] -= gain;
      value += gain;
    }
    return { value, means };
  }

  /** `factor` × Cov(cost, each part's count), as `findCovariances` finds it for edges. */
  #covariances({ costs, meanAt, meanInto }: Means, factor: number): Float64Array {
    const [states, cells, { weights, pull, drift }] = [this.#states, this.#cells, this.#load()];
    const covariances = new Float64Array(costs.length);
    const marginals = new Float64Array(cells);
    for (let cell = cells - states; cell < cells; cell++) {
      marginals[cell] = factor * weights[cell];
      covariances[cell] += marginals[cell] * meanAt[cell];
    }
    const arrays = { costs, meanAt, pull, drift, marginals };
    for (let here = cells - states; here > 0; here -= states) {
      this.#perInflow(here, marginals, pull);
      this.#perInflow(here, covariances, drift);
      for (let to = 0; to < states; to++) drift[to] -= pull[to] * meanInto[here + to];
      spreadCovariances(this.#stepInto(here), arrays, covariances);
    }
    return covariances;
  }
}

export function denseChain(scores: Float64Array, sizes: Sizes): OwnInference | undefined {
  const chain = new DenseChain(scores, sizes);
  return Number.isFinite(chain.logZ()) ? chain : undefined;
}
