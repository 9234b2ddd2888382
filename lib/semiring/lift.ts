// Li and Eisner, section 4.3 and Table 4: the second order is the first order applied twice.
import { check } from "../base/check.ts";
import { type ExpectationSemiring, expectationSemiring, type FirstOrder } from "./expectation.ts";
import type { Module } from "./module.ts";
import type { SecondOrder, SecondOrderSemiring } from "./second_order.ts";

/** ⟨⟨p, r⟩, ⟨s, t⟩⟩, which stands for ⟨p, r, s, t⟩. */
export type Nested<P, R, S, T> = FirstOrder<FirstOrder<P, R>, { readonly s: S; readonly t: T }>;

/** A first-order semiring over ⟨p, r⟩ and ⟨s, t⟩, and its isomorphism with a second-order one. */
export interface LiftedSemiring<P, R, S, T>
  extends ExpectationSemiring<FirstOrder<P, R>, { readonly s: S; readonly t: T }> {
  /** From ⟨p, r, s, t⟩ to ⟨⟨p, r⟩, ⟨s, t⟩⟩. */
  nest(tuple: SecondOrder<P, R, S, T>): Nested<P, R, S, T>;
  /** The inverse of `nest`. */
  flatten(nested: Nested<P, R, S, T>): SecondOrder<P, R, S, T>;
}

/**
 * Builds a second-order semiring again from its parts, with Table 1 alone (Li and Eisner, Table 4).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * import { secondOrderSemiring } from "./second_order.ts";
 * const direct = secondOrderSemiring(realSemiring);
 * const { times, nest, flatten } = liftedSemiring(direct);
 * const a = { p: 1, r: 2, s: 3, t: 4 };
 * assert.deepEqual(flatten(times(nest(a), nest(a))), direct.times(a, a));
 * ```
 */
export function liftedSemiring<P, R, S, T>(
  semiring: SecondOrderSemiring<P, R, S, T>,
): LiftedSemiring<P, R, S, T> {
  check(semiring?.parts?.product !== undefined, "a second-order semiring", semiring);
  const { p: P, product } = semiring.parts;
  const { r: R, s: S, t: T } = product;

  const K = expectationSemiring(P, R);
  const X: Module<FirstOrder<P, R>, { readonly s: S; readonly t: T }> = {
    zero: { s: S.zero, t: T.zero },
    plus: (a, b) => ({ s: S.plus(a.s, b.s), t: T.plus(a.t, b.t) }),
    // ⟨p, r⟩⟨s, t⟩ = ⟨ps, pt + rs⟩
    scale: ({ p, r }, { s, t }) => ({
      s: S.scale(p, s),
      t: T.plus(T.scale(p, t), product.multiply(r, s)),
    }),
  };
  return {
    ...expectationSemiring(K, X),
    nest: ({ p, r, s, t }) => ({ p: { p, r }, r: { s, t } }),
    flatten: ({ p: { p, r }, r: { s, t } }) => ({ p, r, s, t }),
  };
}
