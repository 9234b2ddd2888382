// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// A chain's sizes and scores. Each position's emissions, and each matrix of transitions, are
// centred so that their largest is 0. A mask or an offset that they all share then costs no
// precision.
import { Doubles } from "../arrays";
import { largest, lower } from "./rows";

/** A centred score at or below this is as good as −∞, and is stored so, which keeps out NaN. */
export const FLOOR: f64 = -1e18;

/** Transitions no larger than this need no centring. */
const MODERATE: f64 = 32;

export let length = 0;
export let states = 0;
/** The distance between two positions in an array by position and state. It is even. */
export let width = 0;
/** The distance between two positions' transitions, which is 0 if they share one matrix. */
export let stride = 0;
/** The numbers in all the matrices of transitions. */
export let transitionCount = 0;

export let emissions = changetype<Doubles>(0);
export let transitions = changetype<Doubles>(0);

/** Room for an array by position and state, or for so many positions of one. */
export function cells(positions: i32 = length): Doubles {
  return Doubles.room(positions * width + 2);
}

export function setSizes(positions: i32, stateCount: i32, matrices: i32): void {
  length = positions;
  states = stateCount;
  width = (states + 1) & ~1;
  stride = matrices > 1 ? states * states : 0;
  transitionCount = matrices * states * states;
  emissions = cells();
}

/** Uses the same room for a chain that is no longer. */
export function setLength(positions: i32): void {
  length = positions;
}

/** Where the transitions into a position start. */
@inline
export function matrixInto(position: i32): i32 {
  return (position - 1) * stride;
}

/** Takes emissions whose positions are `gap` apart, and returns the sum of their shifts. */
export function centreEmissions(scores: Doubles, gap: i32): f64 {
  let sum = 0.0;
  for (let position = 0; position < length; position++) {
    const from = scores.from(position * gap), into = emissions.from(position * width);
    const shift = largest(from, states);
    lower(from, states, shift, FLOOR, into);
    if (width > states) into[states] = FLOOR;
    sum += shift;
  }
  return sum;
}

/**
 * Centres the matrices where they lie, and returns the sum of their shifts. No score exceeds
 * `bound`.
 */
export function centreTransitions(scores: Doubles, bound: f64 = Infinity): f64 {
  transitions = scores;
  const square = states * states;
  let sum = 0.0;
  for (let start = 0; start < transitionCount && !(bound <= MODERATE); start += square) {
    const matrix = scores.from(start), shift = largest(matrix, square);
    lower(matrix, square, shift, FLOOR, matrix);
    sum += shift;
  }
  scores[transitionCount] = FLOOR;
  return sum;
}
