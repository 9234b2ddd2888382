// What decides a token's case and the space before it. Saved systems hold corrections by these
// kinds and contexts, so a change to them needs a new version of TextStyle.
import type { Choice } from "./corrections.ts";
import { isUnspaced } from "./tokenize.ts";

/** A sentence's lower-case tokens, with what the choices look at. */
export interface Outline {
  readonly words: readonly string[];
  /** A class for a word, and for a mark the mark itself. */
  readonly kinds: readonly string[];
  /** The last few marks since the word before. */
  readonly marksBefore: readonly string[];
}

const START = "start";
const MOST_MARKS = 3;
const ALPHANUMERIC = /[\p{L}\p{N}]/u;
const STRAIGHT_QUOTES = ['"', "'", "`"];

function kindOf(word: string): string {
  if (!ALPHANUMERIC.test(word)) return word;
  if (isUnspaced(word)) return "unspaced";
  if (word.startsWith("'")) return "clitic";
  if (word.endsWith("'")) return "elision";
  return /^[\p{N}{]/u.test(word) ? "number" : "word";
}

export function outlineOf(words: readonly string[]): Outline {
  const kinds = words.map(kindOf);
  for (const quote of STRAIGHT_QUOTES) {
    const last = words.lastIndexOf(quote);
    for (let at = 0, isOpen = false; at <= last; at++) {
      if (words[at] !== quote) continue;
      // One with no partner is taken for an apostrophe, unless nothing comes before it.
      const role: string = isOpen ? "close" : at < last || at === 0 ? "open" : "lone";
      kinds[at] = role + quote;
      isOpen = role === "open";
    }
  }
  let marks = [START];
  const marksBefore = words.map((word, at) => {
    const before = marks.join(" ");
    marks = ALPHANUMERIC.test(word) ? [] : [...marks, kinds[at]].slice(-MOST_MARKS);
    return before;
  });
  return { words, kinds, marksBefore };
}

/** A stop that is itself quoted ends nothing, and nor does one that a comma follows. */
const SENTENCE_START = /(?:^start|(?<!open. |[\p{Ps}\p{Pi}] )(?<!\S)[.?!。？！])(?: [^,;:]*)?$/u;

export function startsSentence({ marksBefore }: Outline, at: number): boolean {
  return SENTENCE_START.test(marksBefore[at]);
}

/** The ways to write a word, given its usual form. */
export const CASINGS: Record<string, (usual: string) => string> = {
  usual: (usual) => usual,
  capital: (usual) =>
    usual === usual.toLowerCase() ? usual.replace(/^./u, (first) => first.toUpperCase()) : usual,
  lower: (usual) => usual.toLowerCase(),
  upper: (usual) => usual.toUpperCase(),
};

export const CASING: Choice<Outline> = {
  byDefault: (line, at) => startsSentence(line, at) ? "capital" : "usual",
  contexts: [
    (line, at) => `${startsSentence(line, at)}`,
    ({ marksBefore }, at) => marksBefore[at],
    ({ marksBefore, words }, at) => `${marksBefore[at]}\t${words[at]}`,
    (line, at) => `${startsSentence(line, at)}\t${line.words[at]}\t${line.words[at + 1] ?? ""}`,
    (line, at) => `${startsSentence(line, at)}\t${line.words[at - 1] ?? ""}\t${line.words[at]}`,
  ],
};

const WIDE_MARK = /^[\u3001-\u303f\uff01-\uff65]$/;
const CLINGS_LEFT = /^(?:[\p{Pe}\p{Pf},;:!?%…/।،؛؟]|\.+|clitic|close.|lone.)$/u;
const CLINGS_RIGHT = /^(?:[\p{Ps}\p{Pi}¿¡$£#/]|elision|open.)$/u;

/** What stands before each token but the first. */
export const SPACING: Choice<Outline> = {
  byDefault({ kinds }, at) {
    const [left = "", right] = [kinds[at - 1], kinds[at]];
    const isJoined = CLINGS_RIGHT.test(left) || CLINGS_LEFT.test(right) ||
      WIDE_MARK.test(left) || WIDE_MARK.test(right) || (left === "unspaced" && right === left);
    return isJoined ? "" : " ";
  },
  contexts: [
    ({ kinds }, at) => kinds[at],
    ({ kinds }, at) => kinds[at - 1],
    ({ kinds }, at) => `${kinds[at - 1]}\t${kinds[at]}`,
    ({ kinds }, at) => `${kinds[at - 2] ?? START}\t${kinds[at - 1]}\t${kinds[at]}`,
    ({ kinds, words }, at) => `${words[at - 1]}\t${kinds[at]}`,
    ({ kinds, words }, at) => `${kinds[at - 1]}\t${words[at]}`,
  ],
};
