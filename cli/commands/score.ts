import { InputError } from "../../lib/base/errors.ts";
import { readScored, type ScoredOutputs } from "../../lib/format/text/outputs.ts";
import { displayName } from "../../lib/io/bytes.ts";
import type { Bleu } from "../../lib/metric/bleu.ts";
import { METRIC_NAMES, type MetricName, type MetricOptions } from "../../lib/metric/choice.ts";
import { type CorpusScore, corpusScore } from "../../lib/metric/score.ts";
import { compareSystems, type Comparison } from "../../lib/metric/significance.ts";
import { METRIC_TOKENIZERS, type MetricTextOptions } from "../../lib/metric/tokenize.ts";
import {
  type Command,
  command,
  InvalidArgumentError,
  Option,
  type ReadFlags,
  readOptions,
  repeated,
  wholeNumber,
  withReadFlags,
} from "../options.ts";
import { print } from "../output.ts";
import { findHypotheses } from "./score_input.ts";

interface ScoreFlags extends MetricTextOptions, ReadFlags {
  readonly ref: string[];
  readonly metric?: readonly MetricName[];
  readonly terCaseSensitive?: boolean;
  readonly terNormalized?: boolean;
  readonly terNoPunct?: boolean;
  readonly terAsianSupport?: boolean;
  readonly confidence?: boolean;
  readonly baseline?: string;
  readonly paired?: Comparison["test"];
  readonly resamples?: number;
  readonly seed?: number;
  readonly json?: boolean;
}

function describeParts({ precisions, brevity, length, referenceLength }: Bleu): string {
  const percentages = precisions.map((precision) => precision.toFixed(1)).join("/");
  return ` (precisions ${percentages}, brevity ${
    brevity.toFixed(3)
  }, length ${length}/${referenceLength})`;
}

function* describe(result: CorpusScore, baseline?: Comparison): Generator<string> {
  const { name, score, precisions, confidence } = result;
  const parts = precisions === undefined ? "" : describeParts(result as Bleu);
  yield `${name.replace("chrF2", "chrF")} = ${score.toFixed(2)}${parts}`;
  if (confidence !== undefined) {
    const [low, high, mean, half] = [
      confidence.low,
      confidence.high,
      confidence.mean,
      confidence.halfWidth,
    ]
      .map((figure) => figure.toFixed(2));
    yield `95% interval: ${low} to ${high} (μ = ${mean} ± ${half})`;
  }
  if (baseline === undefined) return;
  yield `baseline = ${baseline.score.toFixed(2)}, p = ${baseline.p.toFixed(4)} ` +
    `(sacreBLEU's --paired-${baseline.test}: ${baseline.sacrebleuP.toFixed(4)})`;
}

function metricOptions(metric: MetricName, flags: ScoreFlags): MetricOptions {
  const { tokenize, terNormalized, terNoPunct, terAsianSupport, terCaseSensitive } = flags;
  const ter = {
    normalized: terNormalized,
    noPunctuation: terNoPunct,
    asianSupport: terAsianSupport,
  };
  const hasTer = terCaseSensitive || Object.values(ter).some(Boolean);
  // A setting that one of several metrics reads draws no warning from the others.
  const isFor = (...readers: MetricName[]): boolean =>
    readers.includes(metric) || !flags.metric?.some((name) => readers.includes(name));
  return {
    metric,
    tokenize: isFor("bleu", "wer", "ser") ? tokenize : undefined,
    lowercase: terCaseSensitive ? false : flags.lowercase,
    ter: hasTer && isFor("ter") ? ter : undefined,
  };
}

function report(metric: MetricName, scored: ScoredOutputs, flags: ScoreFlags): void {
  const { systems: [hypotheses, other], references } = scored;
  const { confidence, resamples: samples, seed, paired = "bs" } = flags;
  const settings = { ...metricOptions(metric, flags), samples, seed };
  const { onWarning } = readOptions(flags);
  const result = corpusScore(hypotheses, references, { ...settings, confidence, onWarning });
  // Any warning about the references has just been given.
  const baseline = other &&
    compareSystems([other, hypotheses], paired, { ...settings, references, onWarning: () => {} });
  if (flags.json) return print([JSON.stringify({ metric, ...result, baseline })]);
  print(describe(result, baseline));
  console.error(`signature: ${result.name}|${result.signature}`);
}

function checkCompanions({ baseline, paired, confidence, resamples, seed }: ScoreFlags): void {
  if (baseline !== undefined) return;
  if (paired) throw new InputError("expected --baseline to go with --paired, found none");
  if (confidence || (resamples ?? seed) === undefined) return;
  throw new InputError(
    "expected --confidence or --baseline to go with --resamples or --seed, found none",
  );
}

async function score(path: string | undefined, flags: ScoreFlags, self: Command): Promise<void> {
  checkCompanions(flags);
  const { hypotheses, references } = path === undefined
    ? await findHypotheses(flags, self.parent!.args)
    : { hypotheses: path, references: flags.ref };
  const systems = [hypotheses, flags.baseline ?? []].flat();
  const scored = await readScored({ systems, references }, readOptions(flags));
  if (scored.references.length === 0) {
    const file = displayName(hypotheses);
    throw new InputError("expected translations, found no lines", { file });
  }
  for (const metric of new Set(flags.metric ?? ["bleu" as const])) report(metric, scored, flags);
}

function metricNames(text: string, earlier?: string[]): string[] {
  if ((METRIC_NAMES as string[]).includes(text)) return repeated(text, earlier);
  throw new InvalidArgumentError(`Allowed choices are ${METRIC_NAMES.join(", ")}.`);
}

export function scoreCommand(): Command {
  const example = "score --ref test.en.0 --ref test.en.1 --confidence test.hyp";
  return withReadFlags(
    command("score", "Score translations against references, as sacreBLEU does.", example)
      .argument("[hypotheses]", "a translation a line (default: standard input)")
      .usage("--ref <files...> [options] [hypotheses]")
      .requiredOption("--ref <files...>", "files of references; may be repeated")
      .addOption(
        new Option(
          "--metric <name>",
          "ser is the share of wrong lines; may be repeated (default: bleu)",
        ).choices(METRIC_NAMES)
          .argParser(metricNames),
      )
      .addOption(
        new Option(
          "--tokenize <name>",
          "how words are parted (default: 13a for BLEU, none for WER)",
        )
          .choices(METRIC_TOKENIZERS),
      )
      .option("--lowercase", "ignore case")
      .addOption(new Option("--ter-case-sensitive", "have TER heed case").conflicts("lowercase"))
      .option("--ter-normalized", "have TER set punctuation apart")
      .option("--ter-no-punct", "have TER remove punctuation")
      .option("--ter-asian-support", "extend those two to Chinese characters and their marks")
      .option("--confidence", "give the 95% confidence interval")
      .option("--baseline <file>", "test whether these translations score differently")
      .addOption(
        new Option("--paired <test>", "the bootstrap (the default) or approximate randomisation")
          .choices(["bs", "ar"]),
      )
      .option("--resamples <n>", "how many samples an interval or a test draws", wholeNumber(1))
      .option("--seed <n>", "their seed", wholeNumber(0))
      .option("--json", "print the result as JSON")
      .action(score),
  );
}
