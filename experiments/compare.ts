// Tuners against decision rules. Each seed holds out a fifth of dev, the same for every method, so
// that methods with no randomness have a spread too, and five seeds are a cross-validation.
import type { Corpus } from "../lib/corpus/corpus.ts";
import { plotIntervals } from "../lib/display/intervals.ts";
import { Table } from "../lib/display/table.ts";
import { scaleWeights, type Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import {
  chooseScales,
  DECISION_RULES,
  type DecisionRule,
  translateEach,
} from "../lib/select/translate.ts";
import type { TestSet } from "../lib/text/test_set.ts";
import { type Method, METHOD_NAMES } from "../lib/tune/methods.ts";
import { type Design, designOf } from "./dev_sets.ts";
import { measured } from "./measures.ts";
import { suitsHiero } from "./models.ts";
import { type Experiment, type ExperimentOptions, repeatsOf } from "./options.ts";
import {
  PaperSystem,
  type SystemTask,
  systemTask,
  type TimedTuning,
  trainingTask,
} from "./paper_system.ts";
import { AS_TOKENISED, type Report, type Result, scored, type Translations } from "./result.ts";
import { cellOf, columnsOf, gain, legend, mean, spread } from "./summary.ts";

/** What the table "compare" compares. MERT and Viterbi decoding are always in it, as its baseline. */
export interface CompareOptions {
  /** The default is all. */
  readonly methods?: readonly Method[];
  /** The default is all. */
  readonly rules?: readonly DecisionRule[];
}

const FIFTHS = 5;

interface Run extends Result {
  readonly method: Method;
  readonly rule: DecisionRule;
  readonly seconds: number;
}

function tunedPart<T>(items: readonly T[], seed: number): T[] {
  return items.filter((_, i) => i % FIFTHS !== (seed - 1) % FIFTHS);
}

function heldOutPart<T>(items: readonly T[], seed: number): T[] {
  return items.filter((_, i) => i % FIFTHS === (seed - 1) % FIFTHS);
}

function tuningSet({ dev }: Corpus, seed: number): TestSet {
  return { sources: tunedPart(dev.sources, seed), references: tunedPart(dev.references, seed) };
}

/** For each rule, the weights at its best scale on the tuning set, and its translations. */
function decode(
  system: PaperSystem,
  weights: Weights,
  { seed, rules }: { seed: number; rules: readonly DecisionRule[] },
): Promise<{ weights: Weights; translations: Translations }[]> {
  return system.rememberOnTest(["decided", weights, seed, rules], async () => {
    const precisions = rules.includes("forest-mbr") ? await system.precisions() : undefined;
    const devForests = await system.forests(system.corpus.dev, weights);
    const { references } = tuningSet(system.corpus, seed);
    const data = { references, forests: tunedPart(devForests, seed) };
    const scales = await chooseScales(data, {
      ...system.run,
      weights,
      rules: rules.map((rule) => ({ rule, precisions })),
    });
    const scaled = {
      ...system.run,
      weights,
      rules: rules.map((rule, i) => ({ rule, precisions, scale: scales[i] })),
    };
    const dev = await translateEach(devForests, scaled);
    const test = await translateEach(await system.forests(system.corpus.test, weights), scaled);
    return scales.map((scale, i) => ({
      weights: scaleWeights(weights, scale),
      translations: { dev: dev[i], test: test[i] },
    }));
  });
}

async function train(system: PaperSystem, method: Method, seed: number): Promise<TimedTuning> {
  const on = tuningSet(system.corpus, seed);
  if (method !== "mert-then-cobleu") {
    return system.tune(method, { method, seed, on });
  }
  // In two steps, as `tune` would take them, so that MERT's own run serves for the first.
  const first = await train(system, "mert", seed);
  const weights = await system.scaledForConsensus(first.weights, { on });
  const second = await system.tune(method, { method: "cobleu", weights, seed, on });
  return { ...second, seconds: first.seconds + second.seconds };
}

interface Plan {
  readonly trial: number;
  readonly method: Method;
  readonly seed: number;
  readonly rules: readonly DecisionRule[];
}

/** Gives a run for each rule. */
export const methodTask: SystemTask<Plan, { runs: Run[] }> = systemTask(
  import.meta.url,
  "methodTask",
  async (system, { trial, method, seed, rules }) => {
    const { weights, objective, seconds } = await train(system, method, seed);
    const runs = (await decode(system, weights, { seed, rules })).map((decoded, i) => {
      const run = {
        ...decoded,
        table: "compare",
        scheme: `${method}, ${rules[i]}`,
        seed,
        objective,
        sets: system.spec.trials[trial],
      };
      return { ...scored(system.corpus, run), method, rule: rules[i], seconds };
    });
    return { runs };
  },
);

function report(design: Design, runs: readonly Run[], seeds: number): Report {
  const { corpus } = design;
  const rules = [...new Set(runs.map(({ rule }) => rule))];
  const methods = [...new Set(runs.map(({ method }) => method))];
  const cell = (method: Method, rule: DecisionRule): Run[] =>
    runs.filter((run) => run.method === method && run.rule === rule);
  const bleuOn = (part: typeof tunedPart) => ({ translations, seed, sets }: Run): number => {
    const { references } = sets?.dev ?? corpus.dev;
    return corpusBleu(part(translations.dev, seed), part(references, seed), AS_TOKENISED).score;
  };
  const bleu = measured(design, runs, { part: "test" });
  const onTest = new Table({
    title: `Test BLEU on ${corpus.name}`,
    columns: columnsOf("Tuner", ...rules),
    rows: methods.map((method) => [
      method,
      ...rules.map((rule) => cellOf(design, bleu, `${method}, ${rule}`)),
    ]),
  });
  const gains = new Table({
    title: `Gain in test BLEU over MERT with Viterbi decoding, on ${corpus.name}`,
    columns: onTest.columns,
    rows: methods.map((method) => [
      method,
      ...rules.map((rule) => gain(bleu, `${method}, ${rule}`, "mert, viterbi")),
    ]),
    notes: [legend(design, seeds)],
  });
  const onDev = new Table({
    title: `Tuning on four fifths of dev, and BLEU on the other fifth, on ${corpus.name}`,
    columns: columnsOf(
      "Tuner",
      "CPU seconds",
      "Objective",
      "Tuned: viterbi",
      ...rules.map((rule) => `Held out: ${rule}`),
    ),
    rows: methods.map((method) => {
      const own = cell(method, "viterbi");
      return [
        method,
        mean(own.map(({ seconds }) => seconds)).toFixed(0),
        mean(own.map(({ objective }) => objective)).toPrecision(5),
        mean(own.map(bleuOn(tunedPart))).toFixed(2),
        ...rules.map((rule) => mean(cell(method, rule).map(bleuOn(heldOutPart))).toFixed(2)),
      ];
    }),
    notes: [
      "Each figure is the mean over the seeds or dev sets. Objectives of different kinds do not compare.",
    ],
  });
  const figure = plotIntervals({
    title: `Tuners and decision rules on ${corpus.name}`,
    xLabel: "Test BLEU, with its standard deviation over seeds or dev sets",
    rows: methods.flatMap((label) =>
      rules.map((group) => {
        const scores = cell(label, group).map(({ test }) => test);
        return { label, group, mean: mean(scores), spread: spread(scores) };
      })
    ),
  });
  const name = `compare-${corpus.name}`;
  return {
    tables: { [`${name}-dev`]: onDev, [`${name}-test`]: onTest, [`${name}-gain`]: gains },
    figures: { [name]: figure },
    results: runs,
  };
}

export async function compare(
  corpus: Corpus,
  experiment: Experiment<ExperimentOptions & CompareOptions>,
): Promise<Report> {
  const { options } = experiment;
  const methods = new Set<Method>([
    "mert",
    ...options.methods ?? METHOD_NAMES as readonly Method[],
  ]);
  const rules = [...new Set<DecisionRule>(["viterbi", ...options.rules ?? DECISION_RULES])];
  const kind = suitsHiero(corpus) ? "hiero" : "itg";
  const design = designOf(corpus, kind, options);
  const system = await PaperSystem.on(design, kind, experiment);
  await system.each("Training", trainingTask, [null]);
  const plans = [...methods].flatMap((method) =>
    repeatsOf(options, true).map((repeat) => ({ ...repeat, method, rules }))
  );
  const followsMert = ({ method }: Plan): boolean => method === "mert-then-cobleu";
  const runs = [
    ...await system.byTrial("Tuning", methodTask, plans.filter((plan) => !followsMert(plan))),
    // These wait, so as to find MERT's weights in the cache.
    ...await system.byTrial("Tuning after MERT", methodTask, plans.filter(followsMert)),
  ].flatMap(({ runs }) => runs);
  return report(design, runs, options.seeds ?? 1);
}
