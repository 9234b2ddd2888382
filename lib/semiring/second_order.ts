// Li and Eisner, Table 2.
import { check } from "../base/check.ts";
import { checkProduct, type Product, scalarModule } from "./module.ts";
import { checkSemiring, checkValue, type Semiring } from "./semiring.ts";

/** ⟨p, r, s, t⟩. A forest's total is ⟨Z, r̄, s̄, t̄⟩, and t̄ / Z is the expectation of r·s. */
export interface SecondOrder<P, R, S, T> {
  /** The sum of p(d) over derivations d. */
  readonly p: P;
  /** The sum of p(d) r(d). */
  readonly r: R;
  /** The sum of p(d) s(d). */
  readonly s: S;
  /** The sum of p(d) r(d) s(d). */
  readonly t: T;
}

/** The second-order expectation semiring over a semiring P and the P-modules R, S and T. */
export interface SecondOrderSemiring<P, R, S, T> extends Semiring<SecondOrder<P, R, S, T>> {
  /** What it was made from. */
  readonly parts: { readonly p: Semiring<P>; readonly product: Product<P, R, S, T> };
  /** ⟨p, p·r, p·s, p·r·s⟩: the weight of an edge that has the weight p and adds r and s. */
  weight(edge: { readonly p: P; readonly r: R; readonly s: S }): SecondOrder<P, R, S, T>;
}

/**
 * The second-order expectation semiring, or variance semiring (Li and Eisner, Table 2), with scalar
 * r and s. The ⊗ of `P` must commute.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * const { plus, weight } = secondOrderSemiring(realSemiring);
 * const { p, r, t } = plus(weight({ p: 3, r: 10, s: 10 }), weight({ p: 1, r: 2, s: 2 }));
 * const variance = t / p - (r / p) ** 2;
 * assert.equal(variance, 12);
 * ```
 */
export function secondOrderSemiring<P>(P: Semiring<P>): SecondOrderSemiring<P, P, P, P>;
/** The second-order semiring with r and s in any modules, as in `vectors.outer(vectors)`. */
export function secondOrderSemiring<P, R, S, T>(
  P: Semiring<P>,
  product: Product<P, R, S, T>,
): SecondOrderSemiring<P, R, S, T>;
export function secondOrderSemiring<P>(
  P: Semiring<P>,
  product: Product<P, unknown, unknown, unknown> = scalarModule(P).outer(scalarModule(P)),
): SecondOrderSemiring<P, unknown, unknown, unknown> {
  type Tuple = SecondOrder<P, unknown, unknown, unknown>;
  checkSemiring(P);
  checkProduct(product);
  const { r: R, s: S, t: T } = product;

  function times(a: Tuple, b: Tuple): Tuple {
    return {
      p: P.times(a.p, b.p),
      r: R.plus(R.scale(a.p, b.r), R.scale(b.p, a.r)),
      s: S.plus(S.scale(a.p, b.s), S.scale(b.p, a.s)),
      t: T.plus(
        T.plus(T.scale(a.p, b.t), T.scale(b.p, a.t)),
        // For vectors these two terms differ even when r = s, whatever footnote 10 says.
        T.plus(product.multiply(a.r, b.s), product.multiply(b.r, a.s)),
      ),
    };
  }

  function plus(a: Tuple, b: Tuple): Tuple {
    return { p: P.plus(a.p, b.p), r: R.plus(a.r, b.r), s: S.plus(a.s, b.s), t: T.plus(a.t, b.t) };
  }

  function star({ p, r, s, t }: Tuple): Tuple {
    const pStar = P.star!(p);
    const pStarSquared = P.times(pStar, pStar);
    const pStarRS = T.scale(pStar, product.multiply(r, s));
    return {
      p: pStar,
      r: R.scale(pStarSquared, r),
      s: S.scale(pStarSquared, s),
      t: T.scale(pStarSquared, T.plus(T.plus(pStarRS, pStarRS), t)),
    };
  }

  function weight(edge: Omit<Tuple, "t">): Tuple {
    check(![edge?.p, edge?.r, edge?.s].includes(undefined), "an edge's { p, r, s }", edge);
    const { p, r, s } = edge;
    checkValue(P, p, "p");
    return { p, r: R.scale(p, r), s: S.scale(p, s), t: T.scale(p, product.multiply(r, s)) };
  }

  return {
    zero: { p: P.zero, r: R.zero, s: S.zero, t: T.zero },
    one: { p: P.one, r: R.zero, s: S.zero, t: T.zero },
    plus,
    times,
    star: P.star && star,
    weight,
    parts: { p: P, product },
  };
}
