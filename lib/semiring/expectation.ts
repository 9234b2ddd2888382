// Li and Eisner, Table 1.
import { check } from "../base/check.ts";
import { checkModule, type Module, scalarModule } from "./module.ts";
import { checkSemiring, checkValue, type Semiring } from "./semiring.ts";

/** ⟨p, r⟩. A forest's total is ⟨Z, r̄⟩, and r̄ / Z is the expectation of r. */
export interface FirstOrder<P, R> {
  /** The sum of p(d) over derivations d. */
  readonly p: P;
  /** The sum of p(d) r(d). */
  readonly r: R;
}

/** The first-order expectation semiring over a semiring P and a P-module R. */
export interface ExpectationSemiring<P, R> extends Semiring<FirstOrder<P, R>> {
  /** What it was made from. */
  readonly parts: { readonly p: Semiring<P>; readonly r: Module<P, R> };
  /** ⟨p, p·r⟩: the weight of an edge that has the weight p and adds r (section 3.2). */
  weight(edge: { readonly p: P; readonly r: R }): FirstOrder<P, R>;
}

/**
 * The expectation semiring (Li and Eisner, Table 1) with scalar r. The ⊗ of `P` must commute.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * const { plus, weight } = expectationSemiring(realSemiring);
 * const total = plus(weight({ p: 3, r: 10 }), weight({ p: 1, r: 2 }));
 * assert.equal(total.r / total.p, 8);
 * ```
 */
export function expectationSemiring<P>(P: Semiring<P>): ExpectationSemiring<P, P>;
/** The expectation semiring with r in any module, such as `sparseVectorModule(P)`. */
export function expectationSemiring<P, R>(
  P: Semiring<P>,
  R: Module<P, R>,
): ExpectationSemiring<P, R>;
export function expectationSemiring<P>(
  P: Semiring<P>,
  R: Module<P, unknown> = scalarModule(P),
): ExpectationSemiring<P, unknown> {
  type Pair = FirstOrder<P, unknown>;
  checkSemiring(P);
  checkModule(R);

  function times(a: Pair, b: Pair): Pair {
    return { p: P.times(a.p, b.p), r: R.plus(R.scale(a.p, b.r), R.scale(b.p, a.r)) };
  }

  function plus(a: Pair, b: Pair): Pair {
    return { p: P.plus(a.p, b.p), r: R.plus(a.r, b.r) };
  }

  function star({ p, r }: Pair): Pair {
    const pStar = P.star!(p);
    return { p: pStar, r: R.scale(P.times(pStar, pStar), r) };
  }

  function weight(edge: Pair): Pair {
    check(edge?.p !== undefined && edge.r !== undefined, "an edge's { p, r }", edge);
    checkValue(P, edge.p, "p");
    return { p: edge.p, r: R.scale(edge.p, edge.r) };
  }

  return {
    zero: { p: P.zero, r: R.zero },
    one: { p: P.one, r: R.zero },
    plus,
    times,
    star: P.star && star,
    weight,
    parts: { p: P, r: R },
  };
}
