// The two terms of the logarithm of BLEU, on expected counts. Each sets its own derivatives.
import { BLEU_ORDER, closestLength } from "../metric/bleu.ts";
import type { CorpusVector, ExpectedCounts, SentenceVector } from "./expected_counts.ts";

/** A smaller count is taken to be this, so that an order with no match leaves the rest to train. */
export const LEAST_COUNT = 1e-12;
/** The brevity penalty's corner is rounded over about this fraction of the length. */
const CORNER = 0.005;

type Sums = Pick<ExpectedCounts, "matches" | "totals">;

export function logPrecision({ matches, totals }: Sums, gradient: Sums): number {
  let value = 0;
  for (let n = 0; n < BLEU_ORDER; n++) {
    const precision = Math.max(matches[n], LEAST_COUNT) / Math.max(totals[n], LEAST_COUNT);
    value += Math.log(precision) / BLEU_ORDER;
    if (matches[n] > LEAST_COUNT) gradient.matches[n] += 1 / (BLEU_ORDER * matches[n]);
    if (totals[n] > LEAST_COUNT) gradient.totals[n] -= 1 / (BLEU_ORDER * totals[n]);
  }
  return value;
}

/**
 * The closest reference length, without its jumps, at which line searches stall: a mean weighted by
 * exp(−distance²). Its derivative in the length is twice the variance under those weights.
 */
export function nearLength(
  lengths: readonly number[],
  length: number,
): { mean: number; slope: number } {
  const least = (closestLength(lengths, length) - length) ** 2;
  let [mass, sum, squares] = [0, 0, 0];
  for (const other of lengths) {
    const weight = Math.exp(least - (other - length) ** 2);
    mass += weight;
    sum += weight * other;
    squares += weight * other ** 2;
  }
  return { mean: sum / mass, slope: 2 * (squares / mass - (sum / mass) ** 2) };
}

/** min(0, 1 − R/C) without its corner, on which the best weights lie, and without R's jumps. */
export function smoothLogBrevity(
  { sentences, totals }: ExpectedCounts,
  gradient: CorpusVector<SentenceVector>,
): number {
  const near = sentences.map((own) => nearLength(own.referenceLengths, own.totals[0]));
  const referenceLength = near.reduce((sum, { mean }) => sum + mean, 0);
  const length = Math.max(totals[0], LEAST_COUNT);
  const shortfall = (referenceLength / length - 1) / CORNER;
  const slope = 1 / (1 + Math.exp(-shortfall)) / length;
  gradient.totals[0] += slope * referenceLength / length;
  near.forEach((own, sentence) => gradient.sentences[sentence].totals[0] -= slope * own.slope);
  return -CORNER * (Math.max(shortfall, 0) + Math.log1p(Math.exp(-Math.abs(shortfall))));
}
