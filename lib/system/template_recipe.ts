// The default recipe's second half: from MERT's weights to those of the templates' features.
import type { AlignedText } from "../align/aligned_text.ts";
import { InputError } from "../base/errors.ts";
import { type Names, pick } from "../base/options.ts";
import { RUN_OPTIONS, titled } from "../base/run.ts";
import { Decoder } from "../decoder/decoder.ts";
import { INVERTED, STRAIGHT } from "../decoder/itg.ts";
import { LANGUAGE_MODEL } from "../decoder/rule_cache.ts";
import { TEMPLATES } from "../decoder/template_scorer.ts";
import { FEATURE_TEMPLATES } from "../feature/built_in.ts";
import { byNameIfBuiltIn, type FeatureSpace } from "../feature/model.ts";
import { heaviestFeatures } from "../feature/names.ts";
import type { FeatureTemplate } from "../feature/template.ts";
import { clusteringJob } from "../feature/word_classes.ts";
import { Forest } from "../forest/forest.ts";
import { scaleWeights, type Weights } from "../forest/weights.ts";
import { Cache } from "../io/cache.ts";
import { corpusBleu } from "../metric/bleu.ts";
import { bleuDifference } from "../metric/interval.ts";
import type { Objective } from "../objective/objective.ts";
import type { SparseObjective } from "../objective/running_bleu.ts";
import { runJob } from "../parallel/pool.ts";
import type { ScaledRule } from "../select/translate.ts";
import { type Baseline, SEARCH } from "./baseline.ts";
import { planFolds } from "./fold_plan.ts";
import { fitLength } from "./length.ts";
import { learnOnFolds } from "./sparse_stage.ts";
import { type HeldOutResult, type SystemParts, translateAll } from "./system.ts";
import { TrainingForests } from "./training_forests.ts";
import type { CacheOptions } from "./training_text.ts";

/** Options of the default recipe. */
export interface TemplateOptions {
  /** The default is `FEATURE_TEMPLATES`. With one of your own, decoding uses a single thread. */
  readonly templates?: readonly FeatureTemplate[];
  /** What their weights are trained for: "cobleu", the default, "risk", or any objective. */
  readonly objective?: SparseObjective | Objective;
  /** Passes over the training pairs. The default is from 2 to 5, by their number. */
  readonly epochs?: number;
  /** The most training pairs to learn the weights from, or Infinity. The default is 300,000. */
  readonly maxSentences?: number;
}

export const TEMPLATE_OPTIONS: Names<TemplateOptions> = {
  templates: true,
  objective: true,
  epochs: true,
  maxSentences: true,
};

/** The folds are decoded under this seed's MERT weights, so that all seeds share them. */
const FOLD_SEED = 1;
const FOLD_SEARCH = { popLimit: 30, maxSpan: 8 };
const LEAST_POSTERIOR = 1e-5;
const MAX_WORDS = 60;
/** MERT leaves the weights' norm arbitrary. This fixes it, and so how sharp the distribution is. */
const LANGUAGE_MODEL_WEIGHT = 2;
/** MERT all but forbids inversions. The templates can only learn which are good by seeing some. */
const INVERSION_COST_KEPT = 0.4;
const CLUSTERING = { classes: 80, passes: 6 };
const STEPS = { batchSize: 64, rate: 0.1, denseRate: 0.01 };
const DECISION: ScaledRule = { rule: "consensus", k: 100 };

function startFrom(mert: Weights): Weights {
  const inverted = mert[STRAIGHT] + INVERSION_COST_KEPT * (mert[INVERTED] - mert[STRAIGHT]);
  const scale = LANGUAGE_MODEL_WEIGHT / (Math.abs(mert[LANGUAGE_MODEL]) || 1);
  return scaleWeights({ ...mert, [INVERTED]: inverted }, scale);
}

/** A small corpus gains from more passes, and a large one does not. */
function usualEpochs(sentences: number): number {
  return Math.min(5, Math.max(2, Math.ceil(200_000 / sentences)));
}

async function featureSpace(
  { source, target }: AlignedText,
  templates: readonly FeatureTemplate[],
  options: CacheOptions,
): Promise<FeatureSpace> {
  const inputs = [source, target];
  const batch = {
    ...pick(options, RUN_OPTIONS),
    task: "Finding word classes",
    context: CLUSTERING,
    inputs,
  };
  const [sourceClasses, targetClasses] = await new Cache(options.cache, options)
    .get("word classes", [inputs, CLUSTERING], () => runJob(clusteringJob, batch));
  // About 32 slots for each word of the text.
  const bits = Math.min(24, Math.ceil(Math.log2(source.tokens.length)) + 5);
  return { templates: templates.map(byNameIfBuiltIn), sourceClasses, targetClasses, bits };
}

