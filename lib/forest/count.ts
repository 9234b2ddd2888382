import { InputError } from "../base/errors.ts";
import type { Semiring } from "../semiring/semiring.ts";
import type { Forest } from "./forest.ts";
import { inside } from "./inside_outside.ts";

/** `digits` × 10^`zeros`. A bigint could outgrow memory, and a logarithm would lose digits. */
interface Count {
  readonly digits: number;
  readonly zeros: number;
}

function carried(digits: number, zeros: number): Count {
  return digits < 1e100 ? { digits, zeros } : { digits: digits / 1e100, zeros: zeros + 100 };
}

const counts: Semiring<Count> = {
  zero: { digits: 0, zeros: 0 },
  one: { digits: 1, zeros: 0 },
  plus(a, b) {
    const zeros = Math.max(a.zeros, b.zeros);
    return carried(a.digits * 10 ** (a.zeros - zeros) + b.digits * 10 ** (b.zeros - zeros), zeros);
  },
  times: (a, b) => carried(a.digits * b.digits, a.zeros + b.zeros),
};

/** How many derivations there are, as a JSON number: exact below 2⁵³, and to 9 digits above. */
export function describeDerivationCount(forest: Forest): string {
  const { digits, zeros } = inside(forest, { semiring: counts, weight: () => counts.one }).at(-1)!;
  if (!Number.isFinite(zeros)) throw new InputError("the derivations are too many to count");
  if (zeros === 0 && Number.isSafeInteger(digits)) return String(digits);
  const [mantissa, exponent] = digits.toExponential(8).split("e");
  return `${mantissa}e+${BigInt(zeros) + BigInt(exponent)}`;
}
