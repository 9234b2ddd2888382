import { pick } from "../../lib/base/options.ts";
import { InputError } from "../../lib/base/errors.ts";
import { hieroDecoder, itgDecoder } from "../../lib/decoder/decoder.ts";
import type { Forest } from "../../lib/forest/forest.ts";
import { displayName } from "../../lib/io/bytes.ts";
import {
  type ForestFile,
  forestsFrom,
  isFolder,
  readForest,
  readForests,
} from "../../lib/format/forest/forest.ts";
import { listForestFiles } from "../../lib/format/forest/folder.ts";
import { withInput } from "../../lib/io/input.ts";
import type { ListForm } from "../../lib/format/forest/nbest.ts";
import { inWholeWords, warnOfSubwords } from "../../lib/format/forest/subword_lists.ts";
import { readReferences, readTestSet } from "../../lib/format/text/references.ts";
import { WEIGHTS_FORMATS } from "../../lib/format/weights/weights.ts";
import { STANDARD_OUTPUT } from "../../lib/io/write.ts";
import { METRIC_NAMES, type MetricName } from "../../lib/metric/choice.ts";
import { METRIC_TOKENIZERS, type MetricTokenizer } from "../../lib/metric/tokenize.ts";
import { MERT_THEN_COBLEU, type Method, METHOD_NAMES } from "../../lib/tune/methods.ts";
import {
  atStartingSize,
  DESCENT_NAMES,
  mergeDecodings,
  type NamedOptions,
  type Outcome,
  outcomeOf,
  tuneOnForests,
  tuneWithinBudget,
} from "../../lib/tune/stored.ts";
import { tune, TUNE_OPTIONS, type TuneOptions } from "../../lib/tune/tune.ts";
import { type ClusterFlags, clusterOptions, withClusterFlags } from "../cluster.ts";
import { type ModelFlags, readModel, withModelFlags } from "../model.ts";
import {
  byteSize,
  type Command,
  command,
  nonNegative,
  Option,
  readOptions,
  repeated,
  wholeNumber,
  withReadFlags,
} from "../options.ts";
import { refuseOverwrite } from "../overwrite.ts";
import { terminalProgress } from "../progress.ts";
import { isForMoses, layoutFor, readStart, type WeightsFlags, writeTuned } from "./tune_output.ts";

interface TuneFlags extends ModelFlags, WeightsFlags, ClusterFlags {
  readonly source?: string;
  readonly forests?: readonly string[];
  readonly nbest?: readonly string[];
  readonly ref: readonly string[];
  readonly method: Method;
  readonly metric?: MetricName;
  readonly tokenize?: MetricTokenizer;
  readonly lowercase?: boolean;
  readonly precisions?: readonly number[];
  readonly features?: readonly string[];
  readonly seed?: number;
  readonly maxRounds?: number;
  readonly memoryBudget?: number;
  readonly checkpoint?: string;
}

const MODEL_FLAGS = [
  "source",
  "grammar",
  "lm",
  "itg",
  "popLimit",
  "exact",
  "maxSpan",
  "maxLength",
  "slurm",
];

function checkCount(file: string, count: number): void {
  if (count > 0) return;
  throw new InputError("expected sentences to tune on, found none", { file: displayName(file) });
}

function referencesFor(file: string, count: number, flags: TuneFlags): Promise<string[][]> {
  checkCount(file, count);
  return readReferences(flags.ref, { ...readOptions(flags), expected: { file, count } });
}

async function withModel(flags: TuneFlags, options: TuneOptions): Promise<Outcome> {
  if (flags.source === undefined) {
    throw new InputError("expected --grammar with --source, or --forests, or --nbest, found none");
  }
  const dev = await readTestSet(flags.source, flags.ref, readOptions(flags));
  checkCount(flags.source, dev.sources.length);
  const model = await readModel(flags);
  const output = { file: displayName(flags.grammar!), words: model.grammar.targetWords };
  warnOfSubwords({ ...output, references: dev.references }, readOptions(flags));
  const decoder = (flags.itg ? itgDecoder : hieroDecoder)(model);
  return outcomeOf(await tune(decoder, dev, options), decoder.featureNames);
}

async function readStored(path: string, flags: TuneFlags): Promise<ForestFile> {
  if (await isFolder(path)) return { forests: await readForests(path, readOptions(flags)) };
  return await withInput(path, (input) => forestsFrom(input, readOptions(flags)));
}

/** Each sentence's hypotheses from all the files together. */
async function readAllStored(
  paths: readonly string[],
  flags: TuneFlags,
): Promise<ForestFile> {
  const [first, ...others] = await Array.fromAsync(paths, (path) => readStored(path, flags));
  others.forEach(({ forests: { length } }, i) => {
    if (length === first.forests.length) return;
    const message = `expected ${first.forests.length} sentences, as in ${
      displayName(paths[0])
    }, found ${length}`;
    throw new InputError(message, { file: displayName(paths[i + 1]) });
  });
  const forests = first.forests.map((forest, i) =>
    mergeDecodings([forest, ...others.map(({ forests }) => forests[i])])
  );
  return { ...first, forests };
}

