// Newton's method, with each step solved roughly by conjugate gradients, which need only products
// with the Hessian (Nocedal and Wright, algorithm 7.1).
import { addScaled, dot, moved, times } from "../base/vector.ts";
import { searchLine } from "./line_search.ts";
import { type Optimizer, preconditioned, type Probe } from "./optimizer.ts";

const MOST_PRODUCTS = 100;
/** The solver stops when its residual has shrunk to this share of the gradient. */
const FORCING = 0.25;

/** How much longer than the last step the next may be. */
const REACH = 1.4;

/** In the preconditioner's norm, in which the solver's solution only grows. */
function lengthOf(vector: Float64Array, diagonal?: Float64Array): number {
  return Math.sqrt(vector.reduce((sum, entry, i) => sum + entry * entry * (diagonal?.[i] ?? 1), 0));
}

/** Near the root of a double's precision, which balances the errors of rounding and of truncation. */
const NUDGE = 1e-7;

type Prober = Parameters<Optimizer>[0];

/** Where a function has no Hessian, a difference of gradients stands in (their equation 7.10). */
function differenced(probe: Prober, at: Probe): (direction: Float64Array) => Promise<Float64Array> {
  return async (direction) => {
    const step = NUDGE * (1 + lengthOf(at.point)) / lengthOf(direction);
    const { gradient } = await probe(moved(at.point, step, direction));
    return times(1 / step, moved(gradient, -1, at.gradient));
  };
}

/** Stops once past `radius`, since the quadratic model is of no use far from where it was made. */
async function newtonDirection(probe: Prober, at: Probe, radius: number): Promise<Float64Array> {
  const { gradient, diagonal, hessianTimes = differenced(probe, at) } = at;
  const solution = new Float64Array(gradient.length);
  const residual = gradient.map((entry) => -entry);
  let conjugate: Float64Array = preconditioned(residual, diagonal).slice();
  let size = dot(residual, conjugate);
  const enough = FORCING ** 2 * size;
  for (let products = 1; products <= MOST_PRODUCTS && size > enough; products++) {
    const product = await hessianTimes(conjugate);
    const curvature = dot(conjugate, product);
    // Where the function curves down, the quadratic model has no minimum to head for.
    if (!(curvature > 0)) return products === 1 ? conjugate : solution;
    const step = size / curvature;
    addScaled(solution, step, conjugate);
    addScaled(residual, -step, product);
    if (lengthOf(solution, diagonal) >= radius) break;
    const evened = preconditioned(residual, diagonal);
    const nextSize = dot(residual, evened);
    conjugate = moved(evened, nextSize / size, conjugate);
    size = nextSize;
  }
  return solution;
}

export const newtonCg: Optimizer = async function* (probe, start) {
  for (let current = start, radius = 0;;) {
    const next = await searchLine(probe, current, await newtonDirection(probe, current, radius));
    if (next === undefined) return;
    radius = REACH * lengthOf(moved(next.point, -1, current.point), next.diagonal);
    yield current = next;
  }
};
