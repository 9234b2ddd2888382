// Li and Eisner's Table 5.
import type { Corpus } from "../lib/corpus/corpus.ts";
import { Table } from "../lib/display/table.ts";
import { risk } from "../lib/objective/risk.ts";
import { gradientTuner } from "../lib/tune/gradient_tuner.ts";
import { mert } from "../lib/tune/mert.ts";
import { trainLargeModel } from "./large_model.ts";
import { type Report, type Result, scored } from "./result.ts";
import { columnsOf, legend, mean, meanAndSpread, quoted, significanceMarks } from "./summary.ts";
import { hieroBench } from "./systems.ts";
import type { ExperimentOptions } from "./workbench.ts";

const LIST_SIZE = 200;

/** With the paper's dev and test BLEU. Our copy of the paper has lost one figure. */
const SMALL_ROWS = [
  { scheme: "MERT (Nbest, small)", paper: [42.6, 47.7] },
  { scheme: "MR (Nbest, small)", paper: [undefined, 47.7], minimumRisk: { k: LIST_SIZE } },
  {
    scheme: "MR+DA (Nbest, small)",
    paper: [41.6, 47.8],
    minimumRisk: { k: LIST_SIZE, annealing: true },
  },
  { scheme: "MR (hypergraph, small)", paper: [41.3, 48.4], minimumRisk: {} },
  { scheme: "MR+DA (hypergraph, small)", paper: [41.9, 48.3], minimumRisk: { annealing: true } },
];
const LARGE_ROW = { scheme: "MR (hypergraph, large)", paper: [42.3, 48.7] };

export async function table5(corpus: Corpus, options: ExperimentOptions): Promise<Report> {
  const bench = await hieroBench(corpus, options);
  const objective = risk({ precisions: await bench.precisions() });
  const results: Result[] = [];
  const rows: string[][] = [];

  function addRow({ scheme, paper }: typeof SMALL_ROWS[0], runs: Result[], first: number): void {
    results.push(...runs);
    rows.push([
      scheme,
      meanAndSpread(runs.map(({ dev }) => dev)),
      meanAndSpread(runs.map(({ test }) => test)),
      significanceMarks(corpus, results.filter((run) => run.scheme === SMALL_ROWS[0].scheme), runs),
      `${first.toFixed(1)} → ${mean(runs.map((run) => run.objective)).toFixed(1)}`,
      paper[0]?.toFixed(1) ?? "unknown",
      quoted(paper[1]),
    ]);
  }

  for (const row of SMALL_ROWS) {
    const { scheme, minimumRisk } = row;
    const method = minimumRisk ? gradientTuner(objective, minimumRisk) : mert({ k: LIST_SIZE });
    const runs: Result[] = [];
    for (const seed of bench.seeds(minimumRisk === undefined)) {
      const { weights, objective } = await bench.tune(scheme, { method, seed });
      const translations = await bench.viterbi(weights);
      runs.push(scored(corpus, { table: "5", scheme, seed, objective, weights, translations }));
    }
    addRow(row, runs, (await bench.tune(scheme, { method })).rounds[0].objective);
  }

  const { note, firstObjective, ...large } = await trainLargeModel(bench, results.at(-1)!.weights);
  const run = scored(corpus, { ...large, table: "5", scheme: LARGE_ROW.scheme, seed: 1 });
  addRow(LARGE_ROW, [run], firstObjective);

  const table = new Table({
    title: `Table 5 of Li and Eisner on ${corpus.name}`,
    columns: columnsOf(
      "Training scheme",
      "dev",
      "test",
      "",
      "Objective",
      "Paper: dev",
      "Paper: test",
    ),
    rows,
    notes: [
      "The objective, at the start and at the end, is BLEU for MERT and risk for the others.",
      note,
      ...legend(options.seeds ?? 1),
    ],
  });
  return { tables: { [`table-5-${corpus.name}`]: table }, figures: {}, results };
}
