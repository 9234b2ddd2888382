// What one forest adds to a sweep over the corpus.
import { atLeast, gather } from "../base/vector.ts";
import { unplannedCounts, unplannedGradient } from "../inference/logarithmic_passes.ts";
import { plannedCounts, plannedGradient } from "../inference/scaled_passes.ts";
import { type SumJob, sumJob } from "../parallel/sum.ts";
import type { Sentence } from "./sentence.ts";
import { readSpilled, type Spilled } from "./spill.ts";

export interface Sweep {
  /** "counts" fills the slots and sums the entropy term. "gradient" sums E[r] and Cov(r, Φ). */
  readonly kind: "counts" | "gradient";
  /** γθ. */
  readonly weights: Float64Array;
  /** Each sentence's expected n-gram counts, or for a gradient the derivatives in them. */
  readonly slots: Float64Array;
  /** r includes this many times −log P(d). */
  readonly entropyFactor: number;
}

export type HeldSentence = Sentence | Spilled;

export function openSentence(held: HeldSentence): Sentence {
  return "path" in held ? readSpilled(held) : held;
}

/** Weights, then sums, in the order of one forest's own features. */
let local: Float64Array = new Float64Array(0);

function addSentence(sentence: Sentence, sweep: Sweep, sums: Float64Array): number {
  const { forest, featureMap, firstSlot, slotCount } = sentence;
  local = atLeast(local, featureMap.length);
  const values = {
    weights: gather(featureMap, sweep.weights, local.subarray(0, featureMap.length)),
    slots: sweep.slots.subarray(firstSlot, firstSlot + slotCount),
    entropyFactor: sweep.entropyFactor,
  };
  if (sweep.kind === "counts") {
    return "arrays" in forest ? unplannedCounts(forest, values) : plannedCounts(forest, values);
  }
  const mean = "arrays" in forest
    ? unplannedGradient(forest, values)
    : plannedGradient(forest, values);
  for (let id = 0; id < featureMap.length; id++) sums[featureMap[id]] += values.weights[id];
  return mean;
}

export const sweepJob: SumJob<null, HeldSentence, Sweep> = sumJob(
  { module: import.meta.url, name: "sweepJob" },
  () => (sweep) => (held, sums) => addSentence(openSentence(held), sweep, sums),
);
