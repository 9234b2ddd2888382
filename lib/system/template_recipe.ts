// The default recipe's second half: from MERT's weights to those of the templates' features.
import type { AlignedText } from "../align/aligned_text.ts";
import { InputError } from "../base/errors.ts";
import { type Names, pick } from "../base/options.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { INVERTED, STRAIGHT } from "../decoder/itg.ts";
import { LANGUAGE_MODEL } from "../decoder/rule_cache.ts";
import { TEMPLATES } from "../decoder/template_scorer.ts";
import { FEATURE_TEMPLATES } from "../feature/built_in.ts";
import { CHARACTER_TEMPLATES } from "../feature/character_templates.ts";
import { byNameIfBuiltIn, type FeatureSpace } from "../feature/model.ts";
import { heaviestFeatures } from "../feature/names.ts";
import type { FeatureTemplate } from "../feature/template.ts";
import { clusteringJob } from "../feature/word_classes.ts";
import { Forest } from "../forest/forest.ts";
import { scaleWeights, type Weights } from "../forest/weights.ts";
import { COUNT_FEATURES } from "../grammar/rule_batch.ts";
import { Cache } from "../io/cache.ts";
import type { Objective } from "../objective/objective.ts";
import type { SparseObjective } from "../objective/running_bleu.ts";
import { runJob } from "../parallel/pool.ts";
import type { ScaledRule } from "../select/translate.ts";
import { type Baseline, EXTRACTION } from "./baseline.ts";
import { CONSENSUS } from "./candidates.ts";
import { LANGUAGE_MODEL_WEIGHT } from "./confidence.ts";
import { planFolds } from "./fold_plan.ts";
import { learnOnFolds } from "./sparse_stage.ts";
import type { SystemParts } from "./system.ts";
import { TrainingForests } from "./training_forests.ts";
import type { CacheOptions } from "./training_text.ts";

/** Options of the default recipe. */
export interface TemplateOptions {
  /**
   * The default is `FEATURE_TEMPLATES`, or `CHARACTER_TEMPLATES` if the source is characters. With
   * one of your own, decoding uses a single thread.
   */
  readonly templates?: readonly FeatureTemplate[];
  /** What their weights are trained for: "cobleu", the default, "risk", or any objective. */
  readonly objective?: SparseObjective | Objective;
  /** Passes over the training pairs. The default is from 2 to 5, or up to 10 for characters. */
  readonly epochs?: number;
  /** The most pairs to learn from, or Infinity. The default is the shortest, up to 6 million words. */
  readonly maxSentences?: number;
}

export const TEMPLATE_OPTIONS: Names<TemplateOptions> = {
  templates: true,
  objective: true,
  epochs: true,
  maxSentences: true,
};

export type LearntTemplates =
  & Required<Pick<SystemParts, "weights" | "decision" | "templates" | "heaviestFeatures">>
  & { readonly learntFrom: number };

const MAX_WORDS = 60;
/** MERT all but forbids inversions. The templates can only learn which are good by seeing some. */
const INVERSION_COST_KEPT = 0.4;
/** A narrower beam hides the alternatives that the templates learn from, and a wider one adds little. */
const FOLD_DECODING = { kind: "itg", extraction: EXTRACTION, beam: 11 } as const;
const STEPS = { batchSize: 64, rate: 0.1, denseRate: 0.01 };
const CLUSTERING_PASSES = 6;

const FOR_WORDS = {
  templates: FEATURE_TEMPLATES,
  classes: 80,
  folds: 4,
  foldSearch: { popLimit: 24, maxSpan: 8 },
  /** What the dense weights are multiplied by before learning. */
  sharpness: 1,
  /** Consensus does better under a flatter distribution than the one that is trained. */
  decision: { ...CONSENSUS, scale: 0.6 } as ScaledRule,
  /** A small corpus gains from more passes, and a large one does not. */
  epochs: (sentences: number): number => Math.min(5, Math.max(2, Math.ceil(200_000 / sentences))),
};