async function decodedFolds(baseline: Baseline, maxSentences: number): Promise<TrainingForests> {
  const { text, monolingual, order, options } = baseline;
  const plan = planFolds(text, { maxSentences, maxWords: MAX_WORDS });
  if (plan.shards.length === 0 || plan.heldOut.pairs.length === 0) {
    throw new InputError(
      `expected training pairs of up to ${MAX_WORDS} words in every fold, found too few; ` +
        'the recipe "mert" needs no folds',
    );
  }
  const weights = startFrom((await baseline.mert(FOLD_SEED)).weights);
  const setup = {
    kind: "itg" as const,
    text,
    monolingual,
    order,
    search: FOLD_SEARCH,
    weights,
    leastPosterior: LEAST_POSTERIOR,
  };
  const folds = new TrainingForests(setup, plan, options);
  let done = 0;
  for (const shard of plan.shards.keys()) {
    done += (await folds.examples(shard)).length;
    options.onProgress?.({ task: "Decoding the folds", done, total: folds.size });
  }
  return folds;
}

type Learnt = Required<
  Pick<SystemParts, "weights" | "decision" | "templates" | "heaviestFeatures">
>;

/** Dev flatters MERT, which was fitted to it, so the two are compared on training text. */
async function compareOnHeldOut(
  folds: TrainingForests,
  { mert, learnt }: { mert: Weights; learnt: Learnt },
  options: CacheOptions,
): Promise<HeldOutResult> {
  const running = titled(options, "Held-out text");
  const { fold, pairs } = folds.plan.heldOut;
  const sources = folds.sentences("source", pairs);
  const references = folds.sentences("target", pairs).map((line) => [line]);
  const { rules, settings } = await folds.modelWithout(fold);
  const decoder = new Decoder(rules, settings).withSearch(SEARCH);
  const { weights, decision, templates } = learnt;
  const before = await translateAll({ decoder, weights: mert, decision: {} }, sources, running);
  const after = await translateAll(
    { decoder: decoder.withTemplates(templates), weights, decision },
    sources,
    running,
  );
  const scoring = { tokenize: "none", onWarning: () => {} } as const;
  return {
    sentences: sources.length,
    mertBleu: corpusBleu(before, references, scoring).score,
    gain: bleuDifference([before], [after], { ...scoring, references }),
  };
}

export async function trainTemplates(
  baseline: Baseline,
  seed: number,
  {
    templates: given = FEATURE_TEMPLATES,
    objective = "cobleu",
    epochs,
    maxSentences = 300_000,
  }: TemplateOptions,
): Promise<Learnt & { learntFrom: number; heldOut: HeldOutResult }> {
  await using cleanup = new AsyncDisposableStack();
  // The folds' forests may not fit in memory, so they always go to a folder.
  const cache = baseline.options.cache ??
    cleanup.adopt(
      await Deno.makeTempDir({ prefix: "coppice-" }),
      (path) => Deno.remove(path, { recursive: true }),
    );
  const options = { ...baseline.options, cache };
  const { weights: mert } = await baseline.mert(seed);
  const space = await featureSpace(baseline.text, given, options);
  const folds = await decodedFolds({ ...baseline, options }, maxSentences);
  const tuned = Object.keys(mert).filter((name) => name !== LANGUAGE_MODEL);
  epochs ??= usualEpochs(folds.size);
  const stage = { ...STEPS, space, start: startFrom(mert), tuned, objective, epochs, seed };
  const { dense, templates } = await learnOnFolds(folds, stage, options);
  const decoder = baseline.decoder.withTemplates(templates);
  const translator = { decoder, weights: { ...dense, [TEMPLATES]: 1 }, decision: DECISION };
  const weights = await fitLength(translator, baseline.dev, titled(options, "Setting the length"));
  const sample = (await folds.examples(0)).map(({ arrays }) => new Forest(arrays));
  const learnt = {
    weights,
    decision: DECISION,
    templates,
    heaviestFeatures: heaviestFeatures(sample, templates),
  };
  const heldOut = await compareOnHeldOut(folds, { mert, learnt }, options);
  return { ...learnt, learntFrom: folds.size, heldOut };
}
