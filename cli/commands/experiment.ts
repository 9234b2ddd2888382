import { join } from "node:path";
import type { CompareOptions } from "../../experiments/compare.ts";
import { joinReports, type Report } from "../../experiments/result.ts";
import { runExperiment, TABLE_NAMES, type TableName } from "../../experiments/run.ts";
import { openResults, PAGE, saveReport } from "../../experiments/save.ts";
import { checkChoice } from "../../lib/base/check.ts";
import { InputError } from "../../lib/base/errors.ts";
import { type Corpus, loadCorpus } from "../../lib/corpus/corpus.ts";
import { defaultCorpus } from "../../lib/corpus/default_corpus.ts";
import { Table } from "../../lib/display/table.ts";
import { type ClusterFlags, clusterOptions, withClusterFlags } from "../cluster.ts";
import { type CorpusFlags, corpusOptions, withCorpusFlags } from "../corpus.ts";
import {
  byteSize,
  type Command,
  command,
  limit,
  readOptions,
  repeated,
  runOptions,
  wholeNumber,
} from "../options.ts";
import { print } from "../output.ts";
import { planTreebanks, TREEBANK_TABLES } from "./experiment_treebanks.ts";

interface Flags extends CompareOptions, CorpusFlags, ClusterFlags {
  readonly data?: string[];
  readonly test?: string;
  readonly seeds: number;
  readonly devSets?: number;
  readonly devSize?: number;
  readonly testSentences?: number;
  readonly largeModel: boolean;
  readonly out: string;
  readonly cache: string | false;
  readonly popLimit?: number;
  readonly memoryBudget?: number;
  readonly trainingSentences?: number;
}

/** That corpus is there to be quick. */
const DEFAULT_CORPUS_POP_LIMIT = 10;
const PLAIN_COMMAND_DEV_SIZE = 100;
const TRANSLATION_FLAGS = [
  "slurm",
  "devSets",
  "devSize",
  "testSentences",
  "popLimit",
  "memoryBudget",
  "trainingSentences",
  "source",
  "target",
  "tokenize",
] as const;
const DEFAULT_CORPUS_NOTICE =
  "This small built-in corpus shows the machinery, and cannot test the papers' claims.";
const DEFAULT_CORPUS_LEGEND = [
  "Brackets give 95% intervals, as report.html explains. For real data, run `deno task data europarl`",
  "or `deno task data iwslt05`, and name its folder with --data.",
];

async function loadCorpora(tables: readonly string[], flags: Flags): Promise<Corpus[]> {
  const corpora: Corpus[] = [];
  for (const folder of flags.data ?? []) {
    corpora.push(
      await loadCorpus(folder, { ...corpusOptions(flags), test: flags.test }),
    );
  }
  if (corpora.length > 0) return corpora;
  const wants = (...names: string[]): boolean =>
    tables.length === 0 || tables.some((table) => names.includes(table));
  if (wants("1", "2", "recipes", "scaling")) corpora.push(await defaultCorpus("es"));
  // The plain command takes one language for each paper, so as to be quick.
  if (tables.length > 0 && wants("1", "2", "recipes")) corpora.push(await defaultCorpus("fr"));
  if (wants("5", "compare", "recipes")) corpora.push(await defaultCorpus("zh"));
  return corpora;
}

function printTables({ tables }: Report): void {
  print(Object.values(tables).map((table) => `${table}\n`));
}

/** The built-in corpus can give no verdicts, so those and the notes are left to the page. */
function printBareTables({ tables }: Report): void {
  const shown = Object.entries(tables).filter(([name]) => !name.startsWith("claims-"));
  print(shown.map(([, table]) => `${new Table({ ...table, notes: [] })}\n`));
}

