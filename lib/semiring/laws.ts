import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { warnOfOptions } from "../base/options.ts";
import { nearlyEqual } from "./nearly_equal.ts";
import { checkSemiring, type Semiring } from "./semiring.ts";

/** Options of `findBrokenLaws`. */
export interface LawOptions<K> {
  /** Typical and awkward values. Every triple of these, zero and one is tried. */
  readonly values: readonly K[];
  /** Whether ⊗ should commute too, as `outside` and expectations need. The default is false. */
  readonly commutative?: boolean;
  /** The default compares contents, and lets numbers differ by 1e-9 (relatively, above 1). */
  readonly equals?: (a: K, b: K) => boolean;
}

/** A law, and the first values found on which it fails. */
export interface BrokenLaw<K> {
  /** Its name, such as "plus is associative". */
  readonly law: string;
  /** The equation's a, b and c, as many as it has. */
  readonly values: readonly K[];
  /** The equation, the values and the two sides, in one line. */
  readonly message: string;
}

/** A name, an equation, and its two sides, or nothing where the law does not apply. */
type Law<K> = [string, string, (...values: K[]) => [K, K] | undefined];

function semiringLaws<K>(semiring: Semiring<K>, commutative: boolean): Law<K>[] {
  const { zero, one } = semiring;
  const plus = (a: K, b: K): K => semiring.plus(a, b);
  const times = (a: K, b: K): K => semiring.times(a, b);
  const laws: Law<K>[] = [
    ["zero is the identity of plus", "0 ⊕ a = a", (a) => [plus(zero, a), a]],
    ["plus is commutative", "a ⊕ b = b ⊕ a", (a, b) => [plus(a, b), plus(b, a)]],
    [
      "plus is associative",
      "(a ⊕ b) ⊕ c = a ⊕ (b ⊕ c)",
      (a, b, c) => [plus(plus(a, b), c), plus(a, plus(b, c))],
    ],
    ["one is the left identity of times", "1 ⊗ a = a", (a) => [times(one, a), a]],
    ["one is the right identity of times", "a ⊗ 1 = a", (a) => [times(a, one), a]],
    [
      "times is associative",
      "(a ⊗ b) ⊗ c = a ⊗ (b ⊗ c)",
      (a, b, c) => [times(times(a, b), c), times(a, times(b, c))],
    ],
    ["zero annihilates from the left", "0 ⊗ a = 0", (a) => [times(zero, a), zero]],
    ["zero annihilates from the right", "a ⊗ 0 = 0", (a) => [times(a, zero), zero]],
    [
      "times distributes from the left",
      "a ⊗ (b ⊕ c) = (a ⊗ b) ⊕ (a ⊗ c)",
      (a, b, c) => [times(a, plus(b, c)), plus(times(a, b), times(a, c))],
    ],
    [
      "times distributes from the right",
      "(a ⊕ b) ⊗ c = (a ⊗ c) ⊕ (b ⊗ c)",
      (a, b, c) => [times(plus(a, b), c), plus(times(a, c), times(b, c))],
    ],
    ["star unrolls on the left", "a* = 1 ⊕ (a ⊗ a*)", (a) => unroll(a, (star) => times(a, star))],
    ["star unrolls on the right", "a* = 1 ⊕ (a* ⊗ a)", (a) => unroll(a, (star) => times(star, a))],
  ];
  if (commutative) {
    laws.push(["times is commutative", "a ⊗ b = b ⊗ a", (a, b) => [times(a, b), times(b, a)]]);
  }
  return laws;

  function unroll(a: K, step: (star: K) => K): [K, K] | undefined {
    const star = closureIfAny(semiring, a);
    return star === undefined ? undefined : [star, plus(one, step(star))];
  }
}

function closureIfAny<K>(semiring: Semiring<K>, a: K): K | undefined {
  try {
    return semiring.star?.(a);
  } catch (error) {
    if (error instanceof InputError || error instanceof RangeError) return undefined;
    throw error;
  }
}

function* tuplesOf<K>(values: readonly K[], length: number): Generator<K[]> {
  if (length === 0) return yield [];
  for (const start of tuplesOf(values, length - 1)) {
    for (const value of values) yield [...start, value];
  }
}

/** Falls back to JSON in a browser, which has no `inspect`. */
function show(value: unknown): string {
  const inspect = globalThis.process?.getBuiltinModule?.("node:util").inspect;
  if (inspect) return inspect(value, { depth: null, breakLength: Infinity, compact: true });
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, item) => typeof item === "object" ? item : String(item));
}

/**
 * The semiring laws that fail on some of `values`, each with a counterexample. The laws of closure
 * are tried wherever there is a `star` that does not throw a `RangeError` or an `InputError`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const maxTimes = { zero: 0, one: 1, plus: Math.max, times: (a: number, b: number) => a * b };
 * assert.deepEqual(findBrokenLaws(maxTimes, { values: [0.5, 3] }), []);
 * const [broken] = findBrokenLaws(maxTimes, { values: [-2] });
 * assert.equal(
 *   broken.message,
 *   "zero is the identity of plus: 0 ⊕ a = a fails for a = -2, where the sides are 0 and -2",
 * );
 * ```
 */
export function findBrokenLaws<K>(semiring: Semiring<K>, options: LawOptions<K>): BrokenLaw<K>[] {
  warnOfOptions("findBrokenLaws", options, { values: true, commutative: true, equals: true });
  checkSemiring(semiring);
  const hasValues = Array.isArray(options?.values) && options.values.length > 0;
  check(hasValues, "{ values }, with some values to try the laws on", options);
  const { commutative = false, equals = nearlyEqual } = options;
  check(typeof equals === "function", "equals to be a function", equals);
  const samples = [...options.values, semiring.zero, semiring.one];

  return semiringLaws(semiring, commutative).flatMap(([law, equation, sidesAt]) => {
    for (const values of tuplesOf(samples, sidesAt.length)) {
      const sides = sidesAt(...values);
      if (sides === undefined || equals(...sides)) continue;
      const given = values.map((value, i) => `${"abc"[i]} = ${show(value)}`).join(", ");
      const found = sides.map(show).join(" and ");
      const message = `${law}: ${equation} fails for ${given}, where the sides are ${found}`;
      return [{ law, values, message }];
    }
    return [];
  });
}
