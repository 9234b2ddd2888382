// From a bitext to a decoder: alignment, a language model, and rules for the sentences at hand.
import { checkStrings } from "../base/check.ts";
import { pick, warnOfOptions } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import type { Bitext } from "../corpus/corpus.ts";
import { Monolingual } from "../corpus/monolingual.ts";
import {
  Decoder,
  decoderSettings,
  type RuleSource,
  SEARCH_OPTIONS,
  type SearchOptions,
} from "../decoder/decoder.ts";
import type { DecoderKind } from "../decoder/sentence_decoder.ts";
import { formatAlignments } from "../format/text/pharaoh.ts";
import type { AlignedText } from "../align/aligned_text.ts";
import { type BitextIndex, indexAlignedText } from "../grammar/bitext_index.ts";
import {
  extractGrammar,
  extractGrammarSync,
  type ExtractOptions,
  featuresOf,
  RULE_OPTIONS,
  type RuleExtractionOptions,
} from "../grammar/extract.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { estimateLanguageModel } from "../lm/estimate.ts";
import { indexNgrams } from "../lm/indexing.ts";
import type { LanguageModel } from "../lm/language_model.ts";
import type { Ngrams } from "../lm/ngrams.ts";
import { type EncodedText, encodeText } from "../text/encoded_text.ts";
import { alignedText, CACHE_OPTIONS, type CacheOptions, joinTexts } from "./training_text.ts";

/** Options of `trainItg` and `trainHiero`. */
export interface TrainOptions extends CacheOptions, SearchOptions, RuleExtractionOptions {
  /** The order of the language model. The default is 3. */
  readonly order?: number;
  /** More tokenised target text for the language model, such as a corpus's `monolingual`. */
  readonly monolingual?: readonly string[] | Monolingual;
}

/** The rules that each kind of decoder takes. */
export const RULES_OF = { itg: "phrases", hiero: "hiero" } as const;

/** Enough for a dev set and a test set in turn, beside the sentences of a notebook's cell. */
const GRAMMARS_IN_MEMORY = 3;

/**
 * The bitext with word alignments, as Pharaoh lines. Any that it has already are kept.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const bitext = { source: ["un chat", "un", "chat"], target: ["a cat", "a", "cat"] };
 * assert.equal((await alignBitext(bitext, { threads: 1 })).alignments[0], "0-0 1-1");
 * ```
 */
export async function alignBitext(
  bitext: Bitext,
  options: CacheOptions = {},
): Promise<Required<Bitext>> {
  warnOfOptions("alignBitext", options, CACHE_OPTIONS);
  const { alignments } = await alignedText(bitext, options);
  return { ...bitext, alignments: formatAlignments(alignments) };
}

export function extractedRules(
  text: AlignedText,
  settings: ExtractOptions,
  cache: Cache,
  grammarsInMemory: number = GRAMMARS_IN_MEMORY,
): RuleSource {
  const recent = new Map<string, Grammar>();
  let index: BitextIndex | undefined;
  let textDigest: string | undefined;
  return {
    featureNames: featuresOf(settings),
    origin: { text, extraction: settings },
    forSentencesSync: (sentences) =>
      extractGrammarSync(index ??= indexAlignedText(text), sentences, settings),
    async forSentences(sentences, options) {
      const key = digest([textDigest ??= digest(text), settings, sentences, "with links"]);
      const isFull = !recent.has(key) && recent.size === grammarsInMemory;
      if (isFull) recent.delete(recent.keys().next().value!);
      const grammar = recent.get(key) ?? await cache.get(
        "rules",
        key,
        () =>
          extractGrammar(index ??= indexAlignedText(text), sentences, {
            ...pick(options, RUN_OPTIONS),
            ...settings,
          }),
      );
      recent.delete(key);
      recent.set(key, grammar);
      return grammar;
    },
  };
}

export async function encodeMonolingual(
  text: TrainOptions["monolingual"],
  options: RunOptions,
  rewrite?: (rawLine: string) => string,
): Promise<EncodedText | undefined> {
  if (text instanceof Monolingual) return await text.encoded(pick(options, RUN_OPTIONS), rewrite);
  if (text !== undefined) checkStrings(text, "the monolingual text");
  return text && encodeText(text);
}

export async function cachedLanguageModel(
  text: EncodedText,
  order: number,
  options: CacheOptions,
): Promise<LanguageModel> {
  const kept = await new Cache(options.cache, options).get<LanguageModel | Ngrams>(
    "language model",
    [text, order],
    () => estimateLanguageModel(text, { ...pick(options, RUN_OPTIONS), order }),
  );
  // Version 0.1 kept lists of n-grams, with an index that is no longer used.
  return "levels" in kept ? indexNgrams(kept) : kept;
}

async function train(kind: DecoderKind, bitext: Bitext, options: TrainOptions): Promise<Decoder> {
  const known = {
    ...CACHE_OPTIONS,
    ...SEARCH_OPTIONS,
    ...RULE_OPTIONS,
    order: true,
    monolingual: true,
  } as const;
  warnOfOptions(kind === "itg" ? "trainItg" : "trainHiero", options, known);
  const { order = 3 } = options;
  const search = decoderSettings(kind, pick(options, SEARCH_OPTIONS));
  const cache = new Cache(options.cache, options);
  const text = await alignedText(bitext, options);
  const rules = extractedRules(
    text,
    { kind: RULES_OF[kind], ...pick(options, RULE_OPTIONS) },
    cache,
  );
  const all = joinTexts(text.target, await encodeMonolingual(options.monolingual, options));
  const languageModel = await cachedLanguageModel(all, order, options);
  return new Decoder(rules, { ...search, languageModel });
}

/**
 * Trains the phrasal ITG system of Pauls et al. on a tokenised bitext. Phrases are extracted when
 * sentences are decoded, so decode many at once with `forests` where you can.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const decoder = await trainItg({ source: ["chat"], target: ["cat"], alignments: ["0-0"] });
 * assert.deepEqual(decoder.forest("chat", {}).words, ["cat"]);
 * ```
 */
export function trainItg(bitext: Bitext, options: TrainOptions = {}): Promise<Decoder> {
  return train("itg", bitext, options);
}

/**
 * Trains the Hiero system of Li and Eisner on a tokenised bitext, as `trainItg` does its own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const decoder = await trainHiero({ source: ["chat"], target: ["cat"], alignments: ["0-0"] });
 * assert.ok(decoder.forest("chat", {}).words.includes("cat"));
 * ```
 */
export function trainHiero(bitext: Bitext, options: TrainOptions = {}): Promise<Decoder> {
  return train("hiero", bitext, options);
}
