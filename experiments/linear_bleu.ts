import type { Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import { evaluate } from "../lib/objective/objective.ts";
import { risk } from "../lib/objective/risk.ts";
import { translate } from "../lib/select/translate.ts";
import type { PaperSystem } from "./paper_system.ts";
import { AS_TOKENISED } from "./result.ts";

/** Where BLEU itself would like longer output, the root is 0 or less, and a word is all but free. */
const LEAST_FACTOR = 0.05;

/**
 * Linear BLEU has no brevity penalty, so its constants decide the length. These are a system's
 * precisions on dev, times the one factor at which its risk has no slope in the word penalty.
 */
export async function lengthKeepingPrecisions(
  system: PaperSystem,
  weights: Weights,
): Promise<number[]> {
  const { dev } = system.corpus;
  const data = { forests: await system.forests(dev, weights), references: dev.references };
  const lines = await translate(data.forests, { weights });
  const { precisions } = corpusBleu(lines, dev.references, AS_TOKENISED);
  const times = (factor: number): number[] =>
    precisions.map((percent) => factor * Math.max(percent, 1) / 100);
  const slopeAt = async (factor: number): Promise<number> =>
    (await evaluate(risk({ precisions: times(factor) }), { ...system.run, ...data, weights }))
      .gradient.WordPenalty;
  // The slope is a − b / factor, so two values of it give its root.
  const [whole, half] = [await slopeAt(1), await slopeAt(1 / 2)];
  const root = (whole - half) / (2 * whole - half);
  return times(root < 1 ? Math.max(root, LEAST_FACTOR) : 1);
}
