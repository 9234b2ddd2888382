import { resolve } from "node:path";
import { atPlace, InputError } from "../../lib/base/errors.ts";
import { executorFor } from "../../lib/cluster/choose.ts";
import { checkGlue, decoderSettings } from "../../lib/decoder/decoder.ts";
import { allFeatures } from "../../lib/decoder/sentence_decoder.ts";
import { Forest } from "../../lib/forest/forest.ts";
import { latticeOfForest } from "../../lib/forest/lattice.ts";
import { readSources, type SourceLine } from "../../lib/format/text/sources.ts";
import { displayName, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { readWeights } from "../../lib/format/weights/weights.ts";
import { warnOfUnknownWeights } from "../../lib/forest/weights.ts";
import { startWorkers } from "../../lib/parallel/pool.ts";
import { DECISION_RULES, type DecisionRule } from "../../lib/select/rule_names.ts";
import { type ClusterFlags, clusterOptions, withClusterFlags } from "../cluster.ts";
import {
  type DecodeContext,
  decodeLineJob,
  type NumberedSentence,
} from "../../lib/system/decode_job.ts";
import { type ModelFlags, readModel, withModelFlags } from "../model.ts";
import {
  type Command,
  command,
  Option,
  readOptions,
  wholeNumber,
  withReadFlags,
} from "../options.ts";
import { print } from "../output.ts";
import { refuseOverwrite } from "../overwrite.ts";
import { terminalProgress } from "../progress.ts";

interface DecodeFlags extends ModelFlags, ClusterFlags {
  readonly weights: string;
  readonly k?: number;
  readonly distinct?: boolean;
  readonly rule: DecisionRule;
  readonly forests?: string;
}

const unsaid = (): void => {};

function checkWeightNames(
  { weights }: DecodeContext,
  names: Iterable<string>,
  flags: DecodeFlags,
  onWarning = readOptions(flags).onWarning,
): void {
  const file = displayName(flags.weights);
  atPlace({ file }, () => warnOfUnknownWeights(weights, names, { onWarning }));
}

async function* numbered(
  first: IteratorResult<SourceLine>,
  rest: AsyncGenerator<SourceLine>,
): AsyncGenerator<NumberedSentence> {
  for (let id = 0, next = first; !next.done; next = await rest.next()) {
    const { content, grammars } = next.value;
    yield {
      id: id++,
      sentence: typeof content === "string" ? content : latticeOfForest(content),
      grammars: grammars?.map((path) => resolve(path)),
    };
  }
}

async function contextFor(
  path: string,
  flags: DecodeFlags,
  needsGrammar: boolean,
): Promise<DecodeContext> {
  const { rule, k, distinct = false } = flags;
  if (distinct && k === undefined) throw new InputError("expected --k with --distinct, found none");
  if (k !== undefined && rule !== "viterbi") {
    throw new InputError(`expected --k or --rule ${rule}, found both; a list is ranked by score`);
  }
  const weights = await readWeights(flags.weights, readOptions(flags));
  if (!Object.values(weights).some(Boolean)) {
    terminalProgress.warn(
      `${displayName(flags.weights)}: every weight is 0, so all translations tie`,
    );
  }
  const { grammar, ...search } = await readModel(flags, { needsGrammar });
  const settings = decoderSettings(flags.itg ? "itg" : "hiero", search);
  const { encoding, maxLineLength } = readOptions(flags);
  return {
    ...settings,
    grammar,
    weights,
    rule,
    k,
    distinct,
    keepsForests: flags.forests !== undefined,
    lacksGrammar: flags.grammar === undefined,
    grammarOptions: { encoding, maxLineLength, unescape: flags.unescape },
    file: displayName(path),
  };
}

async function decode(path: string, flags: DecodeFlags): Promise<void> {
  const options = clusterOptions(flags);
  await refuseOverwrite(flags.forests, [path, flags.grammar, flags.lm, flags.weights]);
  const executor = await executorFor(options);
  using _ = flags.slurm ? undefined : startWorkers(decodeLineJob, options);
  const sources = readSources(path, readOptions(flags));
  // The model loads while the input is awaited, unless only the input can say if one is missing.
  const early = flags.grammar === undefined ? await sources.next() : undefined;
  const context = await contextFor(path, flags, early?.value?.grammars === undefined);
  const first = early ?? await sources.next();
  const { content, grammars }: Partial<SourceLine> = first.value ?? {};
  if (grammars === undefined) checkGlue(context.grammar, context);
  const names = new Set(allFeatures(context.grammar.featureNames, context));
  // Lattices and sentences' own grammars bring features, so a stray weight shows only at the end.
  const isNamedLate = grammars !== undefined || content instanceof Forest;
  checkWeightNames(context, names, flags, isNamedLate ? unsaid : undefined);
  // A lattice whose scores are all 0 names no feature.
  if (content instanceof Forest) names.add("LatticeCost_0");
  const folder = flags.forests === undefined
    ? undefined
    : await (await import("../../lib/format/forest/store.ts")).ForestStore.open(flags.forests);
  const inputs = numbered(first, sources);
  const task = "Decoding";
  let done = 0;
  for await (const answer of executor.stream(decodeLineJob, { context, inputs, task })) {
    for (const name of answer.featureNames) names.add(name);
    // Another decoder's names are refused before any result.
    if (isNamedLate && done === 0) checkWeightNames(context, names, flags, unsaid);
    for (const warning of answer.warnings) terminalProgress.warn(warning);
    // The forest comes first, so that whoever reads a line finds its forest there.
    if (answer.arrays !== undefined) await folder?.add(new Forest(answer.arrays));
    print(answer.lines);
    options.onProgress?.({ task, done: ++done });
  }
  await folder?.finish();
  if (isNamedLate) checkWeightNames(context, names, flags);
}

export function decodeCommand(): Command {
  const summary = "Translate tokenised sentences or lattices, a line for each.";
  const example = "decode --grammar grammar.gz --lm lm.arpa.gz --weights weights.txt < test.zh";
  const base = withModelFlags(command("decode", summary, example))
    .argument(
      "[sentences]",
      "tokenised text, or lattices in PLF, OpenFst's, Kaldi's or HTK's form; - is standard input",
      STANDARD_INPUT,
    )
    .requiredOption("--weights <file>", "the features' weights")
    .option("--k <n>", "print n lines of id ||| text ||| features ||| score", wholeNumber(1))
    .option("--distinct", "with --k, list each string once")
    .addOption(
      new Option("--rule <name>", "how a translation is chosen")
        .choices(DECISION_RULES).default("viterbi"),
    )
    .option("--forests <folder>", "store the forests there, as 0.forest, 1.forest, …");
  return withClusterFlags(withReadFlags(base)).action(decode);
}
