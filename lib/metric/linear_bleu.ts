import { check } from "../base/check.ts";
import type { Forest } from "../forest/forest.ts";
import { scoreRows } from "../forest/scores.ts";
import { BLEU_ORDER } from "./bleu.ts";
import { matchReferences } from "./reference_ngrams.ts";

/** The constants of linear BLEU (Tromble et al. 2008): θ₀ = −1, and θₙ = 1 / (4 pₙ). */
export interface LinearBleuOptions {
  /**
   * p₁ to p₄, each above 0 and at most 1: a typical system's n-gram precisions. The default is
   * Joshua's 0.85 × 0.7ⁿ⁻¹.
   */
  readonly precisions?: readonly number[];
}

/** θ₁ to θ₄. */
export function matchGains({ precisions }: LinearBleuOptions): number[] {
  const chosen = precisions ?? Array.from({ length: BLEU_ORDER }, (_, n) => 0.85 * 0.7 ** n);
  const fits = Array.isArray(chosen) && chosen.length === BLEU_ORDER &&
    chosen.every((precision) => precision > 0 && precision <= 1);
  check(fits, "four precisions, each above 0 and at most 1", chosen);
  return chosen.map((precision) => 1 / (BLEU_ORDER * precision));
}

export interface LossSettings {
  readonly gains: readonly number[];
  readonly maxEdges?: number;
}

/** Li and Eisner's equation 8 on each edge, of a forest that is split first if it must be. */
export function linearBleuLoss(
  given: Forest,
  references: readonly string[],
  { gains, maxEdges }: LossSettings,
): { forest: Forest; loss: Float64Array } {
  const { forest, rows, index } = matchReferences(given, references, {
    order: BLEU_ORDER,
    maxEdges,
  });
  const slotLoss = new Float64Array(BLEU_ORDER + index.size);
  slotLoss[0] = 1;
  index.orders.view().forEach((order, id) => slotLoss[BLEU_ORDER + id] = -gains[order - 1]);
  const loss = new Float64Array(forest.edgeCount);
  scoreRows(rows, slotLoss, loss);
  return { forest, loss };
}
