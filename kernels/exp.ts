import { Doubles, pair } from "./arrays";

const STEPS = 256;
/** Adding this leaves a small number's nearest integer in the low bits. */
const ROUNDER = 6755399441055744.0;
/** ln 2 / STEPS in two parts. The first is short, so that its multiples are exact. */
const STEP_HIGH = 6.93147180369123816490e-1 / STEPS;
const STEP_LOW = 1.90821492927058770002e-10 / STEPS;
/** Below this a power would lose digits, and is taken to be 0. */
const LOWEST = -708.0;

/** 2 to the power of each fraction i / STEPS. */
const POWERS = changetype<Doubles>(memory.data(8 * STEPS, 16));
for (let i = 0; i < STEPS; i++) POWERS[i] = Math.exp(i * (Math.LN2 / STEPS));

/** V8 builds a constant vector afresh at each use, but keeps one that was read from memory. */
export function vectorOf(value: f64): v128 {
  const cell = memory.data(8);
  store<f64>(cell, value);
  return v128.load64_splat(cell);
}

/**
 * Sets `powers` to eˣ of each value x, two at a time, to within a few units in the last place.
 * Returns whether every |x| is below `limit`. A power is wrong above 709.
 */
export function exponentiate(values: Doubles, count: i32, powers: Doubles, limit: f64): bool {
  const perStep = vectorOf(STEPS / Math.LN2), rounder = vectorOf(ROUNDER);
  const stepHigh = vectorOf(STEP_HIGH), stepLow = vectorOf(STEP_LOW), lowest = vectorOf(LOWEST);
  const half = vectorOf(1.0 / 2), third = vectorOf(1.0 / 6), fourth = vectorOf(1.0 / 24);
  values[count] = 0;
  const limits = f64x2.splat(limit);
  let isWithin = i32x4.splat(-1);
  for (let i = 0; i < count; i += 2) {
    const x = values.two(i);
    isWithin = v128.and(isWithin, f64x2.lt(f64x2.abs(x), limits));
    const bits = f64x2.add(f64x2.mul(x, perStep), rounder);
    const steps = f64x2.sub(bits, rounder);
    const r = f64x2.sub(f64x2.sub(x, f64x2.mul(steps, stepHigh)), f64x2.mul(steps, stepLow));
    // eʳ − 1, by its Taylor series.
    let series = f64x2.add(f64x2.mul(r, fourth), third);
    series = f64x2.add(f64x2.mul(r, series), half);
    series = f64x2.add(f64x2.mul(f64x2.mul(r, r), series), r);
    const fraction = pair(
      POWERS[i32x4.extract_lane(bits, 0) & (STEPS - 1)],
      POWERS[i32x4.extract_lane(bits, 2) & (STEPS - 1)],
    );
    // The whole power of 2 goes straight into the exponent's bits.
    const whole = i64x2.shl(i64x2.shr_u(bits, 8), 52);
    const power = i64x2.add(f64x2.add(fraction, f64x2.mul(fraction, series)), whole);
    powers.setTwo(i, v128.and(power, f64x2.ge(x, lowest)));
  }
  return i64x2.all_true(isWithin);
}
