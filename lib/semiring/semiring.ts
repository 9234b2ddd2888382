import { check } from "../base/check.ts";

/**
 * A semiring ⟨K, ⊕, ⊗, 0, 1⟩ (Li and Eisner, section 2.3). Its operations never change their
 * arguments. `findBrokenLaws` tests one of your own.
 */
export interface Semiring<K> {
  /** The weight of no derivation at all: the identity of ⊕, which ⊗ cannot escape. */
  readonly zero: K;
  /** The weight of a derivation with no edges: the identity of ⊗. */
  readonly one: K;
  /** ⊕ joins alternatives. It is associative and commutative. */
  plus(a: K, b: K): K;
  /** ⊗ joins the parts of one derivation. It is associative and distributes over ⊕. */
  times(a: K, b: K): K;
  /** The closure a* = 1 ⊕ a ⊕ a⊗a ⊕ …, which throws where that sum diverges. */
  star?(a: K): K;
}

/** A semiring with a closure (Li and Eisner, footnote 2). */
export interface ClosedSemiring<K> extends Semiring<K> {
  /** The closure a* = 1 ⊕ a ⊕ a⊗a ⊕ …, which throws where that sum diverges. */
  star(a: K): K;
}

export function checkSemiring<K>(semiring: Semiring<K>): void {
  const isObject = typeof semiring === "object" && semiring !== null;
  check(isObject, "a semiring, with zero, one, plus and times", semiring);
  for (const name of ["zero", "one"] as const) {
    check(semiring[name] !== undefined, `the semiring's ${name}`, semiring[name]);
  }
  for (const name of ["plus", "times"] as const) {
    check(typeof semiring[name] === "function", `the semiring's ${name}(a, b)`, semiring[name]);
  }
}

/**
 * Catches common mistakes: a missing `return` or `await`, NaN, or a number in place of an object.
 */
export function checkValue<K>({ one }: Semiring<K>, value: K, name: string): void {
  const isRich = typeof one === "object" || typeof one === "bigint";
  const isSlip = typeof value === "number"
    ? isRich || Number.isNaN(value)
    : value === undefined || value instanceof Promise;
  if (isSlip) check(false, `${name} to be a value of the semiring`, value);
}
