// Part-of-speech tagging with a CRF, and the uses that Li and Eisner name for their semirings.
import { pick } from "../lib/base/options.ts";
import { RUN_OPTIONS, type RunOptions, titled } from "../lib/base/run.ts";
import { plotCurves } from "../lib/display/curves.ts";
import { Table } from "../lib/display/table.ts";
import { likelihood } from "../lib/objective/example_objectives.ts";
import type { Objective } from "../lib/objective/objective.ts";
import type { TaggerTrainingSet } from "../lib/tagger/training_set.ts";
import { optimize } from "../lib/train/optimize.ts";
import { joinReports, type Report, type Result } from "./result.ts";
import { columnsOf } from "./summary.ts";
import { BUDGETS, chooseLabels, ENTROPY_FACTORS, regulariseEntropy } from "./tagging_few_labels.ts";
import { tagHeldOut, trainingSetOf, withPenalty } from "./tagging_model.ts";
import {
  checkArguments,
  type TaggedTreebank,
  type TreebankRunOptions,
  TreebankTask,
} from "./treebank_task.ts";

const SCHEMES = { "lbfgs": "Likelihood", "newton-cg": "Likelihood by Newton-CG" } as const;
const HEADINGS = ["Scheme", "Dev", "Test", "Objective", "Passes", "Seconds", "Passes*", "Seconds*"];
const MOST_STEPS = 1000;
/** The optimisers are compared on reaching this multiple of the least value that either finds. */
const NEAR = 1.001;

/** What training had cost when it reached a value. */
interface Milestone {
  readonly passes: number;
  readonly seconds: number;
  readonly value: number;
}

/** Calls `onPass` at each gradient and each Hessian-vector product. */
function counted(objective: Objective, onPass: () => void): Objective {
  return {
    ...objective,
    async bind(data, options) {
      const bound = await objective.bind(data, options);
      return {
        ...bound,
        evaluate: (point) => bound.evaluate(point).finally(onPass),
        hessianTimes: (point, direction) => bound.hessianTimes!(point, direction).finally(onPass),
      };
    },
  };
}

async function race(
  task: TreebankTask,
  set: TaggerTrainingSet,
  { optimizer, run }: { readonly optimizer: keyof typeof SCHEMES; readonly run: RunOptions },
): Promise<{ result: Result; milestones: Milestone[] }> {
  const [began, scheme] = [performance.now(), SCHEMES[optimizer]];
  const costs = [{ passes: 1, seconds: 0 }];
  let passes = 0;
  const trained = await optimize(counted(withPenalty(likelihood(set.examples)), () => passes++), {
    ...run,
    optimizer,
    maxSteps: MOST_STEPS,
    onProgress(progress) {
      costs.push({ passes, seconds: (performance.now() - began) / 1000 });
      titled(run, scheme).onProgress!(progress);
    },
  });
  return {
    result: task.result(scheme, trained, tagHeldOut(task.treebank, set.tagger(trained.weights))),
    milestones: trained.trace.map((value, step) => ({ ...costs[step], value })),
  };
}

async function onAllLabels(task: TreebankTask, run: RunOptions): Promise<Report> {
  const { name, train } = task.treebank;
  const began = performance.now();
  const set = trainingSetOf(train);
  const preparation = ((performance.now() - began) / 1000).toFixed(1);
  const races = [
    await race(task, set, { optimizer: "lbfgs", run }),
    await race(task, set, { optimizer: "newton-cg", run }),
  ];
  const least = Math.min(...races.map(({ result }) => result.objective));
  const cells = (reached?: Milestone): string[] =>
    reached ? [String(reached.passes), reached.seconds.toFixed(1)] : ["", ""];
  const table = new Table({
    title: `Tagging accuracy, ${name}`,
    columns: columnsOf(...HEADINGS),
    rows: races.map(({ result: { scheme, dev, test, objective }, milestones }) => [
      ...[scheme, dev.toFixed(2), test.toFixed(2), objective.toFixed(1)],
      ...cells(milestones.at(-1)),
      ...cells(milestones.find(({ value }) => value <= NEAR * least)),
    ]),
    notes: [
      `There are ${set.examples.featureNames.length} features, which took ${preparation} s more to find.`,
      "The first row is trained by L-BFGS.",
      "A pass is a gradient or a Hessian-vector product over the training set.",
      "* To come within 0.1% of the least objective.",
    ],
  });
  const figure = plotCurves({
    title: `Training the tagger, ${name}`,
    xLabel: "Passes",
    yLabel: "log₁₀ of the objective's excess",
    series: races.map(({ result, milestones }) => ({
      name: result.scheme,
      points: milestones.map(({ passes, value }) => [passes, Math.log10(value - least)]),
    })),
  });
  return {
    tables: { [`tagging-${name}`]: table },
    figures: { [`tagging-optimisers-${name}`]: figure },
    results: races.map(({ result }) => result),
  };
}

async function onFewLabels(task: TreebankTask, seeds: number, run: RunOptions): Promise<Report> {
  const trials = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const setting = { task, seed, run };
    trials.push({
      ...await regulariseEntropy(setting),
      random: await chooseLabels("random", setting),
      chosen: await chooseLabels("entropy", setting),
    });
  }
  const plain = trials.map(({ plain }) => plain);
  const rows: [Result[], Result[]][] = [
    [plain, plain],
    [trials.map(({ regularised }) => regularised), plain],
  ];
  for (let round = 1; round < BUDGETS.length; round++) {
    const random = trials.map(({ random }) => random[round]);
    rows.push([random, random], [trials.map(({ chosen }) => chosen[round]), random]);
  }
  const table = task.comparison("Tagging accuracy with few labels", rows, [
    "Shares are of the training words. Each gain is over the row above.",
    `Of the entropy factors ${ENTROPY_FACTORS.join(", ")}, dev chose ` +
    `${trials.map(({ factor }) => factor).join(", ")}.`,
    `Choosing by entropy starts from a random ${BUDGETS[0]}%, and trains again at each share.`,
  ]);
  const tables = { [`tagging-few-labels-${task.treebank.name}`]: table };
  return { tables, figures: {}, results: rows.flatMap(([runs]) => runs) };
}

/**
 * Trains a CRF tagger for UPOS by L-BFGS and by Newton-CG, and then tries entropy regularisation and
 * active learning with few labels. The first result is plain likelihood.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const part = [{ words: ["Cats", "purr"], tags: ["NOUN", "VERB"], heads: [2, 0] }];
 * const { results } = await taggingExperiment({ name: "pets", train: part, dev: part, test: part });
 * assert.equal(results[0].test, 100);
 * ```
 */
export async function taggingExperiment(
  treebank: TaggedTreebank,
  options: TreebankRunOptions = {},
): Promise<Report> {
  checkArguments("tagging", treebank, options);
  const task = new TreebankTask("tagging", treebank, ({ tags }) => tags);
  const run = pick(options, RUN_OPTIONS);
  const all = await onAllLabels(task, run);
  options.onReport?.(all);
  const few = await onFewLabels(task, options.seeds ?? 1, run);
  options.onReport?.(few);
  return joinReports([all, few]);
}
