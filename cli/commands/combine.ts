import { basename } from "node:path";
import { InputError, located } from "../../lib/base/errors.ts";
import { combineJob } from "../../lib/combine/combine_job.ts";
import { trainCombination, type TrainedCombination } from "../../lib/combine/train.ts";
import { checkSystemCount, type CombinationWeights } from "../../lib/combine/weights.ts";
import { readCombinationWeights, writeCombinationWeights } from "../../lib/combine/weights_file.ts";
import { displayName } from "../../lib/io/bytes.ts";
import { isStandardOutput, writeLines } from "../../lib/io/write.ts";
import { formatInterval } from "../../lib/metric/interval.ts";
import { METRIC_TOKENIZERS, type MetricTokenizer } from "../../lib/metric/tokenize.ts";
import { streamJob } from "../../lib/parallel/stream.ts";
import {
  type Command,
  command,
  Option,
  readOptions,
  type RunFlags,
  runOptions,
  withReadFlags,
  withRunFlags,
} from "../options.ts";
import { print } from "../output.ts";
import { refuseOverwrite } from "../overwrite.ts";
import { terminalProgress } from "../progress.ts";
import {
  type OutputFlags,
  readInputs,
  readTrainingData,
  withOutputFlags,
} from "./combine_input.ts";

interface TrainFlags extends OutputFlags, RunFlags {
  readonly ref: readonly string[];
  readonly out: string;
  readonly metric: "bleu" | "chrf";
  readonly tokenize?: MetricTokenizer;
  readonly crossValidated?: string;
  readonly json?: boolean;
}

interface ApplyFlags extends OutputFlags, RunFlags {
  readonly weights?: string;
  readonly json?: boolean;
}

function onOneLine(text: string): string {
  return text.replace(/\r\n|\n/g, " ");
}

/** Files are called by their own names, unless only their folders tell them apart. */
function shortNames(paths: readonly string[]): readonly string[] {
  const names = paths.map((path) => basename(path));
  return new Set(names).size === names.length ? names : paths;
}

function reportOf(trained: TrainedCombination, metric: TrainFlags["metric"]): string[] {
  const { baseline, tokenize, crossValidated, weights } = trained;
  const row = (name: string, gain: TrainedCombination["bleu"]): string =>
    `${name} ${gain.baseline.toFixed(2)} → ${gain.combined.toFixed(2)}, a gain of ${
      formatInterval(gain)
    }`;
  const { difference, low } = trained[metric];
  const verdict = low > 0
    ? `The combination is better than ${baseline}.`
    : difference > 0
    ? `There is no clear gain: the interval includes 0, so ${baseline} may be as good.`
    : `There is no gain: ${baseline} alone scores at least as well.`;
  const against = weights.systems ? `the best single system, ${baseline}` : baseline;
  return [
    `Two-fold cross-validation on ${crossValidated.length} lines, against ${against}:`,
    `${row("BLEU", trained.bleu)} (95% interval; tokenised as ${tokenize})`,
    row("chrF", trained.chrf),
    verdict,
  ];
}

async function train(paths: string[], flags: TrainFlags): Promise<void> {
  const { ref, out, metric, tokenize } = flags;
  if (paths.length === 0 && flags.systems === undefined && ref.length > 1) {
    throw new InputError(
      "expected the outputs, found none; --ref takes every name after it, so put --out between " +
        "them, and name - for standard input",
    );
  }
  for (const path of [out, flags.crossValidated]) {
    await refuseOverwrite(path, [...ref, ...paths, ...flags.systems ?? []]);
  }
  if (out === flags.crossValidated) {
    throw new InputError("expected two files for --out and --cross-validated, found one");
  }
  const { data, names } = await readTrainingData(paths, flags);
  const trained = await trainCombination(data, {
    ...runOptions(flags),
    metric,
    tokenize,
    ...names ? { names: shortNames(names) } : { samples: true },
  });
  const { weights, crossValidated, ...figures } = trained;
  await writeCombinationWeights(out, weights);
  if (flags.crossValidated !== undefined) {
    await writeLines(flags.crossValidated, crossValidated.map(onOneLine));
  }
  const report = flags.json ? [JSON.stringify(figures)] : reportOf(trained, metric);
  if ([out, flags.crossValidated ?? out].some(isStandardOutput)) console.error(report.join("\n"));
  else print(report);
}

/** Refuses the wrong number of files, and warns of the right files in the wrong order. */
function checkSystems(weights: CombinationWeights, paths: readonly string[]): void {
  checkSystemCount(weights, paths.length);
  const trained = weights.systems?.map(({ name }) => name) ?? [];
  const names = shortNames(paths);
  const moved = names.findIndex((name, place) => name !== trained[place] && trained.includes(name));
  if (moved < 0) return;
  const place = trained.indexOf(names[moved]);
  terminalProgress.warn(
    `${names[moved]} is system ${moved + 1} here, but was system ${place + 1} in training; ` +
      "systems are told apart by their order",
  );
}

async function apply(paths: string[], flags: ApplyFlags): Promise<void> {
  const weights = flags.weights === undefined
    ? undefined
    : await readCombinationWeights(flags.weights, readOptions(flags));
  const { inputs, names } = await readInputs(paths, flags);
  try {
    if (weights && names) checkSystems(weights, names);
  } catch (error) {
    throw located(error, { file: displayName(flags.weights!) });
  }
  const { threads, onProgress } = runOptions(flags);
  const context = { weights, withWords: flags.json };
  let done = 0;
  for await (const line of streamJob(combineJob, { context, inputs, threads })) {
    print([flags.json ? JSON.stringify(line) : onOneLine(line.text)]);
    onProgress?.({ task: "Combining", done: ++done });
  }
}

function trainCommand(): Command {
  const summary = "Learn weights from references, and report the cross-validated gain.";
  const example = "combine train --ref dev.ref --out weights.json dev.gpt dev.gemini dev.deepl";
  const base = withOutputFlags(command("train", summary, example))
    .requiredOption("--ref <files...>", "files of references; may be repeated")
    .requiredOption("--out <file>", "where to write the weights")
    .addOption(
      new Option("--metric <name>", "what to train for").choices(["bleu", "chrf"]).default("bleu"),
    )
    .addOption(
      new Option("--tokenize <name>", "how the reported BLEU parts words (default: by the script)")
        .choices(METRIC_TOKENIZERS),
    )
    .option("--cross-validated <path>", "write the combinations that the gain was measured on")
    .option("--json", "print the report as JSON");
  return withRunFlags(withReadFlags(base)).action(train);
}

function applyCommand(): Command {
  const summary = "Print the combination of each input's outputs.";
  const example = "combine apply --weights weights.json test.gpt test.gemini test.deepl";
  const base = withOutputFlags(command("apply", summary, example))
    .option("--weights <file>", "from combine train (default: every output has the same vote)")
    .option("--json", "print JSON, with each word's posterior and the systems that had it");
  return withRunFlags(withReadFlags(base)).action(apply);
}

export function combineCommand(): Command {
  const summary = "Splice several systems' outputs, or one model's samples, into a better one.";
  return command("combine", summary, "combine apply test.gpt test.gemini test.deepl")
    .addCommand(trainCommand())
    .addCommand(applyCommand());
}
