// A minibatch is too small for corpus BLEU, so its derivative is taken at running counts.
import { atLeast } from "../base/vector.ts";
import { scoreRows, sumRows } from "../forest/scores.ts";
import { outsidePass } from "../inference/passes.ts";
import { BLEU_ORDER, closestLength } from "../metric/bleu.ts";
import type { Counted } from "./count_job.ts";
import { covariancesWith, type EdgeSlopes } from "./online_term.ts";

/** Whose gradient to climb: Pauls et al.'s, which clips expected counts, or Li and Eisner's. */
export type SparseObjective = "cobleu" | "risk";

/** The counts remember about this many sentences. */
const MEMORY = 1280;
/** They start as those of a middling system on a few sentences. */
const FIRST_WORDS = 200;
/** A word's bonus is proportional to the shortfall in length, plus the shortfall's integral. */
const PROPORTIONAL_GAIN = 10;
const INTEGRAL_GAIN = 0.003;

/** Plain data, so that a run can resume from it. */
export interface RunningCounts {
  /** Cₙ clipped, and Cₙ. */
  readonly matches: number[];
  readonly totals: number[];
  referenceLength: number;
  wordBonus: number;
}

export function startingCounts(): RunningCounts {
  return {
    matches: Array.from({ length: BLEU_ORDER }, (_, n) => FIRST_WORDS * 0.6 ** (n + 1)),
    totals: Array(BLEU_ORDER).fill(FIRST_WORDS),
    referenceLength: FIRST_WORDS,
    wordBonus: 1,
  };
}

function shortfall({ totals, referenceLength }: RunningCounts): number {
  return 1 - totals[0] / referenceLength;
}

/** Takes in one sentence's expected counts, which are in the slots of its n-gram rows. */
function observe(running: RunningCounts, sentence: Counted, counts: Float64Array): void {
  const { orders, limits, referenceLengths } = sentence;
  const { matches, totals } = running;
  const decay = 1 - 1 / MEMORY;
  for (let n = 0; n < BLEU_ORDER; n++) {
    totals[n] = decay * totals[n] + counts[n];
    matches[n] *= decay;
  }
  for (let i = 0; i < orders.length; i++) {
    matches[orders[i] - 1] += Math.min(counts[BLEU_ORDER + i], limits[i]);
  }
  running.referenceLength = decay * running.referenceLength +
    closestLength(referenceLengths, counts[0]);
  running.wordBonus += INTEGRAL_GAIN * shortfall(running);
}

/**
 * Overwrites each expected count with the derivative in it of C₁ × log CoBLEU, which counts words.
 * The brevity penalty's switch would flip from batch to batch, so a bonus for each word stands in
 * its place, and is steered to keep the output as long as the references.
 */
function toSlopes(
  running: RunningCounts,
  { orders, limits }: Counted,
  counts: Float64Array,
  objective: SparseObjective,
): void {
  const { matches, totals } = running;
  // Each count has 1 added, since an order may have no match at all.
  const slopeIn = (count: number): number => totals[0] / (BLEU_ORDER * (count + 1));
  for (let n = 0; n < BLEU_ORDER; n++) counts[n] = -slopeIn(totals[n]);
  counts[0] += running.wordBonus + PROPORTIONAL_GAIN * shortfall(running);
  for (let i = 0; i < orders.length; i++) {
    const isClipped = objective === "cobleu" && counts[BLEU_ORDER + i] > limits[i];
    counts[BLEU_ORDER + i] = isClipped ? 0 : slopeIn(matches[orders[i] - 1]);
  }
}

/** The slopes of an objective to maximise, which also keep `running` up to date. */
export function runningSlopes(running: RunningCounts, objective: SparseObjective): EdgeSlopes {
  let counts: Float64Array = new Float64Array(0);
  return ({ forest, counted, work }) => {
    const { ngrams, slotCount } = counted;
    counts = atLeast(counts, slotCount!);
    outsidePass(forest.arrays, work);
    sumRows(ngrams!, work.edgePosterior, counts.fill(0, 0, slotCount));
    observe(running, counted, counts);
    toSlopes(running, counted, counts, objective);
    scoreRows(ngrams!, counts, work.edgeQuantity);
    return covariancesWith(forest, work, work.edgeQuantity);
  };
}

/** The running CoBLEU, from 0 to 100, without the brevity penalty. */
export function runningScore({ matches, totals }: RunningCounts): number {
  return 100 *
    matches.reduce((product, match, n) => product * match / totals[n], 1) ** (1 / BLEU_ORDER);
}
