// What a system learns from a corpus about the form of its text.
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { languageOf } from "../format/text/languages.ts";
import { learnTextStyle } from "../text/detokenize.ts";
import { keptUnits, replaceUnits } from "./masks.ts";
import type { TextForms } from "./system.ts";

/** Fewer sources than this that start in lower case could be slips. */
const FEWEST_IN_LOWER_CASE = 20;

function mirrorsCase({ rawSource, rawTarget }: TrainingCorpus): boolean {
  const startsLower = (line: string): boolean => /^\p{Ll}/u.test(line);
  const targets = rawTarget?.train.filter((_, pair) => startsLower(rawSource?.train[pair] ?? ""));
  const { length } = targets?.filter(startsLower) ?? [];
  return length >= FEWEST_IN_LOWER_CASE && 2 * length > targets!.length;
}

export function textFormsOf(
  corpus: TrainingCorpus | undefined,
  { keep, hasMasks }: { readonly keep: readonly RegExp[]; readonly hasMasks: boolean },
): TextForms {
  // Tags that enclose words are put in once the words have their capitals and spaces.
  const masked = (line: string): string =>
    replaceUnits(line, keptUnits(line, keep), ({ mask, partner }) => partner ? "" : mask);
  return {
    targetLanguage: corpus && languageOf(corpus.targetLanguage),
    sourcePreparation: corpus?.preparation?.source ?? "none",
    ...corpus?.preparation?.target === "characters" && { targetPreparation: "characters" },
    style: corpus?.rawTarget && learnTextStyle(corpus.rawTarget.train.map(masked)),
    mirrorsCase: corpus && mirrorsCase(corpus),
    hasMasks,
    keep: keep.map(({ source, flags }) => ({ source, flags })),
  };
}
