import { check } from "../../base/check.ts";
import { pick, warnOfOptions } from "../../base/options.ts";
import type { Weights } from "../../forest/weights.ts";
import { type Bleu, corpusBleu } from "../../metric/bleu.ts";
import type { TrainingData } from "../../forest/training_data.ts";
import { BIND_OPTIONS, type BindOptions } from "../../objective/objective.ts";
import { risk } from "../../objective/risk.ts";
import { translate } from "../../select/translate.ts";
import { optimize } from "../../train/optimize.ts";

/** Options of `estimatePrecisions`. */
export interface PrecisionOptions extends BindOptions {
  /** Those of the starting system, which decoded the forests. */
  readonly weights: Weights;
  /** Those that will be tuned. The default is all. */
  readonly features?: readonly string[];
}

const FACTORS = [1, 0.9, 0.8, 0.7, 0.6, 0.5];
const STEPS = 15;
/** A corpus may be too small to have any match of some order. */
const LEAST_PERCENT = 1;

/**
 * Linear BLEU's constants for `risk`, from a dev set. They are the starting system's n-gram
 * precisions, but linear BLEU has no brevity penalty, and with those alone it may learn to drop
 * words. So they are lowered by tenths, which rewards matches more, until a short run of minimum
 * risk is no longer too short. Of the constants tried, those with the best BLEU are returned.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../../mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "a b c d x" }).build()];
 * const data = { forests, references: [["a b c d e"]] };
 * assert.equal((await estimatePrecisions(data, { weights: {} }))[0], 0.8);
 * ```
 */
export async function estimatePrecisions(
  data: Required<TrainingData>,
  options: PrecisionOptions,
): Promise<number[]> {
  warnOfOptions("estimatePrecisions", options, { ...BIND_OPTIONS, weights: true, features: true });
  check(Array.isArray(data?.forests), "{ forests, references }", data);
  const bleuUnder = async (weights: Weights): Promise<Bleu> =>
    corpusBleu(await translate(data.forests, { weights }), data.references, { tokenize: "none" });
  const start = await bleuUnder(options?.weights);
  // A forest leaves out a feature that is 0 on all its edges. One with a weight is no misspelling.
  const present = new Set(data.forests.flatMap((forest) => forest.featureNames));
  const features = options.features
    ?.filter((name) => present.has(name) || !Object.hasOwn(options.weights, name));
  const run = {
    ...pick(options, BIND_OPTIONS),
    weights: options.weights,
    data,
    features,
    maxSteps: STEPS,
  };
  let best = { precisions: start.precisions, score: -Infinity };
  for (const factor of FACTORS) {
    const precisions = start.precisions.map((percent) =>
      factor * Math.max(percent, LEAST_PERCENT) / 100
    );
    const { weights } = await optimize(risk({ precisions }), run);
    const { score, brevity } = await bleuUnder(weights);
    if (score > best.score) best = { precisions, score };
    if (brevity === 1) break;
  }
  return best.precisions;
}
