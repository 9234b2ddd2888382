// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// The forward pass. Afterwards, the probability of a state given the one after it is
//   sourceFactor(from) × stepWeight(from, to) / inflow(to),
// and every other pass needs only that. It runs on probabilities that are rescaled at each
// position, or on logarithms if those would lose anything.
import { Doubles } from "../arrays";
import { combineRows, largest, lower, sumOfLanes } from "./rows";
import {
  cells,
  emissions,
  FLOOR,
  length,
  matrixInto,
  states,
  transitionCount,
  transitions,
  width,
} from "./scores";
import { weigh } from "./weigh";

/** Whatever underflows is below 10⁻²⁰⁰, so it cannot be seen in a sum that is at least this. */
const LEAST_SUM = 1e-100;

/** P(state | the scores up to its position). */
export let chances = changetype<Doubles>(0);
export let inflows = changetype<Doubles>(0);
/** The exponential of each transition. */
export let weights = changetype<Doubles>(0);
export let isLogarithmic = false;

/** On logarithms: each chance's, less the largest at its position. */
let logChances = changetype<Doubles>(0);
/** On logarithms: the score of the best way into each state. */
let peaks = changetype<Doubles>(0);
let matrix = changetype<Doubles>(0);
let ones = changetype<Doubles>(0);

export function reserveForward(): void {
  chances = cells();
  inflows = cells();
  logChances = cells();
  peaks = cells();
  ones = cells(1);
  for (let state = 0; state < width; state++) ones[state] = state < states ? 1 : 0;
  weights = Doubles.room(transitionCount + 2);
  matrix = Doubles.room(states * states + 2);
}

export function weighTransitions(): void {
  weigh(transitions, transitionCount, weights);
  weights[transitionCount] = 0;
}

@inline
export function sourceFactors(position: i32): Doubles {
  return isLogarithmic ? ones : chances.from((position - 1) * width);
}

/** The matrix into a position. On logarithms it is made afresh, and lasts until the next call. */
export function stepWeights(position: i32): Doubles {
  if (!isLogarithmic) return weights.from(matrixInto(position));
  const scores = transitions.from(matrixInto(position));
  const sources = logChances.from((position - 1) * width), peak = peaks.from(position * width);
  for (let from = 0, row = 0; from < states; from++, row += states) {
    const source = sources.twice(from);
    for (let to = 0; to < states; to += 2) {
      matrix.setTwo(row + to, f64x2.sub(f64x2.add(source, scores.two(row + to)), peak.two(to)));
    }
  }
  weigh(matrix, states * states, matrix);
  return matrix;
}

/** Sets `into` to the probability of each state just before a position, given the state there. */
export function findSources(position: i32, to: i32, into: Doubles): void {
  const sources = (position - 1) * width, cell = position * width + to;
  for (let from = 0; from < states; from++) {
    const part = matrixInto(position) + from * states + to;
    const flow = isLogarithmic
      ? Math.exp(logChances[sources + from] + transitions[part] - peaks[cell])
      : chances[sources + from] * weights[part];
    into[from] = flow > 0 ? flow / inflows[cell] : 0;
  }
}

/** Whether each inflow is large enough to be exact, or is 0 because no path leads there. */
function areInflowsExact(position: i32): bool {
  const here = position * width, sources = here - width;
  for (let to = 0; to < states; to++) {
    if (inflows[here + to] >= LEAST_SUM || emissions[here + to] == FLOOR) continue;
    for (let from = 0; from < states; from++) {
      const isReached = inflows[sources + from] > 0 && emissions[sources + from] > FLOOR;
      if (isReached && transitions[matrixInto(position) + from * states + to] > FLOOR) return false;
    }
  }
  return true;
}

@inline
function divide(values: Doubles, sum: f64): void {
  const inverse = f64x2.splat(1 / sum);
  for (let i = 0; i < width; i += 2) values.setTwo(i, f64x2.mul(values.two(i), inverse));
}

/** Gives NaN if anything could be lost. */
function forwardOnProbabilities(): f64 {
  weigh(emissions, length * width, chances);
  const least = f64x2.splat(LEAST_SUM);
  let logZ = 0.0, product = 1.0;
  for (let position = 0; position < length; position++) {
    const chance = chances.from(position * width), inflow = inflows.from(position * width);
    if (position == 0) memory.copy(changetype<usize>(inflow), changetype<usize>(ones), width << 3);
    else {
      const step = weights.from(matrixInto(position));
      combineRows(chance.from(-width), 1, step, states, states, inflow, width);
    }
    let sums = f64x2.splat(0), isAmple = i32x4.splat(-1);
    for (let state = 0; state < width; state += 2) {
      const flow = f64x2.mul(chance.two(state), inflow.two(state));
      chance.setTwo(state, flow);
      sums = f64x2.add(sums, flow);
      isAmple = v128.and(isAmple, f64x2.ge(inflow.two(state), least));
    }
    const sum = sumOfLanes(sums);
    if (sum < LEAST_SUM) return NaN;
    if (position > 0 && !i64x2.all_true(isAmple) && !areInflowsExact(position)) return NaN;
    divide(chance, sum);
    // A logarithm is slow, so the sums are multiplied for as long as they safely can be.
    product *= sum;
    if (product >= LEAST_SUM && product <= 1 / LEAST_SUM) continue;
    logZ += Math.log(product);
    product = 1;
  }
  return logZ + Math.log(product);
}

function findPeaks(position: i32): void {
  const scores = transitions.from(matrixInto(position));
  const sources = logChances.from((position - 1) * width), peak = peaks.from(position * width);
  for (let to = 0; to < width; to++) peak[to] = -Infinity;
  for (let from = 0, row = 0; from < states; from++, row += states) {
    const source = sources.twice(from);
    for (let to = 0; to < states; to += 2) {
      peak.setTwo(to, f64x2.pmax(peak.two(to), f64x2.add(source, scores.two(row + to))));
    }
  }
}

function forwardOnLogarithms(): f64 {
  let logZ = 0.0, sum = 0.0;
  for (let position = 0; position < length; position++) {
    const here = position * width, logChance = logChances.from(here), chance = chances.from(here);
    if (position > 0) {
      findPeaks(position);
      combineRows(ones, 1, stepWeights(position), states, states, inflows.from(here), width);
    }
    for (let state = 0; state < states; state++) {
      const arriving = position > 0 ? peaks[here + state] + Math.log(inflows[here + state]) : 0;
      logChance[state] = arriving + emissions[here + state];
    }
    const shift = largest(logChance, states);
    lower(logChance, states, shift, FLOOR, logChance);
    logZ += shift;
    weigh(logChance, states, chance);
    chance[states] = sum = 0;
    for (let state = 0; state < states; state++) sum += chance[state];
    divide(chance, sum);
  }
  return logZ + Math.log(sum);
}

/** Returns log Z of the centred scores. The transitions must have been weighed. */
export function forward(): f64 {
  const logZ = forwardOnProbabilities();
  isLogarithmic = isNaN(logZ);
  return isLogarithmic ? forwardOnLogarithms() : logZ;
}
