// The text that a model is made from, as word ids, and parts of it.
import { alignWords } from "../align/align.ts";
import type { AlignedText, Alignments } from "../align/aligned_text.ts";
import { check, checkStrings } from "../base/check.ts";
import { type Names, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { type NumberArrayType, sharedArray } from "../base/shared.ts";
import type { Bitext, TrainingCorpus } from "../corpus/corpus.ts";
import { parseAlignments } from "../format/text/pharaoh.ts";
import { Cache } from "../io/cache.ts";
import { checkReferences } from "../metric/bleu.ts";
import { type EncodedText, encodeText } from "../text/encoded_text.ts";
import { Vocabulary } from "../text/vocabulary.ts";

/** Options of long work whose results may be kept. */
export interface CacheOptions extends RunOptions {
  /** A folder for results, keyed by content and settings. The default keeps nothing. */
  readonly cache?: string;
}

export const CACHE_OPTIONS: Names<CacheOptions> = { ...RUN_OPTIONS, cache: true };

export function checkTrainingCorpus(corpus: TrainingCorpus): void {
  check(corpus?.dev instanceof Object, "a corpus, such as loadCorpus gives", corpus);
  checkStrings(corpus.dev.sources, "the dev set's sources");
  checkReferences(corpus.dev.references, corpus.dev.sources.length);
}

export function checkBitext(bitext: Bitext): void {
  checkStrings(bitext?.source, "the bitext's source");
  checkStrings(bitext.target, "the bitext's target");
  const { length } = bitext.source;
  check(length > 0, "sentence pairs to train on", bitext.source);
  check(bitext.target.length === length, `${length} target sentences`, bitext.target);
}

export async function alignedText(bitext: Bitext, options: CacheOptions): Promise<AlignedText> {
  checkBitext(bitext);
  const sides = { source: encodeText(bitext.source), target: encodeText(bitext.target) };
  if (bitext.alignments) return { ...sides, alignments: parseAlignments(bitext.alignments, sides) };
  const alignments = await new Cache(options.cache, options).get(
    "alignments",
    sides,
    () => alignWords(sides.source, sides.target, pick(options, RUN_OPTIONS)),
  );
  return { ...sides, alignments };
}

function offsetsOf(first: Int32Array, runs: readonly number[]): Int32Array {
  const offsets = sharedArray(Int32Array, runs.length + 1);
  runs.forEach((run, i) => offsets[i + 1] = offsets[i] + first[run + 1] - first[run]);
  return offsets;
}

function itemsOf<T extends Int32Array | Uint16Array>(
  items: T,
  first: Int32Array,
  runs: readonly number[],
): T {
  const offsets = offsetsOf(first, runs);
  const kept = sharedArray(items.constructor as NumberArrayType<T>, offsets[runs.length]);
  runs.forEach((run, i) => kept.set(items.subarray(first[run], first[run + 1]), offsets[i]));
  return kept;
}

function someSentences(
  { words, firstToken, tokens }: EncodedText,
  kept: readonly number[],
): EncodedText {
  return {
    words,
    firstToken: offsetsOf(firstToken, kept),
    tokens: itemsOf(tokens, firstToken, kept),
  };
}

function someAlignments(alignments: Alignments, kept: readonly number[]): Alignments {
  const { firstLink, sourcePositions, targetPositions } = alignments;
  return {
    firstLink: offsetsOf(firstLink, kept),
    sourcePositions: itemsOf(sourcePositions, firstLink, kept),
    targetPositions: itemsOf(targetPositions, firstLink, kept),
  };
}

/** The pairs with the given numbers. */
export function somePairs(text: AlignedText, kept: readonly number[]): AlignedText {
  return {
    source: someSentences(text.source, kept),
    target: someSentences(text.target, kept),
    alignments: someAlignments(text.alignments, kept),
  };
}

/** One text after another, in one vocabulary. */
export function joinTexts(first: EncodedText, second: EncodedText | undefined): EncodedText {
  if (second === undefined) return first;
  const vocabulary = new Vocabulary(first.words);
  const ids = Int32Array.from(second.words, (word) => vocabulary.intern(word));
  const start = first.tokens.length;
  const tokens = sharedArray(Int32Array, start + second.tokens.length);
  tokens.set(first.tokens);
  for (let i = 0; i < second.tokens.length; i++) tokens[start + i] = ids[second.tokens[i]];
  const sentences = first.firstToken.length - 1;
  const firstToken = sharedArray(Int32Array, sentences + second.firstToken.length);
  firstToken.set(first.firstToken);
  firstToken.set(second.firstToken.map((token) => start + token), sentences);
  return { words: vocabulary.words, firstToken, tokens };
}

export function sentenceLength({ firstToken }: EncodedText, sentence: number): number {
  return firstToken[sentence + 1] - firstToken[sentence];
}

export function sentenceText({ words, firstToken, tokens }: EncodedText, sentence: number): string {
  const ids = tokens.subarray(firstToken[sentence], firstToken[sentence + 1]);
  return Array.from(ids, (id) => words[id]).join(" ");
}
