// An output's words, as BLEU counts them, and the runs of words that a splice must not enter.
import { check } from "../base/check.ts";
import { findKept, type KeptSpan } from "../text/kept.ts";
import { isUnspaced, spaceCharacters } from "../text/tokenize.ts";

/** The words from `first` to `last`, which are spliced only as a whole. */
export interface Unit {
  readonly first: number;
  readonly last: number;
  readonly text: string;
  /** "kept" is a placeholder, tag, URL or path, and "word" one of a script without spaces. */
  readonly kind: "kept" | "number" | "word";
}

/** Raw text, with each word's place in it. */
export interface SplitOutput {
  readonly text: string;
  /** With their accents composed. */
  readonly words: readonly string[];
  readonly starts: readonly number[];
  readonly ends: readonly number[];
  readonly kept: readonly KeptSpan[];
}

/** The tokens of the 13a tokeniser, which cannot itself say where it found them. */
const WORD = /(?:[^\s!-&(-/:-@[-`{-~]|(?<=\d)[.,](?=\d)|(?<!\d)-)+|\S/gu;
/** Such as 10:30, 1 000, 2019–20 and 3万5千. */
const NUMBER =
  /[\p{N}零一二三四五六七八九十百千万萬亿億](?:[\p{N}零一二三四五六七八九十百千万萬亿億]|[-–.,:/'’．，：](?=\p{N})|\s(?=\d{3}(?!\d)))*/gu;
/** The segmenter takes more than linear time, so it is given no longer a run than this. */
const LONGEST_RUN = 200;

let segmenter: Intl.Segmenter | undefined;

function writtenWords(text: string): string[] {
  return spaceCharacters(text).match(WORD) ?? [];
}

export function splitOutput(text: string): SplitOutput {
  const [written, starts, ends]: [string[], number[], number[]] = [writtenWords(text), [], []];
  for (const word of written) {
    const start = text.indexOf(word, ends.at(-1));
    // A voicing mark that was written apart belongs to the kana before it.
    if (/^[\u3099\u309a]/.test(word) && start === ends.at(-1)) ends[ends.length - 1] += word.length;
    else ends.push(starts[starts.push(start) - 1] + word.length);
  }
  const isPlain = starts.length === written.length && text === text.normalize();
  const words = isPlain ? written : starts.map((at, i) => text.slice(at, ends[i]).normalize());
  return { text, words, starts, ends, kept: findKept(text) };
}

/**
 * Raw text in the words of a combination's forest, with a space between them. Objectives on such
 * forests need their references in this form.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal(combinationWords("It costs $3.50, 对吗"), "It costs $ 3.50 , 对 吗");
 * ```
 */
export function combinationWords(text: string): string {
  check(typeof text === "string", "a text as a string", text);
  return splitOutput(text).words.join(" ");
}

interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly kind: Unit["kind"];
}

/** The dictionary's words of several letters, in scripts where each letter counts as a word. */
function unspacedWords({ text, words, starts, ends }: SplitOutput): Stretch[] {
  if (spaceCharacters(text) === text) return [];
  // The dictionary is chosen by script. A fixed locale keeps the user's own out of the result.
  segmenter ??= new Intl.Segmenter("zh", { granularity: "word" });
  const found: Stretch[] = [];
  for (let first = 0, next = 0; first < words.length; first = Math.max(next, first + 1)) {
    const limit = Math.min(words.length, first + LONGEST_RUN);
    for (next = first; next < limit && isUnspaced(words[next]);) next++;
    if (next - first < 2) continue;
    for (const { index, segment } of segmenter.segment(text.slice(starts[first], ends[next - 1]))) {
      const start = starts[first] + index;
      if (segment.length > 1) found.push({ start, end: start + segment.length, kind: "word" });
    }
  }
  return found;
}

/** In order. Where two would share a word, they are one. */
export function unitsOf(output: SplitOutput): Unit[] {
  const { text, words, starts, ends, kept } = output;
  const stretches: Stretch[] = [
    ...kept.map(({ start, end }): Stretch => ({ start, end, kind: "kept" })),
    ...Array.from(text.matchAll(NUMBER), ({ 0: { length }, index }): Stretch => (
      { start: index, end: index + length, kind: "number" }
    )),
    ...unspacedWords(output),
  ].sort((a, b) => a.start - b.start);
  const joined: { first: number; last: number; start: number; end: number; kind: Unit["kind"] }[] =
    [];
  let first = 0;
  for (const { start, end, kind } of stretches) {
    while (first < words.length - 1 && ends[first] <= start) first++;
    let last = first;
    while (last < words.length - 1 && starts[last + 1] < end) last++;
    const open = joined.at(-1);
    if (open === undefined || open.last < first) joined.push({ first, last, start, end, kind });
    else if (end > open.end) {
      Object.assign(open, { last, end, kind: kind === "kept" ? kind : open.kind });
    }
  }
  return joined.map(({ first, last, start, end, kind }) => (
    { first, last, kind, text: text.slice(start, end).normalize() }
  ));
}
