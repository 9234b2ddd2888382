import { accumulate } from "../base/group.ts";
import { sharedArray } from "../base/shared.ts";
import type { EncodedText } from "../text/encoded_text.ts";

/** The token before and after every sentence. */
export const BOUNDARY = -1;
/** A word that the bitext lacks. It matches nothing, but a nonterminal may cover it. */
export const UNKNOWN = -2;

/** Sentences end to end, with the positions of each word. */
export interface IndexedText {
  readonly tokens: Int32Array;
  /** Word w is at `occurrences` from `firstOccurrence[w]` up to `firstOccurrence[w + 1]`. */
  readonly firstOccurrence: Int32Array;
  readonly occurrences: Int32Array;
}

export type Sentences = Pick<EncodedText, "firstToken" | "tokens">;

/** Where a sentence starts once the boundaries are in. */
export function sentenceStart({ firstToken }: Sentences, sentence: number): number {
  return firstToken[sentence] + sentence + 1;
}

/** With `startsOnly`, only the first word of each sentence is listed. */
export function indexText(text: Sentences, wordCount: number, startsOnly = false): IndexedText {
  const { firstToken } = text;
  const sentenceCount = firstToken.length - 1;
  const tokens = sharedArray(Int32Array, sentenceStart(text, sentenceCount)).fill(BOUNDARY);
  for (let sentence = 0; sentence < sentenceCount; sentence++) {
    for (let at = firstToken[sentence]; at < firstToken[sentence + 1]; at++) {
      tokens[at + sentence + 1] = text.tokens[at];
    }
  }
  const isListed = (at: number): boolean =>
    tokens[at] >= 0 && (!startsOnly || tokens[at - 1] === BOUNDARY);
  const firstOccurrence = sharedArray(Int32Array, wordCount + 1);
  for (let at = 0; at < tokens.length; at++) if (isListed(at)) firstOccurrence[tokens[at]]++;
  accumulate(firstOccurrence);
  const occurrences = sharedArray(Int32Array, firstOccurrence[wordCount]);
  for (let at = tokens.length - 1; at >= 0; at--) {
    if (isListed(at)) occurrences[--firstOccurrence[tokens[at]]] = at;
  }
  return { tokens, firstOccurrence, occurrences };
}
