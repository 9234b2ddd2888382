// The last row of Table 5: a second stage that reranks the baseline's forests (section 7.4.3).
import { frequentNgrams, NgramFeatures } from "../lib/feature/ngram_features.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { digest } from "../lib/io/digest.ts";
import { riskJob, shardedRisk } from "../lib/objective/sharded_risk.ts";
import { FOLDS, foldTask, planShards } from "./folds.ts";
import {
  bestOnDev,
  type Fit,
  fitAll,
  type LargeModel,
  MEMORY_BUDGET,
  MOST_FEATURES,
  rerank,
} from "./large_fits.ts";
import { lengthKeepingPrecisions } from "./linear_bleu.ts";
import type { Experiment } from "./options.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";
import type { Translations } from "./result.ts";
import type { SecondStage } from "./second_stage.ts";

/** The size of the paper's training text. */
const TRAINING_SENTENCES = 40_000;
const LEAST_POSTERIOR = 1e-4;

export const constantsTask: SystemTask<Weights, number[]> = systemTask(
  import.meta.url,
  "constantsTask",
  (system, baseline) =>
    system.remember(["constants", baseline], () => lengthKeepingPrecisions(system, baseline)),
);

export const chooseFitTask: SystemTask<
  SecondStage & { readonly fits: readonly Fit[] },
  Fit & { readonly translations: Translations }
> = systemTask(
  import.meta.url,
  "chooseFitTask",
  (system, stage) =>
    system.rememberOnTest(["chosen fit", stage], async () => {
      const candidates = await rerank(system, "dev", stage);
      const [choice] = bestOnDev(system, candidates);
      const fit = stage.fits[choice];
      const [test] = await rerank(system, "test", { ...stage, fits: [fit] });
      return { ...fit, translations: { dev: candidates[choice], test } };
    }),
);

export async function largeOnBitext(
  system: PaperSystem,
  baseline: Weights,
  { options, executor }: Experiment,
): Promise<LargeModel> {
  const { corpus: { name }, run, spec: { corpus, popLimit, cache } } = system;
  const { trainingSentences = TRAINING_SENTENCES, memoryBudget = MEMORY_BUDGET } = options;
  const train = system.corpus.train!;
  const ngrams = frequentNgrams(train.target, MOST_FEATURES);
  const featureNames = new NgramFeatures(ngrams).names;
  const stage = { baseline, ngrams, posterior: LEAST_POSTERIOR };
  const inputs = planShards(train, trainingSentences);
  const [precisions] = await system.each("Linear BLEU", constantsTask, [baseline]);
  const key = digest([stage, inputs, precisions]);
  const remember = (strength: number, make: () => Promise<Fit>): Promise<Fit> =>
    system.remember(["fit", key, strength], make);
  const fits = await system.remember(["fits", key], () =>
    executor.host(riskJob, {
      title: `${name}: Large model`,
      context: { featureNames, precisions, memoryBudget },
      task: foldTask,
      tasks: { title: `${name}: Folds`, context: { corpus, stage, popLimit, cache }, inputs },
    }, (ask) => fitAll(shardedRisk(featureNames, ask), { ...run, remember })));
  const [chosen] = await system.each("Reranking", chooseFitTask, [{ baseline, ngrams, fits }]);
  const { length } = train.source;
  return {
    ...chosen,
    ngramCount: ngrams.length,
    account: `is trained on forests of ${Math.min(length, trainingSentences)} of the ${length} ` +
      `training sentences, built in ${FOLDS} folds; ` +
      `its L2 strength (${chosen.strength}) is chosen on dev`,
  };
}
