// The large model of a corpus with no training text. Dev is small, so this is one task.
import { frequentNgrams } from "../lib/feature/ngram_features.ts";
import type { Forest } from "../lib/forest/forest.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { risk } from "../lib/objective/risk.ts";
import { translate } from "../lib/select/translate.ts";
import {
  bestOnDev,
  type Fit,
  fitAll,
  type LargeModel,
  MEMORY_BUDGET,
  MOST_FEATURES,
  rerank,
  STRENGTHS,
} from "./large_fits.ts";
import { lengthKeepingPrecisions } from "./linear_bleu.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";
import { toSecondStage } from "./second_stage.ts";

const DEV_FOLDS = 5;

async function trainOnDev(system: PaperSystem, baseline: Weights): Promise<LargeModel> {
  const { corpus: { dev: { references } }, run } = system;
  const { memoryBudget = MEMORY_BUDGET } = system.spec;
  const objective = risk({ precisions: await lengthKeepingPrecisions(system, baseline) });
  const dev = await system.forests(system.corpus.dev, baseline);

  async function fitWithout(
    fold: number,
  ): Promise<{ fits: Fit[]; ngrams: string[]; all: Forest[] }> {
    const kept = <T>(items: readonly T[]): T[] => items.filter((_, i) => i % DEV_FOLDS !== fold);
    const ngrams = frequentNgrams(kept(references).flat(), MOST_FEATURES);
    const all = await toSecondStage(dev, { baseline, ngrams }, run);
    const data = { forests: kept(all), references: kept(references) };
    using bound = await objective.bind(data, { ...run, memoryBudget });
    return { fits: await fitAll(bound, run), ngrams, all };
  }

  const heldOut = STRENGTHS.map((): string[] => []);
  for (let fold = 0; fold < DEV_FOLDS; fold++) {
    const { fits, all } = await fitWithout(fold);
    const unseen = all.filter((_, i) => i % DEV_FOLDS === fold);
    for (const [choice, { weights }] of fits.entries()) {
      const lines = await translate(unseen, { weights });
      lines.forEach((line, i) => heldOut[choice][i * DEV_FOLDS + fold] = line);
    }
  }
  const [choice, bleu] = bestOnDev(system, heldOut);
  const { fits, ngrams, all } = await fitWithout(-1);
  const fit = fits[choice];
  const [test] = await rerank(system, "test", { baseline, ngrams, fits: [fit] });
  return {
    ...fit,
    ngramCount: ngrams.length,
    translations: { dev: await translate(all, { weights: fit.weights }), test },
    account: "is trained on dev, since this corpus has no training text, so its dev BLEU is a " +
      `training score; its L2 strength (${fit.strength}) is chosen by ${DEV_FOLDS}-fold ` +
      `cross-validation, at a held-out BLEU of ${bleu.toFixed(2)}`,
  };
}

export const largeOnDevTask: SystemTask<Weights, LargeModel> = systemTask(
  import.meta.url,
  "largeOnDevTask",
  (system, baseline) =>
    system.rememberOnTest(["large on dev", baseline], () => trainOnDev(system, baseline)),
);
