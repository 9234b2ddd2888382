// From a corpus to a system. Both recipes start with the same models, the same search and MERT.
import { check, checkChoice, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions, type Names, pick } from "../base/options.ts";
import { titled, warn } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { checkTemplates } from "../feature/template.ts";
import { checkObjective, type Objective } from "../objective/objective.ts";
import type { ScaledRule } from "../select/translate.ts";
import { checkPatterns } from "../text/kept.ts";
import type { TestSet } from "../text/test_set.ts";
import { Baseline, EXTRACTION, SEARCH } from "./baseline.ts";
import { bestCandidates } from "./candidates.ts";
import { fitConfidence } from "./confidence.ts";
import { fitLength } from "./length.ts";
import { hasCharacterSource, inHashOrder, refuseLexiconOfWords } from "./lexicon_corpus.ts";
import { maskCorpus } from "./masked_corpus.ts";
import type { Recipe } from "./report.ts";
import { type SystemParts, TranslationSystem } from "./system.ts";
import { TEMPLATE_OPTIONS, type TemplateOptions, trainTemplates } from "./template_recipe.ts";
import { textFormsOf } from "./text_forms.ts";
import {
  CACHE_OPTIONS,
  type CacheOptions,
  checkBitext,
  checkTrainingCorpus,
} from "./training_text.ts";
import { compareRecipes, describeVerdict, halvesOf } from "./verdict.ts";

/** Options of `trainSystem`. */
export interface SystemOptions extends CacheOptions, TemplateOptions {
  /** By default both are trained and the better is kept, unless `templates` are given. */
  readonly recipe?: Recipe;
  /** For MERT's restarts and the order of the minibatches. The default is 1. */
  readonly seed?: number;
  /** The order of the language model. The default is 4, or 7 if the source is characters. */
  readonly order?: number;
  /** Patterns of text to keep unchanged, beside the built-in ones. The system remembers them. */
  readonly keep?: readonly RegExp[];
}

export const RECIPES: readonly Recipe[] = ["templates", "mert"];

const SYSTEM_OPTIONS: Names<SystemOptions> = {
  ...CACHE_OPTIONS,
  ...TEMPLATE_OPTIONS,
  recipe: true,
  seed: true,
  order: true,
  keep: true,
};

/** The folds are decoded under this seed's MERT weights, so that all seeds share them. */
const FOLD_SEED = 1;
/** Below this BLEU few words are right whole, so candidates are compared by their characters. */
const LOW_BLEU = 10;
const BY_CHARACTERS: ScaledRule = { rule: "kbest-mbr", utility: "chrf", k: 100, scale: 0.3 };

type Trained = Pick<
  SystemParts,
  "weights" | "decision" | "templates" | "heaviestFeatures" | "report"
>;

function checkCorpus(corpus: TrainingCorpus): void {
  checkTrainingCorpus(corpus);
  if (corpus.train === undefined) {
    throw new InputError(
      `expected a training bitext, found a ready-made model in ${corpus.name}; tune that instead`,
    );
  }
  checkBitext(corpus.train);
  refuseLexiconOfWords(corpus);
}

function checkOnForests(objective: Objective): void {
  checkObjective(objective);
  check(!objective.hasOwnData, "an objective on forests, such as risk()", objective.name);
}

function checkSettings(options: SystemOptions): void {
  const { recipe = "templates", seed = 1, order = 4, templates = [], objective = "cobleu" } =
    options;
  checkChoice(recipe, "recipe", RECIPES);
  checkInteger(seed, "seed", 0);
  checkInteger(order, "order", 1);
  checkTemplates(templates);
  checkPatterns(options.keep ?? []);
  if (typeof objective === "object") checkOnForests(objective);
  else checkChoice(objective, "objective", ["cobleu", "risk"]);
  checkInteger(options.epochs ?? 1, "epochs", 1);
  if (options.maxSentences !== Infinity) checkInteger(options.maxSentences ?? 1, "maxSentences", 1);
  const [unused] = recipe === "mert" ? Object.keys(pick(options, TEMPLATE_OPTIONS)) : [];
  if (unused === undefined) return;
  throw new InputError(`expected no ${unused} with the recipe "mert", which learns no templates`);
}

