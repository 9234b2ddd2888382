import { InputError } from "../../lib/base/errors.ts";
import { pick } from "../../lib/base/options.ts";
import { writeTagger } from "../../lib/format/tagger.ts";
import {
  readTagged,
  type ReadTaggedOptions,
  TAGGED_FORMATS,
} from "../../lib/format/text/tagged.ts";
import { displayName, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { forEachLine } from "../../lib/io/lines.ts";
import { isStandardOutput } from "../../lib/io/write.ts";
import { CONLLU_FIELDS } from "../../lib/tagger/model.ts";
import { TAG_SCHEMES } from "../../lib/tagger/schemes.ts";
import type { TaggerExample, WordFeatures } from "../../lib/tagger/sentence.ts";
import { defaultTemplates, parseTemplate } from "../../lib/tagger/templates.ts";
import { TAGGER_DEFAULTS, trainTagger, type TrainTaggerOptions } from "../../lib/tagger/train.ts";
import { importFunction } from "../module.ts";
import {
  type Command,
  command,
  nonNegative,
  Option,
  type ReadFlags,
  readOptions,
  type RunFlags,
  runOptions,
  wholeNumber,
  withReadFlags,
  withRunFlags,
} from "../options.ts";
import { print } from "../output.ts";
import { refuseOverwrite } from "../overwrite.ts";
import { applyTagger } from "./tagger_apply.ts";
import { scoreTagged } from "./tagger_score.ts";

const SETTINGS = {
  l1: true,
  l2: true,
  maxSteps: true,
  scheme: true,
  field: true,
} as const;

interface TaggerTrainFlags
  extends
    ReadFlags,
    RunFlags,
    Pick<ReadTaggedOptions, "format">,
    Pick<TrainTaggerOptions, keyof typeof SETTINGS> {
  readonly out: string;
  readonly templates?: string;
  readonly features?: string;
}

async function readTemplates(path: string, flags: ReadFlags): Promise<string[]> {
  const templates: string[] = [];
  await forEachLine(path, (line) => {
    const template = line.replace(/#.*/s, "").trim();
    if (template === "") return;
    parseTemplate(template);
    templates.push(template);
  }, readOptions(flags));
  if (templates.length > 0) return templates;
  throw new InputError("expected some templates, found none", { file: displayName(path) });
}

async function readTraining(paths: string[], flags: TaggerTrainFlags): Promise<TaggerExample[]> {
  const options = { ...readOptions(flags), ...pick(flags, { format: true, field: true }) };
  const files: TaggerExample[][] = [];
  const widthOf = ([first]: TaggerExample[]): number => 2 + (first.columns?.length ?? 0);
  for (const path of paths) {
    files.push(await readTagged(path, options));
    const [expected, found] = [widthOf(files[0]), widthOf(files.at(-1)!)];
    if (found === expected) continue;
    const reason = `expected ${expected} columns, as in ${displayName(paths[0])}, found ${found}`;
    throw new InputError(reason, { file: displayName(path) });
  }
  return files.flat();
}

async function train(given: string[], flags: TaggerTrainFlags): Promise<void> {
  const paths = given.length > 0 ? given : [STANDARD_INPUT];
  await refuseOverwrite(flags.out, [...paths, flags.templates, flags.features]);
  const { templates, features } = flags;
  const options = {
    ...runOptions(flags),
    ...pick(flags, SETTINGS),
    templates: templates === undefined ? undefined : await readTemplates(templates, flags),
    features: features === undefined ? undefined : await importFunction<WordFeatures>(features),
  };
  const sentences = await readTraining(paths, flags);
  const tagger = await trainTagger(sentences, options);
  await writeTagger(flags.out, tagger);
  if (isStandardOutput(flags.out)) return;
  const kind = tagger.scheme === "none"
    ? `${tagger.states.length} tags`
    : `spans in ${tagger.scheme}`;
  print([`${sentences.length} sentences, ${kind}, ${tagger.model.weights.length} weights`]);
}

const ROWS = "a word to a row, the tag last, a blank line after each sentence; - is standard input";

const schemeOption = (): Option =>
  new Option("--scheme <name>", "how tags mark spans (default: the best fit)").choices(TAG_SCHEMES);
const fieldOption = (use: string): Option =>
  new Option("--field <name>", `the column of CoNLL-U to ${use}`).choices(CONLLU_FIELDS);

function withInputFlags(base: Command): Command {
  const format = new Option("--format <name>", "the input's format (default: columns or conllu)");
  return withReadFlags(base)
    .addOption(format.choices(TAGGED_FORMATS))
    .option("--features <module>", "a module whose default export gives a word's attributes");
}

export function taggerCommand(): Command {
  const { l1, l2, maxSteps } = TAGGER_DEFAULTS;
  const example = "tagger train --out names.tagger train.conll";
  const trainCommand = command("train", "Train a CRF tagger.", example)
    .argument("[columns...]", ROWS)
    .requiredOption("--out <file>", "the model to write")
    .option("--templates <file>", "feature templates, one to a line, in place of the default ones")
    .addOption(schemeOption())
    .addOption(fieldOption("learn (default: upos)"))
    .option("--l2 <x>", `the factor of the weights' squares (default: ${l2})`, nonNegative)
    .option("--l1 <x>", `the factor of their absolute values (default: ${l1})`, nonNegative)
    .option("--max-steps <n>", `the most steps of L-BFGS (default: ${maxSteps})`, wholeNumber(1))
    .action(train);
  const applyExample = "tagger apply --model names.tagger test.conll";
  const applyCommand = command("apply", "Print each row with its tag added.", applyExample)
    .argument("[columns]", ROWS, STANDARD_INPUT)
    .requiredOption("--model <file>", "a model from tagger train")
    .addOption(
      new Option("--text", "read raw text, and print each line's spans as JSON").conflicts(
        "format",
      ),
    )
    .addOption(fieldOption("fill (default: the one learnt)"))
    .option("--json", "print each sentence's tags and spans as JSON")
    .option("--k <n>", "print JSON with each sentence's n likeliest taggings", wholeNumber(1))
    .option("--quiet", "do not score the tags against those that the rows have")
    .action(applyTagger);
  const scoreCommand = command(
    "score",
    "Score tags as conlleval does.",
    "tagger score tagged.conll",
  )
    .argument("[columns]", "rows that end in the gold and the predicted tag", STANDARD_INPUT)
    .option("--gold <file>", "take the gold tags from this file, as CoNLL-U needs")
    .addOption(schemeOption())
    .addOption(fieldOption("score (default: upos)"))
    .option("--json", "print the result as JSON")
    .action(scoreTagged);
  const templatesCommand = command("templates", "Print the default templates.", "tagger templates")
    .option("--columns <n>", "how many columns lie between word and tag", wholeNumber(0), 0)
    .action(({ columns }: { columns: number }) => print(defaultTemplates(columns)));
  return command("tagger", "Train and apply taggers for words and spans.", example)
    .addCommand(withRunFlags(withInputFlags(trainCommand)))
    .addCommand(withInputFlags(applyCommand))
    .addCommand(withReadFlags(scoreCommand))
    .addCommand(templatesCommand);
}
