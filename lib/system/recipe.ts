// From a corpus to a system. Both recipes start with the same models, the same search and MERT.
import { check, checkChoice, checkInteger, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions, type Names, pick } from "../base/options.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { checkTemplates } from "../feature/template.ts";
import { checkReferences } from "../metric/bleu.ts";
import { checkObjective } from "../objective/objective.ts";
import { learnTextStyle } from "../text/detokenize.ts";
import { baselineOf, SEARCH } from "./baseline.ts";
import { type Recipe, type SystemParts, TranslationSystem } from "./system.ts";
import { TEMPLATE_OPTIONS, type TemplateOptions, trainTemplates } from "./template_recipe.ts";
import { CACHE_OPTIONS, type CacheOptions } from "./training_text.ts";

/** Options of `trainSystem`. */
export interface SystemOptions extends CacheOptions, TemplateOptions {
  /** The default is "templates". */
  readonly recipe?: Recipe;
  /** For MERT's restarts and the order of the minibatches. The default is 1. */
  readonly seed?: number;
  /** The order of the language model. The default is 4. */
  readonly order?: number;
}

export const RECIPES: readonly Recipe[] = ["templates", "mert"];

const SYSTEM_OPTIONS: Names<SystemOptions> = {
  ...CACHE_OPTIONS,
  ...TEMPLATE_OPTIONS,
  recipe: true,
  seed: true,
  order: true,
};

function checkCorpus(corpus: TrainingCorpus): void {
  check(corpus?.dev instanceof Object, "a corpus, such as loadCorpus gives", corpus);
  checkStrings(corpus.dev.sources, "the dev set's sources");
  checkReferences(corpus.dev.references, corpus.dev.sources.length);
  if (corpus.train !== undefined) return;
  throw new InputError(
    `expected a training bitext, found a ready-made model in ${corpus.name}; tune that instead`,
  );
}

function checkSettings(options: SystemOptions): void {
  const { recipe = "templates", seed = 1, order = 4, templates = [], objective = "cobleu" } =
    options;
  checkChoice(recipe, "recipe", RECIPES);
  checkInteger(seed, "seed", 0);
  checkInteger(order, "order", 1);
  checkTemplates(templates);
  if (typeof objective === "object") checkObjective(objective);
  else checkChoice(objective, "objective", ["cobleu", "risk"]);
  checkInteger(options.epochs ?? 1, "epochs", 1);
  if (options.maxSentences !== Infinity) checkInteger(options.maxSentences ?? 1, "maxSentences", 1);
  const [unused] = recipe === "mert" ? Object.keys(pick(options, TEMPLATE_OPTIONS)) : [];
  if (unused === undefined) return;
  throw new InputError(`expected no ${unused} with the recipe "mert", which learns no templates`);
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
  checkOptions("trainSystem", options, SYSTEM_OPTIONS);
  checkCorpus(corpus);
  checkSettings(options);
  const { recipe = "templates", seed = 1, order = 4 } = options;
  const baseline = await baselineOf(corpus, order, pick(options, CACHE_OPTIONS));
  const mert = await baseline.mert(seed);
  const parts: SystemParts = {
    sourcePreparation: corpus.preparation?.source ?? "none",
    style: corpus.rawTarget && learnTextStyle(corpus.rawTarget.train),
    text: baseline.text,
    languageModel: baseline.languageModel,
    search: SEARCH,
    weights: mert.weights,
    decision: { rule: "viterbi" },
    heaviestFeatures: [],
    report: { recipe, seed, mertDevBleu: mert.bleu },
  };
  if (recipe === "mert") return new TranslationSystem(parts);
  const { learntFrom, heldOut, ...learnt } = await trainTemplates(
    baseline,
    seed,
    pick(options, TEMPLATE_OPTIONS),
  );
  return new TranslationSystem({
    ...parts,
    ...learnt,
    report: { ...parts.report, learntFrom, heldOut },
  });
}
