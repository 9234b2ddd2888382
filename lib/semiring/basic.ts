// In each semiring here, zero times an infinite weight is zero, where floating point gives NaN.
import { check } from "../base/check.ts";
import type { ClosedSemiring, Semiring } from "./semiring.ts";

/** ⟨ℝ, +, ×, 0, 1⟩. With edge weights pₑ, the total is Z. */
export const realSemiring: ClosedSemiring<number> = {
  zero: 0,
  one: 1,
  plus: (a, b) => a + b,
  times: (a, b) => a === 0 || b === 0 ? 0 : a * b,
  star(a: number): number {
    check(Math.abs(a) < 1, "a weight between -1 and 1, whose closure converges", a);
    return 1 / (1 - a);
  },
};

/** The log of a product, from the logs of its factors. */
function addScores(a: number, b: number): number {
  return a === -Infinity || b === -Infinity ? -Infinity : a + b;
}

/** Weights of at least 0, held as natural logs. With edge scores log pₑ, the total is log Z. */
export const logSemiring: ClosedSemiring<number> = {
  zero: -Infinity,
  one: 0,
  plus(a: number, b: number): number {
    const larger = Math.max(a, b);
    if (!Number.isFinite(larger)) return larger;
    return larger + Math.log1p(Math.exp(Math.min(a, b) - larger));
  },
  times: addScores,
  star(a: number): number {
    check(a < 0, "a score below 0, whose closure converges", a);
    return -Math.log(-Math.expm1(a));
  },
};

/** ⟨max, +⟩ on scores. With edge scores log pₑ, the total is the best derivation's score. */
export const viterbiSemiring: ClosedSemiring<number> = {
  zero: -Infinity,
  one: 0,
  plus: (a, b) => Math.max(a, b),
  times: addScores,
  star(a: number): number {
    check(a <= 0, "a score of at most 0, whose closure converges", a);
    return 0;
  },
};

/** ⟨min, +⟩ on costs. The total is the cheapest derivation's cost. */
export const tropicalSemiring: ClosedSemiring<number> = {
  zero: Infinity,
  one: 0,
  plus: (a, b) => Math.min(a, b),
  times: (a, b) => a === Infinity || b === Infinity ? Infinity : a + b,
  star(a: number): number {
    check(a >= 0, "a cost of at least 0, whose closure converges", a);
    return 0;
  },
};

/** ⟨or, and⟩. The total says whether some derivation uses only edges that are `true`. */
export const booleanSemiring: ClosedSemiring<boolean> = {
  zero: false,
  one: true,
  plus: (a, b) => a || b,
  times: (a, b) => a && b,
  star: () => true,
};

/** Exact integers. With `1n` on every edge, the total is the number of derivations. */
export const countingSemiring: Semiring<bigint> = {
  zero: 0n,
  one: 1n,
  plus: (a, b) => a + b,
  times: (a, b) => a * b,
};
