import { InputError } from "../../lib/base/errors.ts";
import { pick } from "../../lib/base/options.ts";
import { warn } from "../../lib/base/run.ts";
import { CONVERTERS, writeGrammarAs } from "../../lib/format/convert.ts";
import { type Bitext, readPairs } from "../../lib/format/text/bitext.ts";
import { displayName, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { readLines } from "../../lib/io/lines.ts";
import { parseAlignments } from "../../lib/format/text/pharaoh.ts";
import { sentenceBatches } from "../../lib/format/text/sentences.ts";
import { STANDARD_OUTPUT } from "../../lib/io/write.ts";
import { type BitextIndex, indexAlignedText } from "../../lib/grammar/bitext_index.ts";
import { EXTRACT_OPTIONS, extractGrammar, type ExtractOptions } from "../../lib/grammar/extract.ts";
import { encodeText } from "../../lib/text/encoded_text.ts";
import {
  type Command,
  command,
  limit,
  Option,
  type ReadFlags,
  readOptions,
  type RunFlags,
  runOptions,
  wholeNumber,
  withGrammarOutputFlags,
  withReadFlags,
  withRunFlags,
} from "../options.ts";
import { refuseOverwrite } from "../overwrite.ts";

interface ExtractFlags extends ExtractOptions, ReadFlags, RunFlags {
  readonly escape?: boolean;
  readonly skipUnwritable?: boolean;
  readonly alignments: string;
  readonly for?: string;
  readonly out: string;
  readonly format?: string;
}

async function indexOf(bitext: Bitext, flags: ExtractFlags): Promise<BitextIndex> {
  const text = { source: encodeText(bitext.source), target: encodeText(bitext.target) };
  const lines = await readLines(flags.alignments, readOptions(flags));
  const alignments = parseAlignments(lines, { ...text, file: displayName(flags.alignments) });
  const isBlank = (sentence: string): boolean => !/[^ \t]/.test(sentence);
  const { length } = bitext.source.filter((source, i) => [source, bitext.target[i]].some(isBlank));
  if (length > 0) warn(runOptions(flags), `pairs with an empty side, and so no rules: ${length}`);
  return indexAlignedText({ ...text, alignments });
}

async function extract(paths: readonly string[], flags: ExtractFlags): Promise<void> {
  if (flags.kind === "phrases" && flags.maxSamples !== undefined) {
    throw new InputError("--max-samples goes with --kind hiero");
  }
  if (flags.countFeatures && flags.format === "moses") {
    throw new InputError("--count-features needs a format with named features, which moses lacks");
  }
  await refuseOverwrite(flags.out, [...paths, flags.alignments, flags.for]);
  const options = readOptions(flags);
  const wanted = flags.for === undefined
    ? undefined
    : (await Array.fromAsync(sentenceBatches(flags.for, options, "source"))).flat();
  const bitext = await readPairs(paths, options);
  const index = await indexOf(bitext, flags);
  const sentences = wanted ?? bitext.source;
  const grammar = await extractGrammar(index, sentences, {
    ...pick(flags, EXTRACT_OPTIONS),
    ...runOptions(flags),
  });
  const { format: to, escape, skipUnwritable } = flags;
  await writeGrammarAs(flags.out, grammar, { to, escape, skipUnwritable, ...options });
}

export function extractCommand(): Command {
  const summary = "Extract Hiero rules or phrase pairs from word-aligned text.";
  const example =
    "extract train.fr train.en --alignments train.align --for test.fr --out grammar.gz";
  const base = command("extract", summary, example)
    .argument("[source]", "one side, or both with a tab or ||| between them", STANDARD_INPUT)
    .argument("[target]", "the other side")
    .requiredOption("--alignments <file>", "a Pharaoh line for each pair, as `align` prints")
    .addOption(
      new Option("--kind <name>", "which rules").choices(["hiero", "phrases"]).default("hiero"),
    )
    .option("--for <file>", "only the rules that apply to these sentences (default: all rules)")
    .option("--max-length <n>", "the most words a side (default: 10, phrases 7)", wholeNumber(1))
    .option("--max-translations <n>", "for a source side, or all (default: 30, phrases 20)", limit)
    .option("--max-samples <n>", "matches of a Hiero source side, or all (default: 300)", limit)
    .option("--count-features", "add four features of counts to the rules")
    .option("--out <file>", "where to write; - is standard output", STANDARD_OUTPUT)
    .addOption(
      new Option("--format <name>", "the default is cdec, or coppice for a name ending in .bin")
        .choices(CONVERTERS.grammar.targets),
    );
  return withRunFlags(withReadFlags(withGrammarOutputFlags(base)))
    .action((source: string, target: string | undefined, flags: ExtractFlags) =>
      extract(target === undefined ? [source] : [source, target], flags)
    );
}
