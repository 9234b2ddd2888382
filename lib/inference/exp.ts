const STEPS = 256;
/** Below this, e to the power of anything is 0 in double precision. */
const LOWEST = -746;
const WHOLE = Float64Array.from({ length: 1 - LOWEST }, (_, n) => Math.exp(-n));
const FRACTION = Float64Array.from({ length: STEPS }, (_, n) => Math.exp(-n / STEPS));

/**
 * eˣ for x ≤ 0, to within a few units in the last place. Unlike `Math.exp` it is inlined: two table
 * entries, and a Taylor series for the remainder, which is under 1/256.
 */
export function expOfNonPositive(x: number): number {
  const bounded = x > LOWEST ? x : LOWEST;
  const steps = -STEPS * bounded | 0;
  const r = bounded + steps * (1 / STEPS);
  const square = r * r;
  const series = 1 + r + square * (1 / 2 + r * (1 / 6) + square * (1 / 24 + r * (1 / 120)));
  return WHOLE[steps >> 8] * FRACTION[steps & (STEPS - 1)] * series;
}
