// From a line as the user has it to the sentences that a decoder takes.
import type { Preparation } from "../corpus/preparation.ts";
import type { SentenceConstraints } from "../decoder/constraints.ts";
import { charactersOf } from "../text/characters.ts";
import { stretchesBetweenBreaks } from "../text/sentence_breaks.ts";
import { spacedTokens, tokenize } from "../text/tokenize.ts";
import { splitWords } from "../text/words.ts";
import { keepsOrder, type KeptUnit, keptUnits, MASKS, replaceUnits } from "./masks.ts";

export interface SourceWord {
  /** As the line has it. */
  readonly text: string;
  /** The white space before it. */
  readonly gap: string;
  /** As the model has it. */
  readonly word: string;
  readonly unit?: KeptUnit;
  /** For kept text and a glossary's term: the output's text, and the model's words for that. */
  readonly forced?: { readonly text: string; readonly words: readonly string[] };
}

export interface SourceSentence {
  /** The white space before it. */
  readonly gap: string;
  readonly text: string;
  readonly words: readonly SourceWord[];
}

export interface SplitLine {
  readonly sentences: readonly SourceSentence[];
  /** The white space at its end. */
  readonly end: string;
}

export interface SourceForm {
  readonly preparation: Preparation;
  readonly patterns: readonly RegExp[];
  /** Whether the model was trained with masks. */
  readonly hasMasks: boolean;
  /** Whether the model has a character. A capital that it lacks is read as lower case. */
  knows(character: string): boolean;
}

/** A line of more words is translated sentence by sentence. */
const LONG_LINE = 50;

function plainWords(text: string, { preparation, knows }: SourceForm): SourceWord[] {
  if (preparation === "none") {
    return splitWords(text).map((word) => ({ text: word, gap: " ", word }));
  }
  if (preparation === "characters") {
    return charactersOf(text)
      .map((one) => ({ text: one, gap: "", word: knows(one) ? one : one.toLowerCase() }));
  }
  const { tokens, gaps } = spacedTokens(text);
  return tokens.map((token, i) => ({ text: token, gap: gaps[i], word: token.toLowerCase() }));
}

/** In tokenised text only whole words are kept, and "-il" or "&amp;" is a word like any other. */
function unitsOf(line: string, { preparation, patterns, hasMasks }: SourceForm): KeptUnit[] {
  if (preparation === "characters") return [];
  const units = keptUnits(line, patterns);
  if (preparation === "tokenize") return units;
  return units.filter(({ start, end, kind, text }) =>
    /^[ \t]*$/.test((line[start - 1] ?? "") + (line[end] ?? "")) &&
    (hasMasks || kind === "own" || /^[%${<]/.test(text))
  );
}

/** A model without masks may still know the text itself. */
function wordFor({ text, mask }: KeptUnit, { preparation, hasMasks }: SourceForm): string {
  if (hasMasks) return mask;
  const word = preparation === "tokenize" ? tokenize(text) : text;
  return /^\S+$/.test(word) ? word : MASKS.unknown;
}

function wordsBetween(
  line: string,
  { start, end, units }: { start: number; end: number; units: readonly KeptUnit[] },
  form: SourceForm,
): SourceWord[] {
  const words = units.flatMap((unit, i) => {
    const before = line.slice(units[i - 1]?.end ?? start, unit.start);
    const [text, gap, word] = [
      unit.text,
      before.slice(before.trimEnd().length),
      wordFor(unit, form),
    ];
    return [...plainWords(before, form), {
      text,
      gap,
      word,
      unit,
      forced: { text, words: [word] },
    }];
  });
  return words.concat(plainWords(line.slice(units.at(-1)?.end ?? start, end), form));
}

/** The words of a whole line, which is not cut. */
export function sourceWords(line: string, form: SourceForm): SourceWord[] {
  return wordsBetween(line, { start: 0, end: line.length, units: unitsOf(line, form) }, form);
}

export function readSourceLine(line: string, form: SourceForm): SplitLine {
  const units = unitsOf(line, form);
  const isRaw = form.preparation === "tokenize";
  const isLong = line.length > LONG_LINE && plainWords(line, form).length > LONG_LINE;
  // No break falls within kept text, and a tag may follow a stop as a bracket does.
  const blanked = replaceUnits(
    line,
    units,
    ({ kind, text }) => (kind === "tag" ? ")" : "X").repeat(text.length),
  );
  const atStops = isLong && form.preparation !== "characters";
  const stretches = stretchesBetweenBreaks(blanked, { atLayout: isRaw, atStops });
  let taken = 0;
  const sentences = stretches.map(([start, end], i) => {
    const first = taken;
    while (units[taken]?.start < end) taken++;
    return {
      gap: isRaw ? line.slice(stretches[i - 1]?.[1] ?? 0, start) : i > 0 ? " " : "",
      text: line.slice(start, end),
      words: wordsBetween(line, { start, end, units: units.slice(first, taken) }, form),
    };
  });
  return { sentences, end: isRaw ? line.slice(stretches.at(-1)?.[1] ?? 0) : "" };
}

export function constraintsOf(words: readonly SourceWord[]): SentenceConstraints | undefined {
  const forced = new Map(words.flatMap(({ forced }, at) => forced ? [[at, forced.words]] : []));
  if (forced.size === 0) return undefined;
  const positions = new Map(words.flatMap(({ unit }, at) => unit ? [[unit, at]] : []));
  // A tag's partner may be in another sentence of the line.
  const zones = [...positions].flatMap(([{ mask, partner }, at]): [number, number][] => {
    if (mask === MASKS.openTag) return [[at, positions.get(partner!) ?? words.length]];
    return mask === MASKS.closeTag && !positions.has(partner!) ? [[-1, at]] : [];
  });
  // In "%s: cannot open %s", nothing may move before the program's name.
  if (words[0].unit && words[1]?.word === ":") zones.push([-1, 1]);
  const ordered = [...positions].filter(([unit]) => keepsOrder(unit)).map(([, at]) => at);
  return { forced, ordered, zones };
}