/** Learns the templates, and keeps them unless MERT does better and they were not asked for. */
async function betterOfBoth(
  baseline: Baseline,
  mert: Trained,
  options: SystemOptions & { readonly seed: number; readonly hasCharacters: boolean },
): Promise<Trained> {
  const { seed, hasCharacters } = options;
  const { fitting, judging } = halvesOf(baseline.dev);
  const start = (await baseline.mert(fitting, seed)).weights;
  const foldWeights = seed === FOLD_SEED
    ? start
    : (await baseline.mert(fitting, FOLD_SEED)).weights;
  baseline.releaseDecoder();
  const { learntFrom, ...learnt } = await trainTemplates(baseline, options, {
    mert: start,
    foldWeights,
  });
  const decoder = await baseline.decoder();
  const isLow = !hasCharacters && mert.report.mertDevBleu < LOW_BLEU;
  const decision = isLow ? BY_CHARACTERS : learnt.decision;
  const rival = { ...learnt, decision, decoder: decoder.withTemplates(learnt.templates) };
  async function setLength(sentences: TestSet): Promise<void> {
    // A lexicon is judged by whole entries, whose length follows from their letters.
    if (hasCharacters) return;
    rival.weights = await fitLength(
      { ...learnt, decoder: rival.decoder },
      sentences,
      titled(options, "Setting the length"),
    );
  }
  await setLength(fitting);
  const heldOut = await compareRecipes(
    { mert: { ...mert, decoder, weights: start }, templates: rival },
    judging,
    { ...titled(options, "Comparing the recipes"), metric: hasCharacters ? "ser" : "chrf" },
  );
  const report = { ...mert.report, learntFrom, heldOut };
  if (heldOut.verdict.better === "mert") {
    const isAskedFor = options.recipe !== undefined || options.templates !== undefined;
    const outcome = isAskedFor ? "the templates are kept, as asked" : "its system is kept";
    warn(
      options,
      `MERT does better on held-out text (${describeVerdict(heldOut.verdict)}); ${outcome}`,
    );
    if (!isAskedFor) return { ...mert, report };
  }
  await setLength(baseline.dev);
  return {
    ...learnt,
    decision,
    weights: rival.weights,
    report: { ...report, recipe: "templates" },
  };
}

/**
 * Trains a phrasal ITG system on a corpus's bitext, dev set and monolingual text. With a `cache`, a
 * run that was stopped resumes, and runs with other seeds or templates share the decoded folds.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const train = { source: ["un chat", "un", "chat"], target: ["a cat", "a", "cat"] };
 * const dev = { sources: ["un chat"], references: [["a cat"]] };
 * const corpus = { name: "pets", sourceLanguage: "fr", targetLanguage: "en", train, dev };
 * const system = await trainSystem(corpus, { recipe: "mert", threads: 1, onWarning() {} });
 * assert.deepEqual(await system.translate(["chat"]), ["cat"]);
 * ```
 */
export async function trainSystem(
  corpus: TrainingCorpus,
  options: SystemOptions = {},
): Promise<TranslationSystem> {
  needDeno("trainSystem");
  checkOptions("trainSystem", options, SYSTEM_OPTIONS);
  checkCorpus(corpus);
  checkSettings(options);
  await using cleanup = new AsyncDisposableStack();
  const hasCharacters = hasCharacterSource(corpus);
  const { recipe, seed = 1, order = hasCharacters ? 7 : 4, keep = [] } = options;
  // The folds' forests may not fit in memory, so they always go to a folder.
  const cache = options.cache ?? (recipe === "mert" ? undefined : cleanup.adopt(
    await Deno.makeTempDir({ prefix: "coppice-" }),
    (path) => Deno.remove(path, { recursive: true }),
  ));
  const masked = maskCorpus(corpus, keep);
  const baseline = await Baseline.of(
    masked ?? (hasCharacters ? inHashOrder(corpus) : corpus),
    order,
    { ...pick(options, CACHE_OPTIONS), cache },
  );
  const { weights, bleu } = await baseline.mert(baseline.dev, seed);
  const mert: Trained = {
    weights,
    decision: { rule: "viterbi" },
    heaviestFeatures: [],
    report: { recipe: "mert", seed, mertDevBleu: bleu },
  };
  const trained = recipe === "mert"
    ? mert
    : await betterOfBoth(baseline, mert, { ...options, seed, hasCharacters });
  const decoder = await baseline.decoder();
  const onDev = await bestCandidates(
    { ...trained, decoder: trained.templates ? decoder.withTemplates(trained.templates) : decoder },
    baseline.dev.sources,
    { ...titled(options, "Fitting confidences"), hasEvidence: true },
  );
  return new TranslationSystem({
    ...textFormsOf(corpus, { keep, hasMasks: masked !== undefined }),
    ...trained,
    text: baseline.text,
    languageModel: decoder.parts.settings.languageModel,
    extraction: EXTRACTION,
    search: SEARCH,
    confidence: await fitConfidence(onDev, baseline.dev.references),
  });
}
