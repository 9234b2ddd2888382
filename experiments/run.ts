import { check, checkChoice, checkInteger, checkStrings } from "../lib/base/check.ts";
import { InputError, quote } from "../lib/base/errors.ts";
import { type Names, warnOfOptions } from "../lib/base/options.ts";
import { needDeno } from "../lib/base/runtime.ts";
import { executorFor } from "../lib/cluster/choose.ts";
import { CLUSTER_OPTIONS } from "../lib/cluster/executor.ts";
import type { Corpus } from "../lib/corpus/corpus.ts";
import { keepWorkers } from "../lib/parallel/pool.ts";
import { DECISION_RULES } from "../lib/select/translate.ts";
import { METHOD_NAMES } from "../lib/tune/methods.ts";
import { compare, type CompareOptions } from "./compare.ts";
import { checkHasBitext, suitsHiero } from "./models.ts";
import type { Experiment, ExperimentOptions } from "./options.ts";
import { recipes } from "./recipes.ts";
import { joinReports, type Report } from "./result.ts";
import { scaling } from "./scaling.ts";
import { table5 } from "./table_5.ts";
import { type PaulsTable, tables1And2 } from "./tables_1_and_2.ts";

/**
 * Tables 1 and 2 are Pauls et al.'s, and Table 5 is Li and Eisner's. "compare" sets tuners against
 * decision rules, and "recipes" sets the default recipe of `trainSystem` against MERT. "scaling"
 * plots test BLEU against the size of the dev set and the number of features.
 */
export type TableName = "1" | "2" | "5" | "compare" | "recipes" | "scaling";
const PAPERS_TABLES: readonly TableName[] = ["1", "2", "5"];
export const TABLE_NAMES: readonly TableName[] = [
  ...PAPERS_TABLES,
  "compare",
  "recipes",
  "scaling",
];

/** Options of `runExperiment`. */
export interface RunExperimentOptions extends ExperimentOptions, CompareOptions {
  /** The default is each of the papers' tables that the corpora allow. */
  readonly tables?: readonly TableName[];
  /** Hears of each corpus's part of the report as soon as it is ready. */
  readonly onReport?: (report: Report) => void;
}

function checkArguments(corpora: readonly Corpus[], options: RunExperimentOptions): void {
  check(Array.isArray(corpora) && corpora.length > 0, "an array of corpora", corpora);
  const names = new Set<string>();
  for (const corpus of corpora) {
    check(Array.isArray(corpus?.dev?.sources), "a corpus from loadCorpus", corpus);
    if (names.has(corpus.name)) {
      throw new InputError(
        `expected corpora with different names, found ${quote(corpus.name)} twice`,
      );
    }
    names.add(corpus.name);
  }
  const choices = { tables: TABLE_NAMES, methods: METHOD_NAMES, rules: DECISION_RULES };
  for (const name of ["tables", "methods", "rules"] as const) {
    checkStrings(options[name] ?? [], name);
    for (const item of options[name] ?? []) checkChoice(item, `each of the ${name}`, choices[name]);
  }
  for (const name of ["seeds", "devSets", "devSize", "testSentences"] as const) {
    checkInteger(options[name] ?? 1, name, 1);
  }
  const { seeds = 1, devSets, largeModel = true } = options;
  check(seeds === 1 || devSets === undefined, "several seeds or several dev sets, not both", seeds);
  check(typeof largeModel === "boolean", "largeModel as true or false", largeModel);
  const { trainingSentences = Infinity } = options;
  if (trainingSentences !== Infinity) checkInteger(trainingSentences, "trainingSentences", 1);
}

/** The work to do, checked before any of it starts. */
function plan(
  corpora: readonly Corpus[],
  experiment: Experiment<RunExperimentOptions>,
): (() => Promise<Report>)[] {
  const { options } = experiment;
  const wanted = TABLE_NAMES.filter((name) => (options.tables ?? PAPERS_TABLES).includes(name));
  const tables = wanted.filter((name): name is PaulsTable => name === "1" || name === "2");
  const wants5 = wanted.includes("5");
  // When both papers are asked for, each gets the corpora that suit it, if any do.
  const share = (suiting: readonly Corpus[]): readonly Corpus[] =>
    tables.length > 0 && wants5 && suiting.length > 0 ? suiting : corpora;
  const forPauls = tables.length === 0 ? [] : share(corpora.filter((corpus) => !suitsHiero(corpus)))
    .filter(({ train }) => train !== undefined || options.tables !== undefined);
  const forRecipes = wanted.includes("recipes") ? corpora : [];
  const forScaling = wanted.includes("scaling") ? corpora : [];
  for (const corpus of forScaling) checkHasBitext(corpus, "The scaling plots");
  for (const corpus of forPauls) checkHasBitext(corpus, "Tables 1 and 2");
  for (const corpus of forRecipes) checkHasBitext(corpus, "The recipes");
  return [
    ...forPauls.map((corpus) => () => tables1And2(corpus, tables, experiment)),
    ...(wants5 ? share(corpora.filter(suitsHiero)) : []).map((corpus) => () =>
      table5(corpus, experiment)
    ),
    ...(wanted.includes("compare") ? corpora : []).map((corpus) => () =>
      compare(corpus, experiment)
    ),
    ...forRecipes.map((corpus) => () => recipes(corpus, experiment)),
    ...forScaling.map((corpus) => () => scaling(corpus, experiment)),
  ];
}

const OPTIONS: Names<RunExperimentOptions> = {
  ...CLUSTER_OPTIONS,
  ...{ cache: true, seeds: true, popLimit: true, memoryBudget: true, trainingSentences: true },
  ...{ devSets: true, devSize: true, testSentences: true, largeModel: true },
  ...{ tables: true, methods: true, rules: true, onReport: true },
};

/**
 * Makes the papers' tables from some corpora. Given both kinds, Chinese corpora go to Table 5 and
 * the others to Tables 1 and 2. Unlike `deno task experiment`, it saves no report and has no cache
 * unless one is named.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const [source, target] = ["le chat dort ici", "the cat sleeps here"];
 * const part = { sources: [source], references: [[target]] };
 * const train = { source: [source], target: [target] };
 * const languages = { sourceLanguage: "fr", targetLanguage: "en" };
 * const corpus = { name: "cat", ...languages, train, dev: part, test: part };
 * const { results } = await runExperiment([corpus], { tables: ["2"], threads: 1 });
 * assert.deepEqual(results.map(({ scheme }) => scheme), ["MERT", "CoBLEU", "MERT→CoBLEU"]);
 * ```
 */
export async function runExperiment(
  corpora: readonly Corpus[],
  options: RunExperimentOptions = {},
): Promise<Report> {
  needDeno("runExperiment");
  warnOfOptions("runExperiment", options, OPTIONS);
  checkArguments(corpora, options);
  using _ = keepWorkers();
  const executor = await executorFor(options);
  const works = plan(corpora, { options, executor }).map((work) => async () => {
    const report = await work();
    options.onReport?.(report);
    return report;
  });
  return joinReports(await executor.all(works));
}