const FOR_CHARACTERS: typeof FOR_WORDS = {
  templates: CHARACTER_TEMPLATES,
  /** Few enough that they tell little but vowels from consonants, and so the syllables' shapes. */
  classes: 3,
  folds: 10,
  foldSearch: { popLimit: 30, maxSpan: 8 },
  /** The templates outweigh the dense features here, and need room to do so. */
  sharpness: 0.5,
  decision: CONSENSUS,
  epochs: (entries) => Math.min(10, Math.max(3, Math.ceil(400_000 / entries))),
};

function startFrom(mert: Weights): Weights {
  const inverted = mert[STRAIGHT] + INVERSION_COST_KEPT * (mert[INVERTED] - mert[STRAIGHT]);
  const scale = LANGUAGE_MODEL_WEIGHT / (Math.abs(mert[LANGUAGE_MODEL]) || 1);
  return scaleWeights({ ...mert, [INVERTED]: inverted }, scale);
}

async function featureSpace(
  { source, target }: AlignedText,
  { templates, classes }: {
    readonly templates: readonly FeatureTemplate[];
    readonly classes: number;
  },
  options: CacheOptions,
): Promise<FeatureSpace> {
  const inputs = [source, target];
  const batch = {
    ...pick(options, RUN_OPTIONS),
    task: "Finding word classes",
    context: { classes, passes: CLUSTERING_PASSES },
    inputs,
  };
  const [sourceClasses, targetClasses] = await new Cache(options.cache, options)
    .get("word classes", [inputs, batch.context], () => runJob(clusteringJob, batch));
  // About 32 slots for each word of the text.
  const bits = Math.min(24, Math.ceil(Math.log2(source.tokens.length)) + 5);
  return { templates: templates.map(byNameIfBuiltIn), sourceClasses, targetClasses, bits };
}

/** Learns the templates' weights from the bitext. The folds are decoded under `foldWeights`. */
export async function trainTemplates(
  { text, monolingual, order, options }: Baseline,
  given: TemplateOptions & { readonly seed: number; readonly hasCharacters: boolean },
  { mert, foldWeights }: { readonly mert: Weights; readonly foldWeights: Weights },
): Promise<LearntTemplates> {
  const usual = given.hasCharacters ? FOR_CHARACTERS : FOR_WORDS;
  const {
    templates: chosen = usual.templates,
    objective = "cobleu",
    maxSentences,
    seed,
  } = given;
  const plan = planFolds(text, { folds: usual.folds, maxSentences, maxWords: MAX_WORDS });
  if (plan.shards.length === 0 || new Set(plan.foldOf).size < 2) {
    throw new InputError(
      `expected several training pairs of up to ${MAX_WORDS} words, found too few; ` +
        'the recipe "mert" needs no folds',
    );
  }
  const space = await featureSpace(text, { templates: chosen, classes: usual.classes }, options);
  const decoding = { ...FOLD_DECODING, search: usual.foldSearch, weights: startFrom(foldWeights) };
  const folds = new TrainingForests({ ...decoding, text, monolingual, order }, plan, options);
  await folds.fillCache();
  const start = {
    ...scaleWeights(startFrom(mert), usual.sharpness),
    ...Object.fromEntries(COUNT_FEATURES.map((name) => [name, 0])),
  };
  const tuned = Object.keys(start).filter((name) => name !== LANGUAGE_MODEL);
  const { epochs = usual.epochs(folds.size) } = given;
  const stage = { ...STEPS, space, start, tuned, objective, epochs, seed };
  const { dense, templates } = await learnOnFolds(folds, stage, options);
  const sample = (await folds.examples(plan.shards[0])).map(({ arrays }) => new Forest(arrays));
  return {
    weights: { ...dense, [TEMPLATES]: 1 },
    decision: usual.decision,
    templates,
    heaviestFeatures: heaviestFeatures(sample, templates),
    learntFrom: folds.size,
  };
}
