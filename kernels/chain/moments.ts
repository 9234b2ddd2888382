// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// The mean of a sum of costs, and its covariance with each part's count, which is its gradient.
import { Doubles } from "../arrays";
import { perInflow } from "./backward";
import { chances, sourceFactors, stepWeights } from "./forward";
import { addProduct, setEight, sumOfLanes, twoAt } from "./rows";
import { cells, length, matrixInto, states, stride, width } from "./scores";

/**
 * The mean cost of the paths into each state, less that of all the paths to the position before.
 */
let meansInto = changetype<Doubles>(0);
/** The same with the state's own cost, less that of all the paths to its position. */
let meansAt = changetype<Doubles>(0);
let marginal = changetype<Doubles>(0);
let covariance = changetype<Doubles>(0);
let pull = changetype<Doubles>(0);
/** A state's covariance over its inflow, less its pull times the mean cost into it. */
let drift = changetype<Doubles>(0);

export function reserveMoments(): void {
  meansInto = cells();
  meansAt = cells();
  marginal = cells(1);
  covariance = cells(1);
  pull = cells(1);
  drift = cells(1);
}

/** The flow along two transitions, times their costs plus their source's mean cost. */
@inline
function addCost(sum: v128, factor: v128, weight: v128, mean: v128, cost: v128): v128 {
  return addProduct(sum, f64x2.mul(factor, weight), f64x2.add(mean, cost));
}

/** Sets `into` to the mean cost of the paths into each state, eight states at a time. */
function gatherCosts(position: i32, costs: Doubles, into: Doubles): void {
  const step = stepWeights(position), factors = sourceFactors(position), size = states;
  const meanAt = meansAt.from((position - 1) * width);
  let to = 0;
  for (; to + 8 <= width; to += 8) {
    let a = f64x2.splat(0), b = a, c = a, d = a;
    for (let from = 0, part = to; from < size; from++, part += size) {
      const factor = factors.twice(from), mean = meanAt.twice(from);
      const weight = step.from(part), cost = costs.from(part);
      a = addCost(a, factor, weight.two(0), mean, cost.two(0));
      b = addCost(b, factor, twoAt(weight, 2), mean, twoAt(cost, 2));
      c = addCost(c, factor, twoAt(weight, 4), mean, twoAt(cost, 4));
      d = addCost(d, factor, twoAt(weight, 6), mean, twoAt(cost, 6));
    }
    setEight(into.from(to), a, b, c, d);
  }
  for (; to < width; to += 2) {
    let sum = f64x2.splat(0);
    for (let from = 0, part = to; from < size; from++, part += size) {
      sum = addCost(sum, factors.twice(from), step.two(part), meanAt.twice(from), costs.two(part));
    }
    into.setTwo(to, sum);
  }
  into[size] = 0;
  perInflow(position, into, into);
}

/** Returns the mean. The positions of the emissions' costs are `gap` apart. */
export function findMeans(emissionCosts: Doubles, gap: i32, transitionCosts: Doubles): f64 {
  let mean = 0.0;
  for (let position = 0; position < length; position++) {
    const meanInto = meansInto.from(position * width), meanAt = meansAt.from(position * width);
    for (let state = 0; state < width; state++) meanInto[state] = 0;
    if (position > 0) gatherCosts(position, transitionCosts.from(matrixInto(position)), meanInto);
    let gain = 0.0;
    for (let state = 0; state < states; state++) {
      meanAt[state] = meanInto[state] + emissionCosts[position * gap + state];
      gain += chances[position * width + state] * meanAt[state];
    }
    for (let state = 0; state < states; state++) meanAt[state] -= gain;
    mean += gain;
  }
  return mean;
}

/** Moves `marginal` and `covariance` back a position. The transitions' are added or set. */
@inline
function spread(isAdding: bool, position: i32, costs: Doubles, sums: Doubles): void {
  const step = stepWeights(position), factors = sourceFactors(position);
  const meanAt = meansAt.from((position - 1) * width), meanInto = meansInto.from(position * width);
  const pulls = pull, drifts = drift, after = sums[states * states];
  perInflow(position, marginal, pulls);
  perInflow(position, covariance, drifts);
  for (let to = 0; to < states; to++) drifts[to] -= pulls[to] * meanInto[to];
  for (let from = 0, row = 0; from < states; from++, row += states) {
    const factor = factors.twice(from), mean = meanAt.twice(from);
    const weight = step.from(row), cost = costs.from(row), sum = sums.from(row);
    let marginals = f64x2.splat(0), covariances = marginals;
    for (let to = 0; to < states; to += 2) {
      const flow = f64x2.mul(factor, weight.two(to));
      const part = f64x2.mul(
        flow,
        addProduct(drifts.two(to), pulls.two(to), f64x2.add(cost.two(to), mean)),
      );
      sum.setTwo(to, isAdding ? f64x2.add(sum.two(to), part) : part);
      marginals = addProduct(marginals, flow, pulls.two(to));
      covariances = f64x2.add(covariances, part);
    }
    marginal[from] = sumOfLanes(marginals);
    covariance[from] = sumOfLanes(covariances);
  }
  sums[states * states] = after;
}

/** After `findMeans`, finds `factor` times each part's covariance. Positions are `gap` apart. */
export function findCovariances(
  transitionCosts: Doubles,
  factor: f64,
  emissionSums: Doubles,
  gap: i32,
  transitionSums: Doubles,
): void {
  const last = (length - 1) * width;
  marginal[states] = covariance[states] = 0;
  for (let state = 0; state < states; state++) {
    marginal[state] = factor * chances[last + state];
    covariance[state] = marginal[state] * meansAt[last + state];
  }
  for (let position = length - 1; position >= 0; position--) {
    const row = emissionSums.from(position * gap);
    for (let state = 0; state < states; state++) row[state] = covariance[state];
    if (position == 0) break;
    const costs = transitionCosts.from(matrixInto(position));
    if (stride > 0) spread(false, position, costs, transitionSums.from(matrixInto(position)));
    else spread(true, position, costs, transitionSums);
  }
}
