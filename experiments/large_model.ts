// The last row of Table 5: a second stage that reranks the baseline's forests (section 7.4.3).
import type { Forest } from "../lib/forest/forest.ts";
import { BASELINE, frequentNgrams } from "../lib/forest/ngram_features.ts";
import { scaleWeights, type Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import { penalised } from "../lib/objective/l2.ts";
import type { DataSource } from "../lib/objective/objective.ts";
import { risk } from "../lib/objective/risk.ts";
import { translate } from "../lib/select/translate.ts";
import { descend } from "../lib/tune/optimize.ts";
import { foldedForests, FOLDS, trainingSample } from "./folds.ts";
import { toSecondStage } from "./second_stage.ts";
import { AS_TOKENISED, type Translations, withTask, type Workbench } from "./workbench.ts";

const MOST_FEATURES = 21_000;
/** The strengths of L2 to choose from. Each fit starts from the one before. */
const STRENGTHS = [300, 100, 30, 10, 3, 1];
const STEPS = 20;
const DEV_FOLDS = 5;
const LEAST_POSTERIOR = 1e-4;
const MEMORY_BUDGET = 2 ** 31;
const START: Weights = { [BASELINE]: 1 };

interface Fit {
  readonly strength: number;
  readonly weights: Weights;
  /** The risk with its penalty. */
  readonly objective: number;
  /** The same, at the baseline alone. */
  readonly firstObjective: number;
}

interface Choice {
  readonly fit: Fit;
  readonly ngrams: readonly string[];
  /** How it was trained. */
  readonly account: string;
}

export interface LargeModel extends Omit<Fit, "strength"> {
  readonly baselineWeights: Weights;
  readonly translations: Translations;
  readonly note: string;
}

/** Trains by minimum risk under each strength of L2 in turn. */
async function fitAll(bench: Workbench, data: DataSource): Promise<Fit[]> {
  const options = withTask(bench.options, "Large model");
  const { memoryBudget = MEMORY_BUDGET } = options;
  const objective = risk({ precisions: await bench.precisions() });
  const { goal } = objective;
  using bound = await objective.bind(data, { ...options, memoryBudget });
  const fits: Fit[] = [];
  for (const strength of STRENGTHS) {
    const { weights, trace } = await descend(penalised(bound, { goal, strength, centre: START }), {
      ...withTask(options, `L2 of ${strength}`),
      ...{ goal, maxSteps: STEPS, start: { weights: fits.at(-1)?.weights ?? START, scale: 1 } },
    });
    const firstObjective = fits[0]?.firstObjective ?? trace[0];
    fits.push({ strength, weights, objective: trace.at(-1)!, firstObjective });
  }
  return fits;
}

/** Which of several translations of dev is best. A tie goes to the first, and so the strongest L2. */
function bestOnDev(bench: Workbench, candidates: readonly (readonly string[])[]): [number, number] {
  const { references } = bench.corpus.dev;
  const scores = candidates.map((lines) => corpusBleu(lines, references, AS_TOKENISED).score);
  return [scores.indexOf(Math.max(...scores)), Math.max(...scores)];
}

async function trainOnBitext(bench: Workbench, baseline: Weights, dev: Forest[]): Promise<Choice> {
  const train = bench.corpus.train!;
  const ngrams = frequentNgrams(train.target, MOST_FEATURES);
  const data = foldedForests(bench, { baseline, ngrams, posterior: LEAST_POSTERIOR });
  const fits = await fitAll(bench, data);
  const forests = await toSecondStage(dev, { baseline, ngrams }, bench.options);
  const candidates = await Promise.all(fits.map(({ weights }) => translate(forests, { weights })));
  const fit = fits[bestOnDev(bench, candidates)[0]];
  const account = `is trained on forests of ${trainingSample(train).length} of the ` +
    `${train.source.length} training sentences, built in ${FOLDS} folds; ` +
    `its L2 strength (${fit.strength}) is chosen on dev`;
  return { fit, ngrams, account };
}

async function trainOnDev(bench: Workbench, baseline: Weights, dev: Forest[]): Promise<Choice> {
  const { references } = bench.corpus.dev;

  async function fitWithout(
    fold: number,
  ): Promise<{ fits: Fit[]; ngrams: string[]; all: Forest[] }> {
    const kept = <T>(items: readonly T[]): T[] => items.filter((_, i) => i % DEV_FOLDS !== fold);
    const ngrams = frequentNgrams(kept(references).flat(), MOST_FEATURES);
    const all = await toSecondStage(dev, { baseline, ngrams }, bench.options);
    const fits = await fitAll(bench, { forests: kept(all), references: kept(references) });
    return { fits, ngrams, all };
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
  const [choice, bleu] = bestOnDev(bench, heldOut);
  const { fits, ngrams } = await fitWithout(-1);
  const account =
    "is trained on dev, since this corpus has no training text, so its dev BLEU is a " +
    `training score; its L2 strength (${STRENGTHS[choice]}) is chosen by ${DEV_FOLDS}-fold ` +
    `cross-validation, at a held-out BLEU of ${bleu.toFixed(2)}`;
  return { fit: fits[choice], ngrams, account };
}

export function trainLargeModel(bench: Workbench, tuned: Weights): Promise<LargeModel> {
  // Annealing leaves a distribution too sharp to have a gradient, so the largest weight becomes 1.
  const largest = Math.max(...bench.system.features.map((name) => Math.abs(tuned[name])));
  const baseline = scaleWeights(tuned, 1 / (largest || 1));
  return bench.remember(["large model", baseline], async () => {
    const dev = await bench.forests("dev", baseline);
    const train = bench.corpus.train ? trainOnBitext : trainOnDev;
    const { fit: { weights, objective, firstObjective }, ngrams, account } = await train(
      bench,
      baseline,
      dev,
    );
    const rerank = async (forests: Forest[]): Promise<string[]> =>
      translate(await toSecondStage(forests, { baseline, ngrams }, bench.options), { weights });
    return {
      ...{ weights, objective, firstObjective, baselineWeights: baseline },
      translations: {
        dev: await rerank(dev),
        test: await rerank(await bench.forests("test", baseline)),
      },
      note: `The large model has ${ngrams.length} n-gram features, of which its forests hold ` +
        `${Object.keys(weights).length - 1}. It ${account}.`,
    };
  });
}
