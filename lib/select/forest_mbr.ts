// Minimum Bayes risk on a whole forest under linear BLEU (Tromble et al. 2008).
import type { Forest } from "../forest/forest.ts";
import type { Weights } from "../forest/weights.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { type LinearBleuOptions, matchGains } from "../metric/linear_bleu.ts";
import { NgramIndex } from "../text/ngram_index.ts";
import { NgramPosterior } from "./ngram_posterior.ts";

/**
 * The choice at any scale. Each word costs 1, and each occurrence of an n-gram w gains θₙ ×
 * min(1, E[count of w]). That is P(w occurs) if no derivation has w twice, and otherwise above it.
 */
export function forestMbr(
  forest: Forest,
  weights: Weights,
  options: LinearBleuOptions & { readonly maxEdges?: number },
): (scale: number) => string {
  const gains = matchGains(options);
  const index = new NgramIndex();
  const table = { order: BLEU_ORDER, index, extend: true, maxEdges: options.maxEdges };
  const posterior = new NgramPosterior(forest, weights, table);
  return (scale) => {
    const slots = posterior.expectedCounts(scale).fill(0, 0, BLEU_ORDER);
    slots[0] = -1;
    for (let id = 0; id < index.size; id++) {
      slots[BLEU_ORDER + id] = gains[index.orders.data[id] - 1] *
        Math.min(1, slots[BLEU_ORDER + id]);
    }
    return posterior.best(slots, 0);
  };
}
