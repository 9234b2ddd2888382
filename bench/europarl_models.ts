// Models that our own commands train on Europarl, for the rows that decode long sentences.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Weights } from "../lib/forest/weights.ts";
import { writeWeights } from "../lib/format/weights/weights.ts";
import { ITG_START } from "../lib/system/starting_weights.ts";
import { writeLines } from "../lib/io/write.ts";
import { copyLines, type Decoding } from "./files.ts";
import type { Settings } from "./finding.ts";
import { coppice, linesOf } from "./programs.ts";

interface Recipe {
  readonly language: string;
  readonly kind: "hiero" | "phrases";
  /** Rules come from every so many pairs, and the language model from all. */
  readonly pairStep: number;
  readonly part: string;
  readonly sentenceStep: number;
  /** The files' names decide their formats. */
  readonly names: readonly [grammar: string, lm: string];
  readonly weights: Weights;
}

/** The ITG on 10,000 sentences, from compiled files. */
export const FRENCH: Recipe = {
  language: "fr",
  kind: "phrases",
  pairStep: 8,
  part: "large-test",
  sentenceStep: 1,
  names: ["phrases.bin", "lm.bin"],
  weights: ITG_START,
};

/** Hiero on 88 sentences, from files that cdec reads too. */
export const SPANISH: Recipe = {
  language: "es",
  kind: "hiero",
  pairStep: 1,
  part: "dev",
  sentenceStep: 10,
  names: ["grammar", "lm.arpa"],
  weights: {
    LanguageModel: 1,
    PhraseModel_0: -0.7,
    PhraseModel_1: -0.4,
    PhraseModel_2: -0.4,
    WordPenalty: -1.5,
    PassThrough: -5,
  },
};

/** Without the data, returns no overrides, so that the row decodes the default corpus. */
export async function europarlModel(
  { data, scratch }: Settings,
  recipe: Recipe,
): Promise<Decoding> {
  if (data === undefined) return {};
  const { language, kind, pairStep } = recipe;
  const corpus = (name: string): string => join(data, "corpora", `europarl-${language}-en`, name);
  const [grammar, lm, sentences, weights, source, target, alignments] = [
    ...recipe.names,
    ...["sentences", "weights", "source", "target", "alignments"],
  ].map((name) => join(scratch, `${language}-${name}`));
  const model = { grammar, lm, sentences, weights, itg: kind === "phrases" };
  if (existsSync(weights)) return model;
  await copyLines(corpus(`${recipe.part}.${language}`), sentences, recipe.sentenceStep);
  await copyLines(corpus(`train.${language}.gz`), source, pairStep);
  await copyLines(corpus("train.en.gz"), target, pairStep);
  await writeLines(alignments, linesOf(await coppice(["align", source, target])));
  const flags = [`--alignments=${alignments}`, `--kind=${kind}`, `--for=${sentences}`];
  await coppice(["extract", source, target, ...flags, `--out=${grammar}`]);
  await coppice(["lm", "train", corpus("train.en.gz"), "--order=3", `--out=${lm}`]);
  await writeWeights(weights, recipe.weights);
  return model;
}
