// OWL-QN (Andrew and Gao 2007): L-BFGS within one orthant at a time, where ‖θ‖₁ is linear.
import { History } from "./lbfgs.ts";
import { MOST_TRIALS, SUFFICIENT_DECREASE } from "./line_search.ts";
import type { Optimizer, Probe } from "./optimizer.ts";

type Prober = (point: Float64Array) => Promise<Probe>;

/** Adds the penalty to the value alone: the gradient stays that of the smooth part. */
export function withL1(smooth: Prober, strength: number): Prober {
  return async (point) => {
    const found = await smooth(point);
    let norm = 0;
    for (let i = 0; i < point.length; i++) norm += Math.abs(point[i]);
    return { ...found, value: found.value + strength * norm };
  };
}

/** The subgradient nearest to zero. */
function pseudoGradient({ point, gradient }: Probe, strength: number): Float64Array {
  const slopes = new Float64Array(point.length);
  for (let i = 0; i < point.length; i++) {
    slopes[i] = point[i] === 0
      ? Math.sign(gradient[i]) * Math.max(0, Math.abs(gradient[i]) - strength)
      : gradient[i] + Math.sign(point[i]) * strength;
  }
  return slopes;
}

/**
 * Moves only the coordinates that go downhill, and stops at 0 any that would change its sign. Returns
 * the new point, and the change in value that the slopes promise.
 */
function stepInOrthant(
  start: Float64Array,
  slopes: Float64Array,
  direction: Float64Array,
  step: number,
): { point: Float64Array; promised: number } {
  const point = new Float64Array(start.length);
  let promised = 0;
  for (let i = 0; i < start.length; i++) {
    const end = direction[i] * slopes[i] < 0 ? start[i] + step * direction[i] : start[i];
    if (end * Math.sign(start[i] || -slopes[i]) > 0) point[i] = end;
    promised += slopes[i] * (point[i] - start[i]);
  }
  return { point, promised };
}

/** Halves the step until it pays. */
async function backtrack(
  probe: Prober,
  from: Probe,
  slopes: Float64Array,
  direction: Float64Array,
): Promise<Probe | undefined> {
  for (let trial = 0, step = 1; trial < MOST_TRIALS; trial++, step /= 2) {
    const { point, promised } = stepInOrthant(from.point, slopes, direction, step);
    if (!(promised < 0)) continue;
    const next = await probe(point);
    if (next.value < from.value + SUFFICIENT_DECREASE * promised) return next;
  }
  return undefined;
}

/** Minimises a function made by `withL1`. */
export function owlQn(strength: number): Optimizer {
  return async function* (probe, start) {
    const history = new History();
    for (let current = start;;) {
      const slopes = pseudoGradient(current, strength);
      const direction = history.descentDirection({ gradient: slopes, diagonal: current.diagonal });
      const next = await backtrack(probe, current, slopes, direction);
      if (next === undefined) return;
      history.add(current, next);
      yield current = next;
    }
  };
}
