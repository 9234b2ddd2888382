// What `trainSystem` gives by default, beside its recipe "mert".
import { resolve } from "node:path";
import { titled } from "../lib/base/run.ts";
import type { Job } from "../lib/parallel/job.ts";
import type { Corpus } from "../lib/corpus/corpus.ts";
import { Table } from "../lib/display/table.ts";
import { trainSystem } from "../lib/system/recipe.ts";
import type { Recipe, TrainingReport } from "../lib/system/report.ts";
import { designOf, type Trial } from "./dev_sets.ts";
import { measured } from "./measures.ts";
import { type Experiment, repeatsOf } from "./options.ts";
import { portable, type PortableCorpus, restored } from "./portable_corpus.ts";
import { type Report, type Result, scored } from "./result.ts";
import { columnsOf, gain, legend, meanAndSpread } from "./summary.ts";

const SCHEMES: Readonly<Record<Recipe, string>> = {
  mert: "Recipe mert",
  templates: "Default recipe",
};

/** BLEU on the text that the recipe reports on: dev for MERT, and else held-out training pairs. */
function objectiveOf({ mertDevBleu, heldOut }: TrainingReport): number {
  return heldOut ? heldOut.mertBleu + heldOut.gain.difference : mertDevBleu;
}

/** Takes a seed and a dev set, and gives a result for each recipe. */
export const recipesTask: Job<
  { corpus: PortableCorpus; cache?: string },
  { seed: number; sets: Trial },
  Promise<Result[]>
> = {
  module: import.meta.url,
  name: "recipesTask",
  start: (context, options = {}) => ({ seed, sets }) =>
    Array.fromAsync(["mert", "templates"] as const, async (recipe) => {
      const [corpus, scheme] = [{ ...restored(context.corpus), ...sets }, SCHEMES[recipe]];
      const run = titled(options, `${corpus.name}: ${scheme}`);
      const system = await trainSystem(corpus, { ...run, cache: context.cache, recipe, seed });
      const translations = {
        dev: await system.translate(corpus.dev.sources, { ...run, tokenized: true }),
        test: await system.translate(corpus.test.sources, { ...run, tokenized: true }),
      };
      const [{ weights }, objective] = [system, objectiveOf(system.report)];
      const table = "recipes";
      return scored(corpus, { table, scheme, seed, objective, weights, translations, sets });
    }),
};

export async function recipes(corpus: Corpus, { options, executor }: Experiment): Promise<Report> {
  const design = designOf(corpus, "itg", options);
  const [first, ...others] = repeatsOf(options, true)
    .map(({ trial, seed }) => ({ seed, sets: design.trials[trial] }));
  const context = {
    corpus: await portable(design.corpus),
    cache: options.cache && resolve(options.cache),
  };
  const results: Result[] = [];
  // The other seeds wait, so as to find the models and the decoded folds in the cache.
  for (const inputs of others.length > 0 ? [[first], others] : [[first]]) {
    const runs = executor.run(recipesTask, {
      context,
      inputs,
      title: `${corpus.name}: Recipes`,
      keepsOutputs: options.cache !== undefined,
    });
    for await (const pair of runs) results.push(...pair);
  }
  const test = measured(design, results, { part: "test" });
  const table = new Table({
    title: `The recipes of coppice train on ${corpus.name}`,
    columns: columnsOf("Recipe", "dev", "test", "Gain over MERT", "Br."),
    rows: Object.values(SCHEMES).map((scheme) => {
      const own = results.filter((result) => result.scheme === scheme);
      return [
        scheme,
        meanAndSpread(own.map(({ dev }) => dev)),
        meanAndSpread(own.map(({ test }) => test)),
        gain(test, scheme, SCHEMES.mert),
        meanAndSpread(own.map(({ brevity }) => brevity), 3),
      ];
    }),
    notes: [
      "Both have the same language model and search. MERT is fitted to dev, which flatters it there.",
      legend(design, 1 + others.length),
    ],
  });
  return { tables: { [`recipes-${corpus.name}`]: table }, figures: {}, results };
}
