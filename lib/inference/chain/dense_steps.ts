// The dense chain's inner loops, over one position's square matrix of transition weights. Taking
// several rows at a time spares loads and stores, and keeps the sums from waiting on one another.

/** No score may lie further than this from the first of its run. */
const REACH = 100;
const STEPS = 256;
const ZERO_STEP = REACH * STEPS;
/** Added to a number within reach, it leaves no bits for anything finer than a step. */
const ROUNDER = 1.5 * 2 ** 52 / STEPS;
/** eˣ at every step within reach. */
let powers = new Float64Array(0);

/**
 * Sets a run of `weights` to exp(score − shift), and returns the shift, or NaN if a score is out of
 * reach. Unlike `expOfNonPositive` it needs no pass to find the largest score, and only one table.
 */
export function exponentiate(
  scores: Float64Array,
  weights: Float64Array,
  start: number,
  end: number,
): number {
  if (powers.length === 0) {
    powers = new Float64Array(2 * ZERO_STEP + 1).map((_, step) => Math.exp(step / STEPS - REACH));
  }
  const table = powers;
  let shift = -Infinity;
  for (let i = start; i < end && shift === -Infinity; i++) shift = scores[i];
  for (let i = start; i < end; i++) {
    const x = scores[i] - shift;
    if (Math.abs(x) < REACH) {
      const rounded = x + ROUNDER - ROUNDER;
      // At most 1/512, so five terms of its series leave an error of a unit in the last place.
      const r = x - rounded;
      const square = r * r;
      const series = 1 + r + square * (1 / 2 + r * (1 / 6) + square * (1 / 24));
      weights[i] = table[(rounded * STEPS | 0) + ZERO_STEP] * series;
    } else if (x === -Infinity) weights[i] = 0;
    else return NaN;
  }
  return shift;
}

/** One step along the chain. In `weights`, the `size` sources' chances start at `sources`. */
export interface Step {
  readonly weights: Float64Array;
  readonly size: number;
  readonly sources: number;
  /** Where the transitions start, row by source. */
  readonly matrix: number;
}

/** Sets each target's `inflow` to the sum over its transitions of weight times source's chance. */
export function gatherInflow({ weights, size, sources, matrix }: Step, inflow: Float64Array): void {
  const targets = sources + size;
  let to = 0;
  for (; to + 4 <= size; to += 4) {
    let a = 0, b = 0, c = 0, d = 0;
    for (let from = sources, part = matrix + to; from < targets; from++, part += size) {
      const chance = weights[from];
      a += chance * weights[part];
      b += chance * weights[part + 1];
      c += chance * weights[part + 2];
      d += chance * weights[part + 3];
    }
    inflow[targets + to] = a;
    inflow[targets + to + 1] = b;
    inflow[targets + to + 2] = c;
    inflow[targets + to + 3] = d;
  }
  for (; to < size; to++) {
    let sum = 0;
    for (let from = sources, part = matrix + to; from < targets; from++, part += size) {
      sum += weights[from] * weights[part];
    }
    inflow[targets + to] = sum;
  }
}

type Arrays<Name extends string> = Readonly<Record<Name, Float64Array>>;

/** As `gatherInflow`, with each term times its source's mean cost plus its transition's cost. */
export function gatherCosts(
  { weights, size, sources, matrix }: Step,
  { costs, meanAt }: Arrays<"costs" | "meanAt">,
  sums: Float64Array,
): void {
  const targets = sources + size;
  let to = 0;
  for (; to + 4 <= size; to += 4) {
    let a = 0, b = 0, c = 0, d = 0;
    for (let from = sources, part = matrix + to; from < targets; from++, part += size) {
      const chance = weights[from];
      const mean = meanAt[from];
      a += chance * weights[part] * (mean + costs[part]);
      b += chance * weights[part + 1] * (mean + costs[part + 1]);
      c += chance * weights[part + 2] * (mean + costs[part + 2]);
      d += chance * weights[part + 3] * (mean + costs[part + 3]);
    }
    sums[targets + to] = a;
    sums[targets + to + 1] = b;
    sums[targets + to + 2] = c;
    sums[targets + to + 3] = d;
  }
  for (; to < size; to++) {
    let sum = 0;
    for (let from = sources, part = matrix + to; from < targets; from++, part += size) {
      sum += weights[from] * weights[part] * (meanAt[from] + costs[part]);
    }
    sums[targets + to] = sum;
  }
}

/**
 * Adds to each transition's marginal, and sets each source's to their sum. A target's `pull` is its
 * marginal over its inflow.
 */
export function spreadMarginals(step: Step, pull: Float64Array, marginals: Float64Array): void {
  const { weights, size, sources } = step;
  let from = sources;
  let row = step.matrix;
  for (; from + 2 <= sources + size; from += 2, row += 2 * size) {
    const firstChance = weights[from];
    const secondChance = weights[from + 1];
    let firstSum = 0, secondSum = 0;
    for (let to = 0, part = row; to < size; to++, part++) {
      const first = firstChance * pull[to] * weights[part];
      const second = secondChance * pull[to] * weights[part + size];
      marginals[part] += first;
      marginals[part + size] += second;
      firstSum += first;
      secondSum += second;
    }
    marginals[from] = firstSum;
    marginals[from + 1] = secondSum;
  }
  for (let to = 0; from < sources + size && to < size; to++) {
    const marginal = weights[from] * pull[to] * weights[row + to];
    marginals[row + to] += marginal;
    marginals[from] += marginal;
  }
}

/**
 * As `spreadMarginals`, for covariances with the cost. It sets the sources' `marginals` too. A
 * target's `drift` is its covariance over its inflow, less its pull times the mean cost into it.
 */
export function spreadCovariances(
  { weights, size, sources, matrix }: Step,
  arrays: Arrays<"costs" | "meanAt" | "pull" | "drift" | "marginals">,
  covariances: Float64Array,
): void {
  const { costs, meanAt, pull, drift, marginals } = arrays;
  const targets = sources + size;
  for (let from = sources, row = matrix; from < targets; from += 2, row += 2 * size) {
    // An odd row out is taken twice, the first time with no chance.
    const next = Math.min(from + 1, targets - 1);
    const gap = (next - from) * size;
    const firstChance = next > from ? weights[from] : 0, firstMean = meanAt[from];
    const secondChance = weights[next], secondMean = meanAt[next];
    let firstMarginal = 0, firstSum = 0, secondMarginal = 0, secondSum = 0;
    for (let to = 0, part = row; to < size; to++, part++) {
      const toPull = pull[to], toDrift = drift[to];
      const firstFlow = firstChance * weights[part];
      const secondFlow = secondChance * weights[part + gap];
      const first = firstFlow * (toDrift + toPull * (costs[part] + firstMean));
      const second = secondFlow * (toDrift + toPull * (costs[part + gap] + secondMean));
      covariances[part] += first;
      covariances[part + gap] += second;
      firstMarginal += firstFlow * toPull;
      secondMarginal += secondFlow * toPull;
      firstSum += first;
      secondSum += second;
    }
    marginals[from] = firstMarginal;
    covariances[from] = firstSum;
    marginals[next] = secondMarginal;
    covariances[next] = secondSum;
  }
}
