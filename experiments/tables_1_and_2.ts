// Pauls, DeNero and Klein's Tables 1 and 2, and their Figure 6.
import type { Corpus } from "../lib/corpus/corpus.ts";
import { Table } from "../lib/display/table.ts";
import { less } from "../lib/metric/interval.ts";
import { highest } from "../lib/select/scores.ts";
import { type Claim, claimsTable, type Evidence } from "./claims.ts";
import {
  PAULS_RULES,
  PAULS_SCHEMES,
  type PaulsRun,
  type PaulsScheme,
  PENALTIES,
  penaltyTask,
  schemeTask,
} from "./consensus_training.ts";
import { type Design, designOf } from "./dev_sets.ts";
import { ascentTask, figure6 } from "./figure_6.ts";
import { deviations, lengthPercent, type Measure, measured, ofRuns } from "./measures.ts";
import { type Experiment, repeatsOf } from "./options.ts";
import { PaperSystem, trainingTask } from "./paper_system.ts";
import { type Report, type Result, scored } from "./result.ts";
import { cellOf, columnsOf, gain, legend, mean, quoted } from "./summary.ts";
import { translateTests } from "./translated.ts";

export type PaulsTable = "1" | "2";
type Run = PaulsRun & { readonly scheme: PaulsScheme };

/** The paper's Tune, Test and Br., by table and source language. */
const PAPER: Record<string, Partial<Record<PaulsScheme, readonly number[]>> | undefined> = {
  "1 es": {
    "MERT": [32.5, 30.2, 0.992],
    "CoBLEU": [31.4, 30.4, 0.992],
    "MERT→CoBLEU": [31.7, 30.8, 0.992],
  },
  "1 fr": {
    "MERT": [32.5, 31.1, 0.972],
    "CoBLEU": [31.9, 30.9, 0.954],
    "MERT→CoBLEU": [32.4, 31.2, 0.953],
  },
  "2 es": { "MERT": [32.5, 30.2], "MERT→CoBLEU": [30.5, 30.9] },
  "2 fr": { "MERT": [32, 31], "MERT→CoBLEU": [31.7, 30.9] },
};

/** Sections 5.3 and 5.4. */
const CLAIMS: Record<PaulsTable, Claim[]> = {
  1: [
    ["CoBLEU beats MERT", "test BLEU", "CoBLEU", "MERT"],
    ["MERT→CoBLEU beats MERT", "test BLEU", "MERT→CoBLEU", "MERT"],
    ["MERT→CoBLEU beats CoBLEU", "test BLEU", "MERT→CoBLEU", "CoBLEU"],
    ["CoBLEU loses less than MERT from tuning to test", "Δ", "CoBLEU", "MERT"],
    ["MERT→CoBLEU loses less than MERT from tuning to test", "Δ", "MERT→CoBLEU", "MERT"],
    ["CoBLEU ends higher from MERT's weights than from zeros", "CoBLEU", "MERT→CoBLEU", "CoBLEU"],
    ["MERT's translations are longer than CoBLEU's", "length, %", "MERT", "CoBLEU"],
    ["MERT's path has a deeper fall than CoBLEU's", "fall, %", "MERT", "CoBLEU"],
  ],
  2: [
    ["MERT→CoBLEU beats MERT", "test BLEU", "MERT→CoBLEU", "MERT"],
    ["MERT→CoBLEU loses less than MERT from tuning to test", "Δ", "MERT→CoBLEU", "MERT"],
  ],
};
const STEADIER: Claim = [
  "CoBLEU varies less than MERT between dev sets",
  "deviation",
  "MERT",
  "CoBLEU",
];

function deepestFall(path: readonly number[]): number {
  return Math.max(0, ...path.slice(1).map((share, i) => path[i] - share));
}

/** The paper's figures, which are for Europarl alone. */
function paperFigures(corpus: Corpus, table: PaulsTable): typeof PAPER[string] {
  const isLikePaper = /europarl/i.test(corpus.name) && corpus.targetLanguage === "en";
  return isLikePaper ? PAPER[`${table} ${corpus.sourceLanguage}`] : undefined;
}

interface Findings {
  readonly design: Design;
  readonly runs: readonly Run[];
  readonly results: readonly Result[];
  /** The BLEU by which each strength of L2 was judged. */
  readonly penalties: readonly number[];
  /** As in Figure 6. MERT has one for each of its runs. */
  readonly paths: readonly { readonly scheme: PaulsScheme; readonly shares: number[] }[];
}

function penaltyNote({ design, penalties }: Findings): string {
  const tried = PENALTIES.map((one, i) => `${penalties[i].toFixed(2)} at ${one.toExponential()}`);
  const text = design.trials.length > 1
    ? "on other dev sets, after training on the first"
    : "on dev";
  return `CoBLEU's L2 strength is ${PENALTIES[highest(penalties)].toExponential()}, by consensus ` +
    `BLEU ${text}: ${tried.join(", ")}.`;
}