async function runOnCorpora(names: string[], flags: Flags): Promise<void> {
  const { seeds, out, memoryBudget, trainingSentences, methods, rules } = flags;
  const { devSets, devSize, testSentences, largeModel } = flags;
  const popLimit = flags.popLimit ?? (flags.data ? undefined : DEFAULT_CORPUS_POP_LIMIT);
  if (flags.test !== undefined && flags.data === undefined) {
    throw new InputError("expected --data with --test, as the built-in corpus has one test set");
  }
  const corpora = await loadCorpora(names, flags);
  // A folder that cannot be used is reported now, and not after the work.
  await openResults(out);
  if (flags.data === undefined) print([DEFAULT_CORPUS_NOTICE, ""]);
  const options = {
    ...clusterOptions(flags),
    ...{ seeds, popLimit, memoryBudget, trainingSentences, methods, rules },
    ...{ devSets, devSize, testSentences, largeModel },
    cache: flags.cache || undefined,
    onReport: flags.data ? printTables : printBareTables,
  };
  const tables = names.length > 0 ? names as TableName[] : undefined;
  const isPlain = tables === undefined && flags.data === undefined;
  const quickly = isPlain && devSets === undefined &&
    { devSize: devSize ?? PLAIN_COMMAND_DEV_SIZE };
  const reports = [await runExperiment(corpora, { ...options, ...quickly, tables })];
  // The plain command ends with what a user would train, on one language so as to be quick.
  if (isPlain) {
    reports.push(await runExperiment([corpora[0]], { ...options, tables: ["recipes"] }));
  }
  if (flags.data === undefined) print(DEFAULT_CORPUS_LEGEND);
  await saveReport(joinReports(reports), out);
}

function refuseTranslationFlags(flags: Flags): void {
  const given = TRANSLATION_FLAGS.find((name) => flags[name] !== undefined);
  if (given === undefined) return;
  const flag = given.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  throw new InputError(`expected a translation table with --${flag}, found none`);
}

async function run(names: string[], flags: Flags): Promise<void> {
  for (const name of names) checkChoice(name, "each table", [...TABLE_NAMES, ...TREEBANK_TABLES]);
  const { data: folders, test, seeds, out } = flags;
  if ((flags.methods ?? flags.rules) && !names.includes("compare")) {
    throw new InputError("expected the table compare with --methods or --rules, found none");
  }
  const { works, rest } = await planTreebanks({ names, folders }, { ...readOptions(flags), test });
  if (rest) await runOnCorpora(rest.names, { ...flags, data: rest.folders });
  else refuseTranslationFlags(flags);
  await openResults(out);
  for (const work of works) {
    await saveReport(await work({ ...runOptions(flags), seeds, onReport: printTables }), out);
  }
  if (!flags.quiet) console.error(`All tables, verdicts and plots are in ${join(out, PAGE)}.`);
}

export function experimentCommand(): Command {
  const summary = "Reproduce Tables 1 and 2 of Pauls et al., and Table 5 of Li and Eisner.";
  const list = (text: string): string[] => text.split(",");
  const base = command("experiment", summary, "experiment 5 --data data/iwslt05-zh-en --seeds 3")
    .argument(
      "[tables...]",
      "1, 2, 5, compare, recipes, scaling, tagging or parsing (default: 1 2 5, and recipes with no --data)",
    )
    .option(
      "--data <folder>",
      "a corpus or treebank; may be repeated (default: a small built-in one)",
      repeated,
    )
    .option("--test <name>", "score the files NAME.* of each corpus (default: test)")
    .option("--seeds <n>", "how many seeds to run each random method with", wholeNumber(1), 1)
    .option("--dev-sets <n>", "tune every method on this many dev sets", wholeNumber(1))
    .option(
      "--dev-size <n>",
      "the sentences in each (default: as in dev, or fewer if text is short)",
      wholeNumber(1),
    )
    .option("--test-sentences <n>", "score only the first n (default: all)", wholeNumber(1))
    .option("--no-large-model", "leave out the last row of Table 5")
    .option("--out <folder>", "where to write the results", "results")
    .option("--cache <folder>", "where to keep models and runs, so as to resume", ".coppice")
    .option("--no-cache", "keep nothing")
    .option(
      "--pop-limit <n>",
      "edges for each span (default: Hiero 100, ITG 30; with no --data, 10)",
      wholeNumber(1),
    )
    .option("--memory-budget <size>", "for the large model's forests (default: 2G)", byteSize)
    .option(
      "--training-sentences <n>",
      "the most that it trains on (default: 40000) or that scaling tunes on, or all",
      limit,
    )
    .option("--methods <names>", "for compare: tuners, with commas between (default: all)", list)
    .option("--rules <names>", "for compare: decision rules (default: all)", list);
  return withClusterFlags(withCorpusFlags(base)).action(run);
}
