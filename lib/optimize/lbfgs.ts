// L-BFGS (Nocedal and Wright, algorithm 7.4).
import { dot } from "../base/vector.ts";
import { searchLine } from "./line_search.ts";
import type { Optimizer, Probe } from "./optimizer.ts";

const MEMORY = 10;
const FIRST_STEP_LENGTH = 0.1;

interface Vectors {
  readonly step: Float64Array;
  readonly gradientChange: Float64Array;
}

interface Update extends Vectors {
  readonly curvature: number;
}

/** Adds `factor` × `term` to `sum`, and returns the result's product with `next`, in one pass. */
function addThenDot(
  sum: Float64Array,
  factor: number,
  term: Float64Array,
  next: Float64Array,
): number {
  let product = 0;
  for (let i = 0; i < sum.length; i++) product += next[i] * (sum[i] += factor * term[i]);
  return product;
}

/** Fills the vectors with the move between two probes, and returns its curvature. */
function findUpdate(from: Probe, to: Probe, { step, gradientChange }: Vectors): number {
  let curvature = 0;
  const [start, end, before, after] = [from.point, to.point, from.gradient, to.gradient];
  for (let i = 0; i < step.length; i++) {
    curvature += (step[i] = end[i] - start[i]) * (gradientChange[i] = after[i] - before[i]);
  }
  return curvature;
}

/** The squared length of a vector, under the inverse of `diagonal`. */
function squaredLength(vector: Float64Array, diagonal?: Float64Array): number {
  if (diagonal === undefined) return dot(vector, vector);
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += vector[i] * (vector[i] / diagonal[i]);
  return sum;
}

/**
 * The latest steps, which stand in for the inverse of the Hessian. With a million weights the time
 * goes on memory, so each pass does all that it can, and vectors are used again.
 */
export class History {
  readonly #updates: Update[] = [];
  #spare: Vectors | undefined;

  add(from: Probe, to: Probe): void {
    const { length } = to.point;
    const vectors = this.#spare ??= {
      step: new Float64Array(length),
      gradientChange: new Float64Array(length),
    };
    const curvature = findUpdate(from, to, vectors);
    if (!(curvature > 0)) return;
    const isFull = this.#updates.push({ ...vectors, curvature }) > MEMORY;
    this.#spare = isFull ? this.#updates.shift() : undefined;
  }

  /** The two-loop recursion. */
  descentDirection({ gradient, diagonal }: Pick<Probe, "gradient" | "diagonal">): Float64Array {
    const [updates, last] = [this.#updates, this.#updates.at(-1)];
    const direction = new Float64Array(gradient.length);
    const factors: number[] = [];
    let product = addThenDot(direction, -1, gradient, last?.step ?? direction);
    for (let i = updates.length - 1; i >= 0; i--) {
      const { gradientChange, curvature } = updates[i];
      factors[i] = product / curvature;
      product = addThenDot(
        direction,
        -factors[i],
        gradientChange,
        updates[i - 1]?.step ?? direction,
      );
    }
    if (diagonal) { for (let i = 0; i < direction.length; i++) direction[i] /= diagonal[i]; }
    const scale = last === undefined
      ? FIRST_STEP_LENGTH / Math.sqrt(dot(direction, direction))
      : last.curvature / squaredLength(last.gradientChange, diagonal);
    for (let i = 0; i < direction.length; i++) direction[i] *= scale;
    if (last) product = dot(updates[0].gradientChange, direction);
    updates.forEach(({ step, curvature }, i) => {
      const next = updates[i + 1]?.gradientChange ?? direction;
      product = addThenDot(direction, factors[i] - product / curvature, step, next);
    });
    return direction;
  }
}

export const lbfgs: Optimizer = async function* (probe, start) {
  const history = new History();
  for (let current = start;;) {
    const next = await searchLine(probe, current, history.descentDirection(current));
    if (next === undefined) return;
    history.add(current, next);
    yield current = next;
  }
};
