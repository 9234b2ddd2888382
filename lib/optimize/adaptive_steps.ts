// Weights that follow the gradients of minibatches, each with a step size of its own. A minibatch
// touches few of what may be millions, so all that belongs to one weight lies side by side.
import { IntList } from "../base/lists.ts";

type Records = Float32Array | Float64Array;

// A record starts with its weight.
const GRADIENT = 1;
/** The sum of each step times the time at which it was taken, which gives the mean weight. */
const TIMED_STEPS = 2;
const MEMORY = 3;

export interface StepRule {
  /** How many numbers it remembers of each weight. */
  readonly memory: number;
  /** From a weight's gradient and memory, at `at`, to its step downhill. */
  step(records: Records, at: number, gradient: number, rate: number): number;
}

/** Keeps a gradient that is only rounding error from becoming a whole step. */
const EPSILON = 1e-8;
const MEAN_DECAY = 0.9;
const SQUARE_DECAY = 0.999;

/** Duchi et al. (2011). A gradient that is far under `floor` takes a step in proportion to it. */
export function adagrad(floor: number): StepRule {
  return {
    memory: 1,
    step: (records, at, gradient, rate) =>
      rate * gradient / Math.sqrt(floor * floor + (records[at] += gradient ** 2)),
  };
}

/** Kingma and Ba (2015), made lazy: a feature's clock runs only in minibatches that have it. */
const adam: StepRule = {
  memory: 4,
  step(records, at, gradient, rate) {
    const mean = records[at] += (1 - MEAN_DECAY) * (gradient - records[at]);
    const square = records[at + 1] += (1 - SQUARE_DECAY) * (gradient ** 2 - records[at + 1]);
    // The total weight of the terms in each running average, which corrects its bias.
    const meanMass = records[at + 2] += (1 - MEAN_DECAY) * (1 - records[at + 2]);
    const squareMass = records[at + 3] += (1 - SQUARE_DECAY) * (1 - records[at + 3]);
    return rate * mean / meanMass / (Math.sqrt(square / squareMass) + EPSILON);
  },
};

/** Each rule, with its usual learning rate. */
export const STEP_RULES = {
  adagrad: { rule: adagrad(EPSILON), learningRate: 0.3 },
  adam: { rule: adam, learningRate: 0.03 },
};

/** Plain data, so that a run can resume from it. */
export interface AdaptiveState {
  readonly records: Records;
  /** How many steps have been taken since averaging began. */
  time: number;
}

/** The records have the precision of `weights`. */
export function startingAt(weights: Records, { memory }: StepRule): AdaptiveState {
  const length = (MEMORY + memory) * weights.length;
  const records = new (weights instanceof Float32Array ? Float32Array : Float64Array)(length);
  for (let id = 0; id < weights.length; id++) records[(MEMORY + memory) * id] = weights[id];
  return { records, time: 0 };
}

export class AdaptiveWeights {
  /** Whether the steps from now on count towards `means`. */
  isAveraging: boolean = false;
  readonly #state: AdaptiveState;
  readonly #rule: StepRule;
  readonly #rate: number;
  readonly #stride: number;
  readonly #touched = new IntList();

  constructor(state: AdaptiveState, rule: StepRule, rate: number) {
    this.#state = state;
    this.#rule = rule;
    this.#rate = rate;
    this.#stride = MEMORY + rule.memory;
  }

  get(id: number): number {
    return this.#state.records[this.#stride * id];
  }

  addGradient(id: number, slope: number): void {
    const { records } = this.#state;
    const record = this.#stride * id;
    if (records[record + GRADIENT] === 0) this.#touched.push(record);
    records[record + GRADIENT] += slope;
  }

  /** Moves the weights against the gradient that was added since the last step. */
  step(): void {
    const { records } = this.#state;
    for (const record of this.#touched.view()) {
      const gradient = records[record + GRADIENT];
      this.#move(record, -this.#rule.step(records, record + MEMORY, gradient, this.#rate));
      records[record + GRADIENT] = 0;
    }
    this.#touched.length = 0;
    if (this.isAveraging) this.#state.time++;
  }

  /**
   * AdaGrad's proximal step for the penalty `strength`/2 × (weight − centre)², which cannot
   * overshoot however strong that is. `floor` is the rule's.
   */
  shrink(id: number, strength: number, centre: number, floor: number): void {
    const { records } = this.#state;
    const record = this.#stride * id;
    const pull = this.#rate * strength / Math.sqrt(floor * floor + records[record + MEMORY]);
    this.#move(record, (centre - records[record]) * pull / (1 + pull));
  }

  /** Fills `into` with each weight's mean after the averaged steps, or its value if there were none. */
  means<Vector extends Records>(into: Vector): Vector {
    const { records, time } = this.#state;
    for (let id = 0, record = 0; id < into.length; id++, record += this.#stride) {
      into[id] = records[record] - records[record + TIMED_STEPS] / (time || 1);
    }
    return into;
  }

  #move(record: number, step: number): void {
    const { records, time } = this.#state;
    records[record] += step;
    records[record + TIMED_STEPS] += time * step;
  }
}
