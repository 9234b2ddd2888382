import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { accumulate } from "../base/group.ts";
import { sharedArray } from "../base/shared.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import type { AlignedText } from "../align/aligned_text.ts";
import { indexText, sentenceStart } from "./indexed_text.ts";
import { countLinks, type Lexicon } from "./lexicon.ts";
import { findTightLengths, type LinkedText } from "./linked_text.ts";

/** A word-aligned bitext made ready for extraction, as plain data in shared memory. */
export interface BitextIndex {
  /** @internal */
  readonly source: LinkedText;
  /** @internal */
  readonly target: LinkedText;
  /** @internal Bit n is set if the n words from a source position make a tight phrase pair. */
  readonly tightLengths: Int32Array;
  /** @internal */
  readonly lexicon: Lexicon;
}

function checkAlignedText(text: AlignedText): void {
  const offsets = [text?.source?.firstToken, text?.target?.firstToken, text?.alignments?.firstLink];
  const isAligned = offsets.every((array) => array instanceof Int32Array);
  check(isAligned, "an aligned text, with a source, a target and alignments", text);
  const [sources, targets, alignments] = offsets.map((array) => array.length - 1);
  if (sources !== targets || sources !== alignments) {
    throw new InputError(
      "expected as many source sentences as target sentences and alignments, " +
        `found ${sources}, ${targets} and ${alignments}`,
    );
  }
  for (let pair = 0; pair < sources; pair++) checkLinks(text, pair);
}

function checkLinks({ source, target, alignments }: AlignedText, pair: number): void {
  const sourceLength = source.firstToken[pair + 1] - source.firstToken[pair];
  const targetLength = target.firstToken[pair + 1] - target.firstToken[pair];
  let previous = -1;
  for (let link = alignments.firstLink[pair]; link < alignments.firstLink[pair + 1]; link++) {
    const from = alignments.sourcePositions[link];
    const to = alignments.targetPositions[link];
    const rank = from * targetLength + to;
    if (!(from < sourceLength && to < targetLength && rank > previous)) {
      throw new InputError(
        `expected the links of sentence pair ${pair + 1} in ascending order and within its ` +
          `${sourceLength} and ${targetLength} words, found ${from}-${to}`,
      );
    }
    previous = rank;
  }
}

/** Each link's position on one side, counted from the start of the whole text. */
function linkEnds(text: EncodedText, firstLink: Int32Array, positions: Uint16Array): Int32Array {
  const ends = new Int32Array(firstLink[firstLink.length - 1]);
  for (let pair = 0; pair + 1 < firstLink.length; pair++) {
    const start = sentenceStart(text, pair);
    for (let link = firstLink[pair]; link < firstLink[pair + 1]; link++) {
      ends[link] = start + positions[link];
    }
  }
  return ends;
}

function linkText(text: EncodedText, near: Int32Array, far: Int32Array): LinkedText {
  const indexed = indexText(text, text.words.length);
  const firstLink = sharedArray(Int32Array, indexed.tokens.length + 1);
  const linked = sharedArray(Int32Array, near.length);
  for (let link = 0; link < near.length; link++) firstLink[near[link]]++;
  accumulate(firstLink);
  for (let link = near.length - 1; link >= 0; link--) linked[--firstLink[near[link]]] = far[link];
  return { ...indexed, words: text.words, firstLink, linked };
}

/** Indexes a word-aligned bitext, once for any number of extractions of either kind. */
export function indexAlignedText(text: AlignedText): BitextIndex {
  checkAlignedText(text);
  const { firstLink, sourcePositions, targetPositions } = text.alignments;
  const sourceEnds = linkEnds(text.source, firstLink, sourcePositions);
  const targetEnds = linkEnds(text.target, firstLink, targetPositions);
  const source = linkText(text.source, sourceEnds, targetEnds);
  const target = linkText(text.target, targetEnds, sourceEnds);
  const tightLengths = findTightLengths(source, target);
  return { source, target, tightLengths, lexicon: countLinks(source, target) };
}
