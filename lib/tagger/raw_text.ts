// Splits raw text into sentences and words as the training text was split, and keeps their places.
import { tokenRanges } from "../text/tokenize.ts";
import type { TaggerInput } from "./sentence.ts";

/** Where something starts in a string, and where it ends, as `slice` counts. */
export type TextRange = readonly [start: number, end: number];

/** A sentence that was found in raw text. */
export interface TextSentence extends TaggerInput {
  /** Where each word lies in the text. */
  readonly offsets: readonly TextRange[];
}

/** How the training text was split into words. */
export interface Splitting {
  readonly wholeWords: ReadonlySet<string>;
  readonly isByCharacter?: boolean;
}

const CHARACTER = /\S\p{M}*/gu;
/** The most tokens that are joined into one word. */
const MOST_JOINED = 6;
const ENDS_SENTENCE = /^[\p{Sentence_Terminal}\u2026]+$/u;
const CLOSES = /^[\p{Pe}\p{Pf}"']+$/u;

/** The words that occur more than once and that the tokeniser would split, such as "Corp.". */
export function findWholeWords(sentences: readonly TaggerInput[]): string[] {
  const counts = new Map<string, number>();
  for (const { words } of sentences) {
    for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return [...counts].filter(([word, count]) => {
    const pieces = count > 1 && !/^[@#]|\s/.test(word) ? tokenRanges(word).length : 1;
    return pieces > 1 && pieces <= MOST_JOINED;
  }).map(([word]) => word).sort();
}

/** Whether all but one word in a thousand are single characters, as in most Chinese data. */
export function areCharacters(sentences: readonly TaggerInput[]): boolean {
  const all = sentences.flatMap(({ words }) => words);
  return 1000 * all.filter((word) => /\S\p{M}*[^\s\p{M}]/u.test(word)).length <= all.length;
}

function characterRanges(text: string): TextRange[] {
  return Array.from(
    text.matchAll(CHARACTER),
    ({ 0: { length }, index }) => [index, index + length],
  );
}

function wordRanges(text: string, wholeWords: ReadonlySet<string>): TextRange[] {
  const tokens = tokenRanges(text);
  const isWhole = (start: number, end: number): boolean => wholeWords.has(text.slice(start, end));
  const words: TextRange[] = [];
  for (let first = 0, last = 0; first < tokens.length; first = ++last) {
    let [start, end] = tokens[first];
    const before = words.at(-1);
    const isHandle = before?.[1] !== start && /^[@#][\p{L}_]/u.test(text.slice(start, start + 3));
    for (let next = first + 1; next < first + MOST_JOINED; next++) {
      if (tokens[next]?.[0] !== tokens[next - 1][1]) break;
      if ((isHandle && next === first + 1) || isWhole(start, tokens[next][1])) {
        end = tokens[last = next][1];
      }
    }
    // The tokeniser gives "don" and "'t", where a treebank may have "do" and "n't".
    const takesLetter = before?.[1] === start && text[start] === "'" && start - before[0] > 1 &&
      isWhole(start - 1, end);
    if (takesLetter) words[words.length - 1] = [before[0], --start];
    words.push([start, end]);
  }
  return words;
}

/** A sentence ends at a line's end, or at a full stop or the like unless lower case follows. */
export function splitText(text: string, { wholeWords, isByCharacter }: Splitting): TextSentence[] {
  const ranges = isByCharacter ? characterRanges(text) : wordRanges(text, wholeWords);
  const sentences: { words: string[]; offsets: TextRange[] }[] = [];
  let [previousEnd, mayEnd] = [-1, false];
  for (const [start, end] of ranges) {
    const [word, gap] = [text.slice(start, end), text.slice(previousEnd, start)];
    const trails: boolean = gap === "" && (CLOSES.test(word) || ENDS_SENTENCE.test(word));
    // Scripts without spaces have full stops of their own.
    const isApart = gap !== "" || text.charCodeAt(previousEnd - 1) > 0x7f;
    const follows = mayEnd && !trails && isApart && !/^\p{Ll}/u.test(word);
    if (previousEnd < 0 || gap.includes("\n") || follows) {
      sentences.push({ words: [], offsets: [] });
    }
    sentences.at(-1)!.words.push(word);
    sentences.at(-1)!.offsets.push([start, end]);
    mayEnd = ENDS_SENTENCE.test(word) || (mayEnd && trails);
    previousEnd = end;
  }
  return sentences;
}
