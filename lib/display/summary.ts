// A corpus and a system hold too much to print, so they show a few lines about themselves.
import type { Corpus, TrainingCorpus } from "../corpus/corpus.ts";
import { formatInterval } from "../metric/interval.ts";
import type { TranslationSystem } from "../system/system.ts";
import { splitWords } from "../text/words.ts";
import { listFeatures } from "./derivation.ts";
import { Table } from "./table.ts";
import { counted, shorten } from "./text.ts";

const LONGEST_EXAMPLE = 60;

function partRow(name: string, sources: readonly string[], targets: readonly string[]): string[] {
  const words = (lines: readonly string[]): number =>
    lines.reduce((sum, line) => sum + splitWords(line).length, 0);
  const counts = [sources.length, words(sources), words(targets)];
  return [
    name,
    ...counts.map((count) => count.toLocaleString("en-US")),
    shorten(sources[0] ?? "", LONGEST_EXAMPLE),
  ];
}

export function corpusSummary(corpus: TrainingCorpus & Partial<Corpus>): Table {
  const { name, sourceLanguage, targetLanguage, train, dev, test, model, monolingual } = corpus;
  const sets = Object.entries({ dev, ...test && { test } });
  const references = dev.references[0]?.length ?? 1;
  return new Table({
    title: `Corpus ${name}, from ${sourceLanguage} into ${targetLanguage}`,
    columns: [
      { heading: "Part" },
      ...["Sentences", "Source words", "Target words"]
        .map((heading) => ({ heading, align: "right" as const })),
      { heading: "First sentence" },
    ],
    rows: [
      ...train ? [partRow("train", train.source, train.target)] : [],
      ...sets.map(([part, { sources, references }]) =>
        partRow(part, sources, references.map(([first]) => first ?? ""))
      ),
    ],
    notes: [
      references > 1 && `Dev has ${references} references, and target words count the first.`,
      model && "It comes with a grammar and a language model.",
      monolingual && `It has ${counted(monolingual.paths.length, "file")} of monolingual text.`,
    ].filter((note) => typeof note === "string"),
  });
}

export function systemSummary({ parts, report, weights }: TranslationSystem): Table {
  const { heldOut, learntFrom } = report;
  const isCustom = report.recipe === "custom";
  const rows = Object.entries({
    "Recipe": isCustom ? report.recipe : `${report.recipe}, seed ${report.seed}`,
    "Rules": parts.text
      ? `from ${counted(parts.text.source.firstToken.length - 1, "sentence pair")}`
      : "a fixed grammar",
    "Language model": parts.languageModel && `${parts.languageModel.order}-gram`,
    "Templates": parts.templates && `${parts.templates.templates.length}` +
        (learntFrom === undefined ? "" : `, learnt from ${counted(learntFrom, "pair")}`),
    "Decision rule": parts.decision.rule ?? "viterbi",
    "MERT's dev BLEU": isCustom ? undefined : report.mertDevBleu.toFixed(2),
    "Gain over MERT": parts.templates && heldOut &&
      `${formatInterval(heldOut.gain)} on ${counted(heldOut.sentences, "held-out pair")}`,
  }).filter((row): row is [string, string] => row[1] !== undefined);
  return new Table({
    title: "Translation system",
    columns: [{ heading: "Part" }, { heading: "Value" }],
    rows,
    notes: listFeatures(weights),
  });
}
