// Li and Eisner's Table 5.
import type { Corpus } from "../lib/corpus/corpus.ts";
import { Table } from "../lib/display/table.ts";
import { scaleWeights, type Weights } from "../lib/forest/weights.ts";
import { type Claim, claimsTable } from "./claims.ts";
import { type Design, designOf } from "./dev_sets.ts";
import type { LargeModel } from "./large_fits.ts";
import { largeOnBitext } from "./large_on_bitext.ts";
import { largeOnDevTask } from "./large_on_dev.ts";
import { lengthPercent, measured, ofRuns } from "./measures.ts";
import { MODELS } from "./models.ts";
import { type Experiment, type Repeat, repeatsOf } from "./options.ts";
import { PaperSystem, trainingTask } from "./paper_system.ts";
import { type Report, type Result, scored } from "./result.ts";
import { SMALL_SCHEMES, smallRowTask } from "./risk_training.ts";
import { cellOf, columnsOf, gain, legend, mean, quoted } from "./summary.ts";
import { translateTests } from "./translated.ts";

const [MERT, LIST, ANNEALED_LIST, FOREST, ANNEALED_FOREST] = Object.keys(SMALL_SCHEMES);
const LARGE = "MR (hypergraph, large)";

/** The paper's dev and test BLEU. Our copy of the paper has lost one figure. */
const PAPER: Readonly<Record<string, readonly [number | undefined, number]>> = {
  [MERT]: [42.6, 47.7],
  [LIST]: [undefined, 47.7],
  [ANNEALED_LIST]: [41.6, 47.8],
  [FOREST]: [41.3, 48.4],
  [ANNEALED_FOREST]: [41.9, 48.3],
  [LARGE]: [42.3, 48.7],
};

/** Sections 7.4.2 and 7.4.3. */
const CLAIMS: Claim[] = [
  ["MR on forests beats MERT", "test BLEU", FOREST, MERT],
  ["MR+DA on forests beats MERT", "test BLEU", ANNEALED_FOREST, MERT],
  ["MR does better on forests than on lists", "test BLEU", FOREST, LIST],
  ["MR+DA does better on forests than on lists", "test BLEU", ANNEALED_FOREST, ANNEALED_LIST],
  ["MERT beats MR on forests on dev", "dev BLEU", MERT, FOREST],
  ["MERT beats MR+DA on forests on dev", "dev BLEU", MERT, ANNEALED_FOREST],
  ["Annealing helps on dev, on lists", "dev BLEU", ANNEALED_LIST, LIST],
  ["Annealing helps on dev, on forests", "dev BLEU", ANNEALED_FOREST, FOREST],
  ["Annealing reaches a lower risk on forests", "risk a sentence", FOREST, ANNEALED_FOREST],
  ["The large model beats its baseline", "test BLEU", LARGE, ANNEALED_FOREST],
];

/** Annealing leaves a distribution too sharp to have a gradient, so the largest weight becomes 1. */
function asBaseline(tuned: Weights): Weights {
  const largest = Math.max(...Object.keys(MODELS.hiero.tuned).map((name) => Math.abs(tuned[name])));
  return scaleWeights(tuned, 1 / (largest || 1));
}

async function largeModel(
  system: PaperSystem,
  baseline: Weights,
  experiment: Experiment,
): Promise<LargeModel> {
  if (system.corpus.train) return await largeOnBitext(system, baseline, experiment);
  return (await system.each("Large model", largeOnDevTask, [baseline]))[0];
}

function largeNote({ ngramCount, weights, account }: LargeModel, { trials }: Design): string {
  return `${trials.length > 1 ? "With the first dev set, the" : "The"} large model has ` +
    `${ngramCount} n-gram features, of which ${Object.keys(weights).length - 1} get a weight. ` +
    `It ${account}.`;
}

