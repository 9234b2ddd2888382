// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// The backward pass, which hands each state's marginal on to the states before it.
import { Doubles } from "../arrays";
import { chances, inflows, isLogarithmic, sourceFactors, stepWeights, weights } from "./forward";
import { addProduct, combineRows, matrixTimes } from "./rows";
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

/** Adds a row of weights, times `factor` and `values`, to a row of sums. */
@inline
function addRow(sums: Doubles, row: Doubles, factor: f64, values: Doubles): void {
  const factors = f64x2.splat(factor);
  for (let to = 0; to < states; to += 2) {
    sums.setTwo(to, addProduct(sums.two(to), row.two(to), f64x2.mul(factors, values.two(to))));
  }
}

/** With one matrix for all positions, the sum over them is a product of two matrices. */
function addSharedMarginals(sums: Doubles): void {
  for (let from = 0, row = 0; from < states; from++, row += states) {
    combineRows(chances.from(from), width, pulls.from(width), width, length - 1, scratch, width);
    addRow(sums.from(row), weights.from(row), 1, scratch);
  }
}

/** Sets `marginals`, and adds each transition's marginal to `sums`. */
export function backward(sums: Doubles): void {
  const isShared = stride == 0 && !isLogarithmic, last = (length - 1) * width;
  for (let cell = last; cell < last + width; cell++) marginals[cell] = chances[cell];
  for (let position = length - 1; position > 0; position--) {
    const pull = pulls.from(position * width), before = marginals.from((position - 1) * width);
    const step = stepWeights(position), factors = sourceFactors(position);
    perInflow(position, before.from(width), pull);
    matrixTimes(step, states, pull, scratch);
    for (let from = 0; from < width; from += 2) {
      before.setTwo(from, f64x2.mul(factors.two(from), scratch.two(from)));
    }
    if (isShared) continue;
    for (let from = 0, row = 0; from < states; from++, row += states) {
      addRow(sums.from(matrixInto(position) + row), step.from(row), factors[from], pull);
    }
  }
  if (isShared && length > 1) addSharedMarginals(sums);
}
