// The passes over one linear chain, for lib/inference/chain/dense_chain.ts. Scores, costs and
// results are flat: the emissions by position and state, and then the matrices of transitions.
import { Doubles } from "../arrays";
import { backward, marginals, reserveBackward } from "./backward";
import { forward, reserveForward, weighTransitions } from "./forward";
import { findCovariances, findMeans, reserveMoments } from "./moments";
import { maxPlusTimes, twoAt } from "./rows";
import {
  cells,
  centreEmissions,
  centreTransitions,
  emissions,
  length,
  matrixInto,
  setSizes,
  states,
  stride,
  transitionCount,
  transitions,
  width,
} from "./scores";

export { clear, take } from "../memory";
export { findSources } from "./forward";

let results = changetype<Doubles>(0);
let completions = changetype<Doubles>(0);

/** A little over the largest magnitude among some numbers. It is NaN if any is not finite. */
export function findBound(values: Doubles, count: i32): f64 {
  // The high half of a double's bits rises with its magnitude, and is greatest for NaN.
  values[count] = 0;
  let a = i32x4.splat(0), b = a;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    a = i32x4.max_s(a, f64x2.abs(values.two(i)));
    b = i32x4.max_s(b, f64x2.abs(twoAt(values.from(i), 2)));
  }
  for (; i < count; i += 2) a = i32x4.max_s(a, f64x2.abs(values.two(i)));
  const most = i32x4.max_s(a, b);
  const high = max(i32x4.extract_lane(most, 1), i32x4.extract_lane(most, 3));
  return reinterpret<f64>(i64(high) << 32 | 0xffffffff);
}

/** Centres the scores where they lie, and returns what that took from every path's score. */
export function load(
  scores: Doubles,
  positions: i32,
  stateCount: i32,
  matrices: i32,
  bound: f64,
): f64 {
  setSizes(positions, stateCount, matrices);
  completions = cells();
  const emissionShift = centreEmissions(scores, states);
  const transitionShift = centreTransitions(scores.from(length * states), bound);
  if (length == 1) return emissionShift;
  return emissionShift + (stride > 0 ? 1 : length - 1) * transitionShift;
}

/** The score of the best way to finish the chain from each position and state, its own included. */
export function findCompletions(): Doubles {
  for (let position = length - 1; position >= 0; position--) {
    const here = completions.from(position * width), emission = emissions.from(position * width);
    if (position == length - 1) {
      for (let state = 0; state < states; state++) here[state] = emission[state];
    } else {
      maxPlusTimes(transitions.from(matrixInto(position + 1)), states, here.from(width), here);
      for (let state = 0; state < states; state += 2) {
        here.setTwo(state, f64x2.add(here.two(state), emission.two(state)));
      }
    }
    if (width > states) here[states] = -Infinity;
  }
  return completions;
}

/** Returns log Z of the centred scores. The passes below need this one first. */
export function findLogZ(): f64 {
  reserveForward();
  reserveBackward();
  reserveMoments();
  results = Doubles.room(length * states + transitionCount + 2);
  results[length * states + transitionCount] = 0;
  weighTransitions();
  return forward();
}

/** The passes add to the results of a shared matrix, and set all others. */
function clearResults(): void {
  if (stride > 0) return;
  memory.fill(changetype<usize>(results.from(length * states)), 0, transitionCount << 3);
}

export function findMarginals(): Doubles {
  clearResults();
  backward(results.from(length * states));
  for (let position = 0; position < length; position++) {
    for (let state = 0; state < states; state++) {
      results[position * states + state] = marginals[position * width + state];
    }
  }
  return results;
}

export function findMean(costs: Doubles): f64 {
  costs[length * states + transitionCount] = 0;
  return findMeans(costs, states, costs.from(length * states));
}

export function findMeanGradient(costs: Doubles): Doubles {
  clearResults();
  findCovariances(costs.from(length * states), 1, results, states, results.from(length * states));
  return results;
}

/** The mean of the centred score. The entropy is log Z less this. */
export function findMeanScore(): f64 {
  return findMeans(emissions, width, transitions);
}

export function findEntropyGradient(): Doubles {
  clearResults();
  findCovariances(transitions, -1, results, states, results.from(length * states));
  return results;
}
