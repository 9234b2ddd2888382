// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// The backward pass, which hands each state's marginal on to the states before it.
import { Doubles } from "../arrays";
import { chances, inflows, isLogarithmic, sourceFactors, stepWeights, weights } from "./forward";
import { addProduct, combineRows, matrixTimes, sumOfLanes } from "./rows";
import { cells, length, matrixInto, states, stride, width } from "./scores";

/** By position and state. */
export let marginals = changetype<Doubles>(0);
/** Each state's marginal over its inflow. */
let pulls = changetype<Doubles>(0);
let scratch = changetype<Doubles>(0);

export function reserveBackward(): void {
  marginals = cells();
  pulls = cells();
  scratch = cells(1);
}

/** Sets `into` to a position's values over its inflows. Where nothing flows in, both are 0. */
@inline
export function perInflow(position: i32, values: Doubles, into: Doubles): void {
  const inflow = inflows.from(position * width), least = f64x2.splat(f64.MIN_NORMAL_VALUE);
  for (let state = 0; state < width; state += 2) {
    into.setTwo(state, f64x2.div(values.two(state), f64x2.pmax(least, inflow.two(state))));
  }
}

/** With one matrix for all positions, the sum over them is a product of two matrices. */
function addSharedMarginals(sums: Doubles): void {
  for (let from = 0, row = 0; from < states; from++, row += states) {
    combineRows(chances.from(from), width, pulls.from(width), width, length - 1, scratch, width);
    for (let to = 0; to < states; to += 2) {
      sums.setTwo(row + to, addProduct(sums.two(row + to), weights.two(row + to), scratch.two(to)));
    }
  }
}

/** Finds one step's marginals, adds them to `sums` or sets those, and totals them by source. */
@inline
function spread(isAdding: bool, position: i32, sums: Doubles, totals: Doubles): void {
  const step = stepWeights(position), factors = sourceFactors(position), size = states;
  const pull = pulls.from(position * width), after = sums[size * size];
  for (let from = 0; from < size; from++) {
    const factor = factors.twice(from), row = step.from(from * size), sum = sums.from(from * size);
    let total = f64x2.splat(0);
    for (let to = 0; to < size; to += 2) {
      const marginal = f64x2.mul(f64x2.mul(factor, pull.two(to)), row.two(to));
      sum.setTwo(to, isAdding ? f64x2.add(sum.two(to), marginal) : marginal);
      total = f64x2.add(total, marginal);
    }
    totals[from] = sumOfLanes(total);
  }
  sums[size * size] = after;
  if (width > size) totals[size] = 0;
}

/** Sets `marginals`. The transitions' go in `sums`, where those of a shared matrix are added. */
export function backward(sums: Doubles): void {
  const last = (length - 1) * width;
  for (let cell = last; cell < last + width; cell++) marginals[cell] = chances[cell];
  for (let position = length - 1; position > 0; position--) {
    const pull = pulls.from(position * width), before = marginals.from((position - 1) * width);
    perInflow(position, before.from(width), pull);
    if (stride > 0) spread(false, position, sums.from(matrixInto(position)), before);
    else if (isLogarithmic) spread(true, position, sums, before);
    else {
      matrixTimes(weights, states, pull, before);
      const chance = sourceFactors(position);
      for (let from = 0; from < width; from += 2) {
        before.setTwo(from, f64x2.mul(chance.two(from), before.two(from)));
      }
    }
  }
  if (stride == 0 && !isLogarithmic && length > 1) addSharedMarginals(sums);
}
