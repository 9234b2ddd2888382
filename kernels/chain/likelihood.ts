// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// The negative log likelihood of labelled chains and its gradient, from attributes to weights.
// lib/model/packed_chains.ts describes the program and the slots.
import { Doubles, Ints } from "../arrays";
import { backward, marginals, reserveBackward } from "./backward";
import { forward, reserveForward, weighTransitions } from "./forward";
import { findCovariances, findMeans, reserveMoments } from "./moments";
import { addProduct, setEight, twoAt } from "./rows";
import {
  centreEmissions,
  centreTransitions,
  emissions,
  length,
  setLength,
  setSizes,
  states,
  transitions,
  width,
} from "./scores";

export { clear, take } from "../memory";

/** A position starts with its right state, and its counts of dense and sparse attributes. */
const HEADER = 3;

let weights = changetype<Doubles>(0);
let slopes = changetype<Doubles>(0);
let slotStates = changetype<Ints>(0);
let transitionSlopes = changetype<Doubles>(0);
/** By slot. Unless it is null, the slopes are the Hessian times it, and not the gradient. */
let direction = changetype<Doubles>(0);
let transitionDirection = changetype<Doubles>(0);

export function setSlots(slotWeights: Doubles, slotSlopes: Doubles, stateOfSlot: Ints): void {
  weights = slotWeights;
  slopes = slotSlopes;
  slotStates = stateOfSlot;
  direction = changetype<Doubles>(0);
}

export function setTransitions(
  scores: Doubles,
  sums: Doubles,
  stateCount: i32,
  longest: i32,
): void {
  setSizes(longest, stateCount, 1);
  reserveForward();
  reserveBackward();
  centreTransitions(scores);
  weighTransitions();
  transitionSlopes = sums;
}

/** It comes after the slots and the transitions. */
export function setDirection(bySlot: Doubles, byTransition: Doubles): void {
  reserveMoments();
  direction = bySlot;
  transitionDirection = byTransition;
  byTransition[states * states] = 0;
}

@inline
function nextPosition(position: Ints): Ints {
  return position.from(HEADER + position[1] + 2 * position[2]);
}

/** `values` is null if they are all 1. */
@inline
function valueAt(values: Doubles, index: i32): f64 {
  return changetype<usize>(values) == 0 ? 1 : values[index];
}

/** Adds the dense attributes' weights to a row of scores, eight states at a time. */
function addDenseWeights(position: Ints, values: Doubles, at: i32, row: Doubles): void {
  const entries = position.from(HEADER), count = position[1];
  let state = 0;
  for (; state + 8 <= width; state += 8) {
    const sums = row.from(state), first = weights.from(state);
    let a = sums.two(0), b = twoAt(sums, 2), c = twoAt(sums, 4), d = twoAt(sums, 6);
    for (let i = 0; i < count; i++) {
      const slots = first.from(entries[i]), value = f64x2.splat(valueAt(values, at + i));
      a = addProduct(a, value, slots.two(0));
      b = addProduct(b, value, twoAt(slots, 2));
      c = addProduct(c, value, twoAt(slots, 4));
      d = addProduct(d, value, twoAt(slots, 6));
    }
    setEight(sums, a, b, c, d);
  }
  for (; state < width; state += 2) {
    const first = weights.from(state);
    let sum = row.two(state);
    for (let i = 0; i < count; i++) {
      sum = addProduct(sum, f64x2.splat(valueAt(values, at + i)), first.two(entries[i]));
    }
    row.setTwo(state, sum);
  }
}

