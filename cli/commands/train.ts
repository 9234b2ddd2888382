import { type CorpusOptions, loadCorpus } from "../../lib/corpus/corpus.ts";
import { formatInterval } from "../../lib/metric/interval.ts";
import { RECIPES, type SystemOptions, trainSystem } from "../../lib/system/recipe.ts";
import { makeSystemFolder, writeSystem } from "../../lib/system/stored_system.ts";
import type { TrainingReport } from "../../lib/system/report.ts";
import { describeVerdict } from "../../lib/system/verdict.ts";
import { keepOption } from "../keep.ts";
import { type CorpusFlags, corpusOptions, withCorpusFlags } from "../corpus.ts";
import {
  type Command,
  command,
  limit,
  Option,
  type RunFlags,
  runOptions,
  wholeNumber,
  withRunFlags,
} from "../options.ts";
import { print } from "../output.ts";

interface TrainFlags
  extends CorpusFlags, RunFlags, Omit<SystemOptions, "cache" | "templates" | "threads"> {
  readonly characters?: CorpusOptions["characters"];
  readonly data: string;
  readonly out: string;
  readonly cache: string | false;
}

function describe({ recipe, mertDevBleu, learntFrom, heldOut }: TrainingReport): string[] {
  const mert = `MERT: ${mertDevBleu.toFixed(2)} BLEU on dev, which it was tuned on.`;
  if (heldOut === undefined) return [mert];
  const { sentences, mertBleu, gain, verdict } = heldOut;
  return [
    mert,
    `Templates: learnt from ${learntFrom} training pairs.`,
    `On ${sentences} held-out pairs of dev, with both recipes fitted to the others:`,
    `  BLEU: MERT ${mertBleu.toFixed(2)}, templates ${(mertBleu + gain.difference).toFixed(2)}, ` +
    `a difference of ${formatInterval(gain)} (95% interval)`,
    `  ${describeVerdict(verdict!)}`,
    `Saved the recipe "${recipe}", which is the ${
      recipe === verdict!.better ? "better" : "worse"
    } by ${verdict!.metric}.`,
  ];
}

async function train(flags: TrainFlags): Promise<void> {
  const { data, out, recipe, seed, order, objective, epochs, maxSentences, keep, characters } =
    flags;
  const corpus = await loadCorpus(data, { ...corpusOptions(flags), characters, test: false });
  await makeSystemFolder(out);
  const system = await trainSystem(corpus, {
    ...runOptions(flags),
    cache: flags.cache || undefined,
    ...{ recipe, seed, order, objective, epochs, maxSentences, keep },
  });
  await writeSystem(out, system);
  print(describe(system.report));
}

export function trainCommand(): Command {
  const summary = "Train a translation system on a corpus, and save it.";
  const base = command("train", summary, "train --data data/europarl-fr-en --out french")
    .requiredOption("--data <folder>", "a corpus: its train, dev and monolingual text")
    .requiredOption("--out <folder>", "where to save the system")
    .addOption(
      new Option(
        "--recipe <name>",
        "save this one, and not the better; mert stops at the dense features",
      )
        .choices(RECIPES),
    )
    .addOption(
      new Option("--characters <sides>", "the sides whose units are characters, as in a lexicon")
        .choices(["source", "target", "both"]),
    )
    .addOption(keepOption())
    .option("--seed <n>", "for MERT's restarts and the minibatches' order", wholeNumber(0), 1)
    .option(
      "--order <n>",
      "the language model's order (default: 4, or 7 for characters)",
      wholeNumber(1),
    )
    .addOption(
      new Option("--objective <name>", "what the templates are trained for (default: cobleu)")
        .choices(["cobleu", "risk"]),
    )
    .option("--epochs <n>", "passes over the training pairs (default: 2 to 10)", wholeNumber(1))
    .option(
      "--max-sentences <n>",
      "the most pairs to learn from, or all (default: the shortest, up to 6 million words)",
      limit,
    )
    .option("--cache <folder>", "where to keep models and forests, so as to resume", ".coppice")
    .option("--no-cache", "keep nothing");
  return withRunFlags(withCorpusFlags(base)).action(train);
}
