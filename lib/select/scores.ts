/** The index of the highest score, and the first on a tie. */
export function highest(scores: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < scores.length; i++) if (scores[i] > scores[best]) best = i;
  return best;
}

/** Probabilities in proportion to exp(`scale` × score). Some score must be finite. */
export function softmax(scores: ArrayLike<number>, scale = 1): Float64Array {
  const top = scores[highest(scores)];
  const weights = new Float64Array(scores.length);
  let sum = 0;
  for (let i = 0; i < scores.length; i++) sum += weights[i] = Math.exp(scale * (scores[i] - top));
  return weights.map((weight) => weight / sum);
}
