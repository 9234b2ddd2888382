import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { warnOfOptions } from "../base/options.ts";

/** Options of {@link tokenize}. */
export interface TokenizeOptions {
  /** Leaves capital letters as they are. The default is lower case. */
  readonly keepCase?: boolean;
}

/** A letter of a script that puts no spaces between words. */
const UNSPACED = String
  .raw`[[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}\u30fc]&&[\p{L}\p{M}\p{Nl}]]`;
const LETTER = String.raw`[[\p{L}\p{M}\p{N}_\u200c]--${UNSPACED}]`;
/** What English adds after an apostrophe, as in "don 't". */
const CLITIC = `(?:s|t|re|ve|ll|d|m)(?![.\\-]?${LETTER})`;
/** What French cuts short with an apostrophe, as in "l' eau". */
const ELISION = `(?:[cdjlmnst]|(?:jus|lors|puis|quoi|quel)?qu)'(?!${CLITIC})`;
const JOINER = String.raw`(?:[\-.]|'(?!${CLITIC})|(?<=\d)[,:](?=\d))`;

/** The kinds of token. The first that fits is taken. */
const TOKEN = new RegExp(
  [
    String.raw`\{\d+\}`, // a placeholder
    String.raw`https?://[\w\-.~:\/?#@!$&*+,;=%]*[\w\/]`,
    String.raw`(?:(?:[a-z]\.){2,}|(?:mr|mrs|ms|dr|prof|sra?)\.)(?!${LETTER}|\.)`,
    `(?<!')${ELISION}`,
    `'${CLITIC}(?!')`,
    `${LETTER}+(?:${JOINER}${LETTER}+)*`,
    `${UNSPACED}+`,
    String.raw`\.{2,}|-{2,}`,
    String.raw`\p{RI}{2}|\S(?:[\p{M}\p{Emoji_Modifier}]|\u200d\S)*`, // one symbol or emoji
  ].join("|"),
  "giv",
);
const STARTS_UNSPACED = new RegExp(`^${UNSPACED}`, "v");
const UNSPACED_CHARACTER = new RegExp(`[${UNSPACED}\u3001-\u303f・\uff01-\uff0f：；？]`, "gv");

/** Soft hyphens, direction marks and byte-order marks. */
const INVISIBLE = /[\u00ad\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;
const BLANK = /[\p{Cc}\u200b]/gu;
/** Ligatures and wide letters and digits. NFKC on everything would also rewrite "²" and "，". */
const VARIANT = /[\ufb00-\ufb06\uff10-\uff19\uff21-\uff3a\uff41-\uff5a]/g;

let segmenter: Intl.Segmenter | undefined;

/** Whether the token is of a script that puts no spaces between words. */
export function isUnspaced(token: string): boolean {
  return STARTS_UNSPACED.test(token);
}

/** Makes a word of each such letter, and of each mark that goes with them. */
export function spaceCharacters(text: string): string {
  return /[\u0e00-\uffff]/.test(text) ? text.replace(UNSPACED_CHARACTER, " $& ") : text;
}

function segment(run: string): string[] {
  // The dictionary is chosen by script. A fixed locale keeps the user's own out of the result.
  segmenter ??= new Intl.Segmenter("zh", { granularity: "word" });
  return Array.from(segmenter.segment(run), (word) => word.segment);
}

function normalize(text: string): string {
  return text.replace(INVISIBLE, "").replace(BLANK, " ").replaceAll("’", "'")
    .replace(VARIANT, (character) => character.normalize("NFKC")).normalize("NFC");
}

function tokensOf(text: string): string[] {
  try {
    return text.match(TOKEN) ?? [];
  } catch {
    // Matching fails only by running out of stack.
    throw new InputError("expected a sentence, found a word of millions of letters");
  }
}

/**
 * Turns a raw sentence into lower-case words parted by single spaces. It composes accents, sets
 * punctuation apart, and segments Chinese and other scripts that are written without spaces.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(tokenize("I don't know, Tom."), "i don 't know , tom .");
 * ```
 */
export function tokenize(sentence: string, options: TokenizeOptions = {}): string {
  warnOfOptions("tokenize", options, { keepCase: true });
  check(typeof sentence === "string", "a sentence as a string", sentence);
  const text = normalize(options.keepCase ? sentence : sentence.toLowerCase());
  return tokensOf(text).map((token) => isUnspaced(token) ? segment(token).join(" ") : token).join(
    " ",
  );
}

/** A raw sentence's tokens in their own case, and the white space before each. */
export function spacedTokens(sentence: string): { tokens: string[]; gaps: string[] } {
  const text = normalize(sentence);
  const tokens = tokensOf(text).flatMap((token) => isUnspaced(token) ? segment(token) : token);
  let end = 0;
  const gaps = tokens.map((token) => {
    const gap = text.slice(end, text.indexOf(token, end));
    end += gap.length + token.length;
    return gap;
  });
  return { tokens, gaps };
}

/** Where each token starts and ends in raw text, which is not normalised first. */
export function tokenRanges(text: string): [start: number, end: number][] {
  const plain = text.replace(INVISIBLE, (mark) => mark === "\u00ad" ? "-" : " ").replace(BLANK, " ")
    .replaceAll("’", "'");
  let end = 0;
  return tokensOf(plain).flatMap((token) => isUnspaced(token) ? segment(token) : token)
    .map((token) => {
      const start = plain.indexOf(token, end);
      return [start, end = start + token.length];
    });
}