function tabulate(
  design: Design,
  results: readonly Result[],
  notes: readonly string[],
): Report["tables"] {
  const { name, sourceLanguage } = design.corpus;
  const schemes = [...new Set(results.map(({ scheme }) => scheme))];
  const [dev, test] = (["dev", "test"] as const).map((part) => measured(design, results, { part }));
  const length = measured(design, results, { part: "test", score: lengthPercent });
  const isLikePaper = /iwslt/i.test(name) && sourceLanguage === "zh";
  const title = `Table 5 of Li and Eisner on ${name}` +
    (design.kind === "cross-validated" ? ", cross-validated" : "");
  const table = new Table({
    title,
    columns: columnsOf(
      ...["Training scheme", "dev", "test", "Gain over MERT", "Length, %"],
      ...isLikePaper ? ["Paper: dev", "Paper: test"] : [],
    ),
    rows: schemes.map((scheme) => [
      scheme,
      cellOf(design, dev, scheme),
      cellOf(design, test, scheme),
      gain(test, scheme, MERT),
      cellOf(design, length, scheme, 1),
      ...isLikePaper ? [PAPER[scheme][0]?.toFixed(1) ?? "unknown", quoted(PAPER[scheme][1])] : [],
    ]),
    notes: [
      "The length is that of the test set's translations, against their references.",
      ...notes,
      legend(design, test(MERT).length),
    ],
  });
  const claims = CLAIMS.filter(([, , higher]) => schemes.includes(higher));
  return {
    [`table-5-${name}`]: table,
    [`claims-5-${name}`]: claimsTable(`The claims of ${title}`, claims, {
      "test BLEU": { measure: test, isBleu: true, paper: (scheme) => PAPER[scheme][1] },
      "dev BLEU": { measure: dev, isBleu: true, paper: (scheme) => PAPER[scheme][0] },
      "risk a sentence": {
        measure: ofRuns(results, (run) => run.objective / run.translations.dev.length),
        needsRepeats: true,
      },
    }),
  };
}

export async function table5(corpus: Corpus, experiment: Experiment): Promise<Report> {
  const { options, executor } = experiment;
  // The paper's language model is of the bitext's English alone.
  const design = designOf({ ...corpus, monolingual: undefined }, "hiero", options);
  const system = await PaperSystem.on(design, "hiero", experiment);
  await system.each("Training", trainingTask, [null]);
  const plansFor = (scheme: string): (Repeat & { scheme: string })[] =>
    repeatsOf(options, scheme === MERT).map((repeat) => ({ ...repeat, scheme }));
  const small = [
    ...await system.byTrial("Tuning", smallRowTask, plansFor(MERT)),
    // These wait, so as to find MERT's weights in the cache.
    ...await system.byTrial(
      "Tuning after MERT",
      smallRowTask,
      Object.keys(SMALL_SCHEMES).slice(1).flatMap(plansFor),
    ),
  ];
  const tests = await translateTests(system, small, [{ rule: "viterbi" }]);
  const baselines = small.filter(({ scheme }) => scheme === ANNEALED_FOREST);
  const large = await executor.all(
    (options.largeModel ?? true ? baselines : []).map(({ trial, seed, weights }) => async () => {
      const baselineWeights = asBaseline(weights);
      const model = await largeModel(system.inTrial(trial), baselineWeights, experiment);
      return { ...model, scheme: LARGE, trial, seed, baselineWeights };
    }),
  );
  const results = [
    ...small.map((run, i) => ({ ...run, translations: { dev: run.dev, test: tests[i][0] } })),
    ...large,
  ].map((run) => {
    const { scheme, seed, objective, weights, translations } = run;
    return scored(corpus, {
      ...{ table: "5", scheme, seed, objective, weights, translations },
      ..."baselineWeights" in run && { baselineWeights: run.baselineWeights },
      sets: design.trials[run.trial],
    });
  });
  const constants = [0, 1, 2, 3].map((n) => mean(baselines.map((run) => run.precisions![n])));
  const notes = [
    `Linear BLEU's p₁ to p₄ are ${constants.map((p) => p.toFixed(3)).join(", ")}` +
    `${baselines.length > 1 ? " on average" : ""}.`,
    ...large.slice(0, 1).map((model) => largeNote(model, design)),
  ];
  return { tables: tabulate(design, results, notes), figures: {}, results };
}
