// How a side of a corpus becomes the words that a model has.
import { warn, type WarningOptions } from "../base/run.ts";
import { residueWatcher } from "../format/text/residues.ts";
import { subwordSchemeOf } from "../format/text/subwords.ts";
import { charactersOf } from "../text/characters.ts";
import { looksRaw, sampleOf } from "../text/raw_text.ts";
import { tokenize } from "../text/tokenize.ts";

/** Text that came raw is tokenised, or split into characters. "none" leaves it as it is. */
export type Preparation = "tokenize" | "characters" | "none";

export interface PreparationOptions extends WarningOptions {
  /** Which sides are raw text. The default, "auto", guesses for each side. */
  readonly tokenize?: "auto" | "both" | "source" | "target" | "none";
  /** Which sides have characters as their units. Nothing is then guessed of the other side. */
  readonly characters?: "source" | "target" | "both";
}

export function prepare(sentence: string, preparation: Preparation = "none"): string {
  if (preparation === "characters") return charactersOf(sentence).join(" ");
  return preparation === "tokenize" ? tokenize(sentence) : sentence;
}

interface SideText {
  readonly side: "source" | "target";
  /** Its train, dev and test sentences. */
  readonly parts: readonly (readonly string[])[];
  readonly isAligned: boolean;
}

/** One decision for all parts of a side, so that their words match. */
export function preparationOf(text: SideText, options: PreparationOptions): Preparation {
  const { side, parts, isAligned } = text;
  const { tokenize: choice = "auto", characters } = options;
  if (characters === side || characters === "both") return "characters";
  if (characters !== undefined && choice === "auto") return "none";
  if (choice !== "auto") return choice === "both" || choice === side ? "tokenize" : "none";
  const samples = parts.filter((lines) => lines.length > 0).map(sampleOf);
  const advice = "the tokenize option overrules this";
  const subwords = subwordSchemeOf(samples.flat());
  if (subwords !== undefined) {
    const found = `the ${side} side is in subwords, as in "${subwords.example}"`;
    warn(options, `${found}, which are left as they are; \`coppice tokenize\` joins them`);
    return "none";
  }
  const isRaw = looksRaw(samples.flat());
  if (isRaw && isAligned) {
    warn(options, `the ${side} side looks raw, but is left as it is to fit train.align; ${advice}`);
    return "none";
  }
  if (samples.some((sample) => looksRaw(sample) !== isRaw)) {
    const verdict = `all of it is ${isRaw ? "tokenised" : "left as it is"}`;
    warn(options, `only part of the ${side} side looks raw, and ${verdict}; ${advice}`);
  }
  if (isRaw) residueWatcher(`the ${side} side`, options)(samples.flat());
  return isRaw ? "tokenize" : "none";
}
