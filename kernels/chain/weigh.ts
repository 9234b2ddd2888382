// The exponentials of centred scores. They take much of a chain's time, so this is leaner than
// ../exp.ts: no score is large, a larger table shortens the series, and the error of about |x|
// units in the last place is no more than the rounding of x itself causes.
import { Doubles } from "../arrays";
import { vectorOf } from "../exp";
import { addProduct } from "./rows";

const STEP_BITS = 11;
const STEPS = 1 << STEP_BITS;
const STEP = Math.LN2 / STEPS;
/** Adding this leaves a small number's nearest integer in the low bits. */
const ROUNDER = 6755399441055744.0;
/** Below this a power would lose digits, and is taken to be 0. */
const LOWEST = -708.0;

/** The bits of 2 to the power of i / STEPS, less what i itself adds to them below. */
const POWERS = memory.data(8 * STEPS, 16);
for (let i = 0; i < STEPS; i++) {
  store<i64>(POWERS + 8 * i, reinterpret<i64>(Math.exp(i * STEP)) - (i64(i) << 52 - STEP_BITS));
}

/** Sets `weights` to eˣ of each score x. If `count` is odd, it writes a 1 after them. */
export function weigh(scores: Doubles, count: i32, weights: Doubles): void {
  const perStep = vectorOf(1 / STEP), rounder = vectorOf(ROUNDER), lowest = vectorOf(LOWEST);
  const first = vectorOf(STEP), second = vectorOf(STEP * STEP / 2);
  const third = vectorOf(STEP * STEP * STEP / 6);
  const after = scores[count];
  scores[count] = 0;
  for (let i = 0; i < count; i += 2) {
    const x = scores.two(i), steps = f64x2.mul(x, perStep);
    const bits = f64x2.add(steps, rounder);
    const r = f64x2.sub(steps, f64x2.sub(bits, rounder));
    // The series of e to the power of r steps, less 1.
    const series = f64x2.mul(r, addProduct(first, r, addProduct(second, r, third)));
    const fractions = v128.load64_lane(
      (i32x4.extract_lane(bits, 2) & STEPS - 1) << 3,
      v128.load64_zero((i32x4.extract_lane(bits, 0) & STEPS - 1) << 3, POWERS),
      1,
      POWERS,
    );
    // The whole power of 2 goes straight into the exponent's bits.
    const whole = i64x2.shl(bits, 52 - STEP_BITS);
    const power = v128.and(i64x2.add(fractions, whole), f64x2.ge(x, lowest));
    weights.setTwo(i, addProduct(power, power, series));
  }
  if (scores != weights) scores[count] = after;
}
