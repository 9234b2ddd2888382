// A double has 16 digits, so adding a mask of −1e30, or an offset of 1e10, rounds away the
// differences that decide the probabilities. These functions take the large amounts out first.

/** Scores below this size are summed as they are, with errors near 1e-11. */
export const LARGE_SCORE = 2 ** 16;

/** Takes the largest score in a run from each of them, and returns it. A run of −∞ gives 0. */
export function subtractLargest(scores: Float64Array, start: number, end: number): number {
  let largest = -Infinity;
  for (let part = start; part < end; part++) if (scores[part] > largest) largest = scores[part];
  if (largest === -Infinity) return 0;
  for (let part = start; part < end; part++) scores[part] -= largest;
  return largest;
}
