// The way back from `tokenize`: capitals and spaces as a corpus has them.
import { check } from "../base/check.ts";
import { chooser, commonest, type Corrections, learnCorrections } from "./corrections.ts";
import { isUnspaced, spacedTokens } from "./tokenize.ts";
import { CASING, CASINGS, outlineOf, SPACING, startsSentence } from "./typography.ts";

/** How a corpus writes its text, as JSON data. */
export interface TextStyle {
  readonly version: 1;
  /** Each known word, as it is usually written within a sentence. */
  readonly forms: readonly string[];
  readonly casing: Corrections;
  readonly spacing: Corrections;
  readonly apostrophe: string;
}

/** Forms are counted in every line, and habits show in this many. */
const EXAMPLE_LINES = 30_000;
const INNER_CAPITAL = /.\p{Lu}/u;

const lower = (word: string): string => word.toLowerCase();

function usualForms(lines: readonly string[]): Map<string, string> {
  const counts = new Map<string, Map<string, number>>();
  for (const line of lines) {
    const { tokens } = spacedTokens(line);
    const sentence = outlineOf(tokens.map(lower));
    tokens.forEach((form, at) => {
      const word = sentence.words[at];
      const isTelling = !startsSentence(sentence, at) || form === word || INNER_CAPITAL.test(form);
      if (!isTelling || word === form.toUpperCase()) return;
      const forms = counts.get(word) ?? new Map([[word, 0]]);
      counts.set(word, forms.set(form, (forms.get(form) ?? 0) + 1));
    });
  }
  return new Map([...counts].map(([word, forms]) => [word, commonest(forms)]));
}

/** Learns from raw lines in one language. With none, the style is that of English. */
export function learnTextStyle(lines: readonly string[]): TextStyle {
  const forms = usualForms(lines);
  const step = Math.ceil(lines.length / EXAMPLE_LINES);
  const sample = lines.filter((_, index) => index % step === 0);
  const examples = sample.map((line) => {
    const { tokens, gaps } = spacedTokens(line);
    return { tokens, gaps, sentence: outlineOf(tokens.map(lower)) };
  });
  const casings = Object.keys(CASINGS);
  const count = (pattern: RegExp): number => sample.filter((line) => pattern.test(line)).length;
  return {
    version: 1,
    forms: [...forms.values()],
    casing: learnCorrections(
      CASING,
      examples.map(({ tokens, sentence }) => ({
        sentence,
        right: sentence.words.map((word, at) =>
          casings.filter((casing) => CASINGS[casing](forms.get(word) ?? word) === tokens[at])
        ),
      })),
    ),
    spacing: learnCorrections(
      SPACING,
      examples.map(({ gaps, sentence }) => ({
        sentence,
        right: gaps.map((gap, at) =>
          at === 0 ? [] : [gap.slice(0, 1).replace(/\p{Cc}|\p{Zl}|\p{Zp}/u, " ")]
        ),
      })),
    ),
    apostrophe: count(/\p{L}’\p{L}/u) > count(/\p{L}'\p{L}/u) ? "’" : "'",
  };
}

/** What a source sentence shows of the words that a translation may have taken from it. */
function readSource(source: string, known: ReadonlyMap<string, string>): {
  forms: Map<string, string>;
  joined: Set<string>;
} {
  const { tokens, gaps } = spacedTokens(source);
  const words = tokens.map(lower);
  const isShouted = !/[\p{Ll}\p{Lo}]/u.test(source);
  const isUncased = tokens.some(isUnspaced);
  const isNew = (word: string): boolean => !known.has(word) && word !== word.toUpperCase();
  const forms = new Map<string, string>();
  const joined = new Set<string>();
  tokens.forEach((form, at) => {
    // A word of both languages, such as German "Hand", has each one's own case.
    const isMarked = isUncased ? form !== words[at] : !isShouted && INNER_CAPITAL.test(form);
    if (isMarked || isNew(words[at])) forms.set(words[at], form);
    const pair = words.slice(at - 1, at + 1);
    if (gaps[at] === "" && pair.some(isNew) && !pair.some(isUnspaced)) joined.add(pair.join(" "));
  });
  return { forms, joined };
}

/** A word as it is written, and the white space before it. */
export interface SetWord {
  gap: string;
  text: string;
}

/**
 * Writes lower-case tokens as raw text. Those that were passed through from the raw `source` keep
 * their case, and the marks that touched them. `casings` may overrule the style's casing of a word.
 */
export type Typesetter = (
  words: readonly string[],
  source: string,
  casings?: readonly (string | undefined)[],
) => SetWord[];

export function typesetter(style: TextStyle): Typesetter {
  check(style?.version === 1, "a text style of version 1", style?.version);
  const known = new Map(style.forms.map((form) => [lower(form), form]));
  const casingAt = chooser(CASING, style.casing);
  const gapAt = chooser(SPACING, style.spacing);
  return (words, source, casings = []) => {
    const sentence = outlineOf(words);
    const { forms, joined } = readSource(source, known);
    return words.map((word, at) => {
      const gap = at === 0 || joined.has(`${words[at - 1]} ${word}`) ? "" : gapAt(sentence, at);
      const casing = casings[at] ?? casingAt(sentence, at);
      const form = CASINGS[forms.has(word) && casing !== "capital" ? "usual" : casing](
        forms.get(word) ?? known.get(word) ?? word,
      );
      return { gap, text: word === "'" ? form : form.replaceAll("'", style.apostrophe) };
    });
  };
}