/** One of the tables, and the verdicts on its claims. */
function tabulate(table: PaulsTable, findings: Findings): Report["tables"] {
  const { design, runs, paths } = findings;
  const results = findings.results.filter((result) => result.table === table);
  const [dev, test] = (["dev", "test"] as const).map((part) => measured(design, results, { part }));
  const change: Measure = (scheme) => less(test(scheme), dev(scheme));
  const figures = paperFigures(design.corpus, table);
  const paper = (scheme: string): readonly number[] => figures?.[scheme as PaulsScheme] ?? [];
  const meanOf = (measure: Measure, scheme: string): number =>
    mean(measure(scheme).map(([figure]) => figure));
  const rows = PAULS_SCHEMES.map((scheme) => [
    scheme,
    cellOf(design, dev, scheme),
    cellOf(design, test, scheme),
    gain(test, scheme, "MERT"),
    quoted(meanOf(change, scheme), 2),
    meanOf(ofRuns(results, ({ brevity }) => brevity), scheme).toFixed(3),
    meanOf(ofRuns(runs, ({ entropy }) => entropy), scheme).toFixed(1),
    ...figures ? [0, 1, 2].map((i) => quoted(paper(scheme)[i], i < 2 ? 1 : 3)) : [],
  ]);
  const title = `Table ${table} of Pauls et al. ` +
    `(${table === "1" ? "consensus" : "Viterbi"} decoding) on ${design.corpus.name}`;
  const columns = columnsOf(
    ...["Scheme", "Tune", "Test", "Gain over MERT", "Δ", "Br.", "Entropy"],
    ...figures ? ["Paper: Tune", "Paper: Test", "Paper: Br."] : [],
  );
  const notes = [
    "Δ is test less tuning BLEU, Br. is the brevity penalty on test, and the entropy is in nats " +
    "for a dev sentence.",
    penaltyNote(findings),
    legend(design, test("MERT").length),
  ];
  const evidence: Record<string, Evidence> = {
    "test BLEU": { measure: test, isBleu: true, paper: (scheme) => paper(scheme)[1] },
    "Δ": { measure: change, isBleu: true, paper: (scheme) => paper(scheme)[1] - paper(scheme)[0] },
    "CoBLEU": {
      measure: ofRuns(runs, ({ objective }) => 100 * Math.exp(objective)),
      ...{ isBleu: true, needsRepeats: true },
    },
    "length, %": { measure: measured(design, results, { part: "test", score: lengthPercent }) },
    "fall, %": {
      measure: ofRuns(paths, ({ shares }) => 100 * deepestFall(shares)),
      needsRepeats: true,
    },
    "deviation": { measure: deviations(test) },
  };
  // Two dev sets lie equally far from their mean.
  const claims = [...CLAIMS[table], ...design.trials.length > 2 ? [STEADIER] : []];
  const name = `${table}-${design.corpus.name}`;
  return {
    [`table-${name}`]: new Table({ title, columns, rows, notes }),
    [`claims-${name}`]: claimsTable(`The claims of ${title}`, claims, evidence),
  };
}

export async function tables1And2(
  corpus: Corpus,
  tables: readonly PaulsTable[],
  experiment: Experiment,
): Promise<Report> {
  const { options } = experiment;
  const design = designOf(corpus, "itg", options);
  const system = await PaperSystem.on(design, "itg", experiment);
  await system.each("Training", trainingTask, [null]);
  const penalties = await system.each("Choosing the penalty", penaltyTask, PENALTIES);
  const strength = PENALTIES[highest(penalties)];
  const plans = PAULS_SCHEMES.flatMap((scheme) =>
    repeatsOf(options, scheme !== "CoBLEU").map((repeat) => ({ ...repeat, scheme, strength }))
  );
  const runs = await system.byTrial("Tuning", schemeTask, plans);
  const tests = await translateTests(system, runs, PAULS_RULES);
  const results = tables.flatMap((table) =>
    runs.map(({ scheme, seed, trial, objective, weights, dev }, run) => {
      const rule = table === "1" ? 0 : 1;
      const translations = { dev: dev[rule], test: tests[run][rule] };
      const sets = design.trials[trial];
      return scored(corpus, { table, scheme, seed, objective, weights, translations, sets });
    })
  );
  const [steps] = await system.each("Figure 6", ascentTask, [strength]);
  const end = Math.max(runs.find(({ scheme }) => scheme === "CoBLEU")!.objective, steps.at(-1)!);
  const paths = [
    ...runs.filter(({ scheme }) => scheme === "MERT").map(({ scheme, rounds, objective: last }) => {
      return { scheme, shares: rounds.map(({ objective }) => objective / (last || 1)) };
    }),
    { scheme: "CoBLEU" as const, shares: steps.map((logarithm) => Math.exp(logarithm - end)) },
  ];
  const findings = { design, runs, results, penalties, paths };
  const figure = figure6(corpus.name, { MERT: paths[0].shares, CoBLEU: paths.at(-1)!.shares });
  return {
    tables: Object.assign({}, ...tables.map((table) => tabulate(table, findings))),
    figures: { [`figure-6-${corpus.name}`]: figure },
    results,
  };
}