/** Adds a row of slopes to each dense attribute's. */
function addDenseSlopes(position: Ints, values: Doubles, at: i32, row: Doubles): void {
  const entries = position.from(HEADER), count = position[1];
  let state = 0;
  for (; state + 8 <= width; state += 8) {
    const terms = row.from(state), first = slopes.from(state);
    const a = terms.two(0), b = twoAt(terms, 2), c = twoAt(terms, 4), d = twoAt(terms, 6);
    for (let i = 0; i < count; i++) {
      const slots = first.from(entries[i]), value = f64x2.splat(valueAt(values, at + i));
      setEight(
        slots,
        addProduct(slots.two(0), value, a),
        addProduct(twoAt(slots, 2), value, b),
        addProduct(twoAt(slots, 4), value, c),
        addProduct(twoAt(slots, 6), value, d),
      );
    }
  }
  for (; state < width; state += 2) {
    const terms = row.two(state), first = slopes.from(state);
    for (let i = 0; i < count; i++) {
      const slots = first.from(entries[i]), value = f64x2.splat(valueAt(values, at + i));
      slots.setTwo(0, addProduct(slots.two(0), value, terms));
    }
  }
}

/**
 * Adds a position's weights to its row of scores, or its row to their slopes. Its first value is at
 * `at`, and the result is where the next position's is.
 */
@inline
function visitAttributes(
  isScoring: bool,
  position: Ints,
  values: Doubles,
  at: i32,
  row: Doubles,
): i32 {
  if (isScoring) addDenseWeights(position, values, at, row);
  else addDenseSlopes(position, values, at, row);
  const slots = isScoring ? weights : slopes, stateOf = slotStates;
  let entry = position.from(HEADER + position[1]);
  at += position[1];
  for (const end = at + position[2]; at < end; at++, entry = entry.from(2)) {
    const value = valueAt(values, at);
    for (let slot = entry[0], last = entry[1]; slot < last; slot++) {
      if (isScoring) row[stateOf[slot]] += value * slots[slot];
      else slots[slot] += value * row[stateOf[slot]];
    }
  }
  return at;
}

/** Sets a chain's scores by position and state. Each wrong state gains the margin. */
function score(position: Ints, values: Doubles, at: i32, margin: f64, into: Doubles): void {
  for (let i = 0; i < length; i++, position = nextPosition(position)) {
    const row = into.from(i * width);
    for (let state = 0; state < width; state += 2) row.setTwo(state, f64x2.splat(margin));
    row[position[0]] = 0;
    at = visitAttributes(true, position, values, at, row);
  }
}

/**
 * Sets `marginals`, and adds to the transitions' slopes, less the label's counts. Returns its
 * score.
 */
function findGradient(position: Ints): f64 {
  backward(transitionSlopes);
  let score = 0.0;
  for (let i = 0, previous = 0; i < length; i++, position = nextPosition(position)) {
    const right = position[0];
    score += emissions[i * width + right];
    marginals[i * width + right] -= 1;
    if (i > 0) {
      score += transitions[previous * states + right];
      transitionSlopes[previous * states + right] -= 1;
    }
    previous = right;
  }
  return score;
}

/** The same for the Hessian times the direction, which is a covariance and needs no label. */
function findCurvature(position: Ints, values: Doubles, at: i32): void {
  const slotWeights = weights;
  weights = direction;
  score(position, values, at, 0, marginals);
  weights = slotWeights;
  findMeans(marginals, width, transitionDirection);
  findCovariances(transitionDirection, 1, marginals, width, transitionSlopes);
}

/**
 * Returns the value of `count` chains, and adds to the slopes. With a direction, the value is 0.
 */
export function sumChains(program: Ints, count: i32, values: Doubles, margin: f64): f64 {
  let sum = 0.0;
  for (let chain = 0, at = 0; chain < count; chain++) {
    setLength(program[0]);
    program = program.from(1);
    score(program, values, at, margin, emissions);
    centreEmissions(emissions, width);
    const logZ = forward();
    if (changetype<usize>(direction) == 0) sum += logZ - findGradient(program);
    else findCurvature(program, values, at);
    for (let i = 0; i < length; i++, program = nextPosition(program)) {
      at = visitAttributes(false, program, values, at, marginals.from(i * width));
    }
  }
  return sum;
}