async function withStored(
  paths: readonly string[],
  flags: TuneFlags,
  options: NamedOptions,
): Promise<Outcome & { list?: ListForm }> {
  const [{ memoryBudget }, [path]] = [flags, paths];
  if (memoryBudget === undefined) {
    const { forests, list } = await readAllStored(paths, flags);
    const references = await referencesFor(path, forests.length, flags);
    const files = { forests: displayName(path), references: displayName(flags.ref[0]) };
    const data = inWholeWords({ forests, references }, files, readOptions(flags));
    return { ...await tuneOnForests(data, options), list };
  }
  if (paths.length > 1 || !await isFolder(path)) {
    throw new InputError("expected one folder of forests with --memory-budget", { file: path });
  }
  const files = await listForestFiles(path, { onWarning: options.onWarning });
  const references = await referencesFor(path, files.length, flags);
  const read = (sentence: number): Promise<Forest> =>
    readForest(files[sentence], readOptions(flags));
  warnOfSubwords({ file: path, words: (await read(0)).words, references }, readOptions(flags));
  return await tuneWithinBudget({ read, references }, {
    ...pick(options, TUNE_OPTIONS),
    method: flags.method,
    memoryBudget,
  });
}

function summary({ before, after, objectiveName }: Outcome): string {
  const bleu = `dev BLEU ${before.bleu.toFixed(2)} → ${after.bleu.toFixed(2)}`;
  if (before.objective === before.bleu && after.objective === after.bleu) return bleu;
  const values = [before, after].map(({ objective }) => objective.toPrecision(6));
  return `${bleu}, ${objectiveName} ${values.join(" → ")}`;
}

async function run(flags: TuneFlags): Promise<void> {
  const { out, method, metric, tokenize, lowercase, precisions } = flags;
  const { seed, maxRounds, source, grammar, lm, template } = flags;
  const stored = flags.forests ?? flags.nbest;
  await refuseOverwrite(out, [
    ...stored ?? [],
    source,
    grammar,
    lm,
    flags.weights,
    template,
    ...flags.ref,
  ]);
  const start = await readStart(flags);
  const features = flags.features?.flatMap((names) => names.split(",")).filter(Boolean);
  const options = {
    ...clusterOptions(flags),
    ...{ method, metric, tokenize, lowercase, precisions },
    seed,
    maxRounds,
    features,
    weights: start.weights,
    cache: flags.checkpoint,
  };
  const outcome: Outcome & { list?: ListForm } = stored === undefined
    ? await withModel(flags, options)
    : await withStored(stored, flags, options);
  terminalProgress.clear();
  const layout = layoutFor(start, outcome.list, out);
  await writeTuned(
    out,
    isForMoses(layout) ? atStartingSize(outcome, options) : outcome.weights,
    layout,
  );
  // MERT→CoBLEU reports from where MERT ends, and is meant to give up some dev BLEU.
  const aimsAtBleu = (metric ?? tokenize ?? lowercase) === undefined && method !== MERT_THEN_COBLEU;
  if (aimsAtBleu && outcome.after.bleu < outcome.before.bleu) {
    terminalProgress.warn(
      `${outcome.objectiveName} improved, but dev BLEU fell; mert tunes BLEU itself`,
    );
  }
  if (!flags.quiet) console.error(summary(outcome));
}

export function tuneCommand(): Command {
  const about = "Tune weights: by decoding with a model, or on any decoder's forests or lists.";
  const example = "tune --nbest run1.best100.gz --ref dev.en --weights moses.ini --out tuned.ini";
  const stored = (flags: string, description: string): Option =>
    new Option(flags, description).conflicts(MODEL_FLAGS);
  const base = command("tune", about, example)
    .requiredOption("--ref <files...>", "tokenised references; may be repeated")
    .addOption(
      stored("--forests <path>", "a folder of forests, or a file of lattices; may be repeated")
        .argParser(repeated),
    )
    .addOption(
      stored("--nbest <file>", "any decoder's n-best list; may be repeated").argParser(
        repeated,
      ).conflicts("forests"),
    )
    .option("--source <file>", "the sentences to decode with --grammar");
  withModelFlags(base)
    .addOption(
      new Option("--method <name>", `the tuner; ${MERT_THEN_COBLEU} suits consensus decoding`)
        .choices(METHOD_NAMES).default("mert"),
    )
    .addOption(
      new Option("--metric <name>", "for mert, forest-mert, pro and mira (default: bleu)").choices(
        METRIC_NAMES,
      ),
    )
    .addOption(
      new Option("--tokenize <name>", "how the metric parts words (default: none)").choices(
        METRIC_TOKENIZERS,
      ),
    )
    .option("--lowercase", "the metric ignores case")
    .option(
      "--precisions <p1,p2,p3,p4>",
      "a risk method minimises linear BLEU with these, such as 0.85,0.6,0.42,0.29",
      (text) => text.split(",").map(nonNegative),
    )
    .option("--weights <file>", "where to start (default: zeros)")
    .option("--features <names...>", "those to tune, parted by spaces or commas (default: all)")
    .option("--seed <n>", "for random restarts and samples (default: 1)", wholeNumber(0))
    .option("--max-rounds <n>", "the most times to decode (default: 20)", wholeNumber(1))
    .addOption(
      stored(
        "--memory-budget <size>",
        `such as 500M; a folder's other forests wait on disk (${DESCENT_NAMES.join(", ")})`,
      ).argParser(byteSize).conflicts("checkpoint"),
    )
    .option("--checkpoint <folder>", "keeps each round, so that a killed run resumes")
    .option("--out <file>", "where to write the weights; - is standard output", STANDARD_OUTPUT)
    .addOption(
      new Option("--format <name>", "the default follows --weights or the list")
        .choices(WEIGHTS_FORMATS),
    )
    .option("--template <file>", "a moses.ini or joshua.config to copy with the weights in place");
  return withClusterFlags(withReadFlags(base)).action(run);
}
