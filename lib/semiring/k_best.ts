import { check, checkInteger } from "../base/check.ts";
import { viterbiSemiring } from "./basic.ts";
import type { ClosedSemiring } from "./semiring.ts";

/** What a k-best list holds, when that is more than a score. */
export interface Ranking<T> {
  /** The empty derivation. */
  readonly one: T;
  /** Joins two parts of a derivation. A better part must give a better whole. */
  times(a: T, b: T): T;
  /** Negative if `a` is the better, as for `Array.sort`. */
  compare(a: T, b: T): number;
}

const byScore: Ranking<number> = {
  one: 0,
  times: viterbiSemiring.times,
  compare: (a, b) => b - a,
};

/**
 * Lists of the k highest scores, best first. An edge's weight is `[score]`, or `[]` for zero.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.deepEqual(kBestSemiring(3).times([-1, -2], [-10, -30]), [-11, -12, -31]);
 * ```
 */
export function kBestSemiring(k: number): ClosedSemiring<readonly number[]>;
/** Lists of the k best of anything that `ranking` joins and compares, such as scored texts. */
export function kBestSemiring<T>(k: number, ranking: Ranking<T>): ClosedSemiring<readonly T[]>;
export function kBestSemiring(
  k: number,
  ranking: Ranking<unknown> = byScore,
): ClosedSemiring<readonly unknown[]> {
  type List = readonly unknown[];
  checkInteger(k, "k", 1);
  const isRanking = typeof ranking?.times === "function" && typeof ranking.compare === "function";
  check(isRanking, "a ranking, with one, times and compare", ranking);

  const one = [ranking.one];
  // A score of −∞ is a derivation of weight zero, which is no derivation.
  const best = (items: List): List =>
    items.filter((item) => item !== -Infinity).sort((a, b) => ranking.compare(a, b)).slice(0, k);
  const plus = (a: List, b: List): List => best([...a, ...b]);
  // Counting from 1, the pair (i, j) is no better than i·j − 1 others, so only i·j ≤ k can win.
  const times = (a: List, b: List): List =>
    best(a.flatMap((x, i) => b.slice(0, Math.floor(k / (i + 1))).map((y) => ranking.times(x, y))));

  function star(a: List): List {
    const converges = a.length === 0 || ranking.compare(ranking.one, a[0]) <= 0;
    check(converges, "a list no better than one, whose closure converges", a[0]);
    // A product of k or more factors is no better than its k shortest prefixes.
    let closure: List = one;
    for (let factors = 1; factors < k; factors++) closure = plus(one, times(a, closure));
    return closure;
  }

  return { zero: [], one, plus, times, star };
}
