import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { atLeast } from "../base/vector.ts";
import { DenseChain } from "../inference/chain/dense_chain.ts";
import { decodeContainer, encodeContainer } from "../io/container_bytes.ts";
import type { StructureDistribution } from "../structure/distribution.ts";
import { linearChain } from "../structure/linear_chain.ts";
import { AttributeWeights } from "./attribute_weights.ts";
import { checkTaggerModel, TAGGER_CONTENT, type TaggerModel } from "./model.ts";
import { spanProbabilities, tagProbabilities } from "./probabilities.ts";
import { splitText, type Splitting, type TextSentence } from "./raw_text.ts";
import type { TagScheme, TagSpan } from "./schemes.ts";
import { checkedInput, ownFeaturesOf, type TaggerInput, type WordFeatures } from "./sentence.ts";
import { TagStates } from "./states.ts";
import { TemplateSet } from "./template_set.ts";

/** One way to tag a sentence. */
export interface Tagging {
  /** A tag for each word. */
  readonly tags: string[];
  /** The probability of all the tags together. */
  readonly probability: number;
}

/** A span that a tagger found. */
export interface FoundSpan extends TagSpan {
  /** Where it starts: a word's index in a sentence, or a character's in raw text. */
  readonly start: number;
  /** Where it ends, as `slice` counts. */
  readonly end: number;
  /** Its words with spaces between, or the piece of the raw text. */
  readonly text: string;
  /** The probability of this very span, with this type, summed over all ways to tag the rest. */
  readonly probability: number;
}

/** Options for loading a tagger. */
export interface LoadTaggerOptions {
  /** The function that it was trained with, if any, since a file cannot hold one. */
  readonly features?: WordFeatures;
}

/** A sentence's words, or its words together with other columns. */
type Input = readonly string[] | TaggerInput;

/** A trained CRF tagger, from `trainTagger`, `taggerFromBytes` or `readTagger`. */
export class Tagger {
  /** How the training data's tags marked spans. The tagger writes its tags in the same way. */
  readonly scheme: TagScheme;
  /** The states of its chain. Where tags mark spans, these are in BIOES. */
  readonly states: readonly string[];
  /** How many columns each sentence needs beside its words. */
  readonly columnCount: number;
  /** @internal */
  readonly model: TaggerModel;
  readonly #states: TagStates;
  readonly #templates: TemplateSet;
  readonly #features: WordFeatures | undefined;
  readonly #weights: AttributeWeights;
  readonly #transitions: Float64Array;
  readonly #splitting: Splitting;
  #buffer: Float64Array = new Float64Array(0);

  /** @internal */
  constructor(model: TaggerModel, features: WordFeatures | undefined) {
    this.model = model;
    this.scheme = model.scheme;
    this.states = model.states;
    this.#states = new TagStates(model.states, model.scheme);
    this.#templates = new TemplateSet(model.templates);
    this.columnCount = this.#templates.columnCount;
    this.#features = features;
    this.#weights = new AttributeWeights(model, this.#templates);
    this.#transitions = this.#states.constraints().map((mask, i) => mask + model.transitions[i]);
    this.#splitting = { wholeWords: new Set(model.wholeWords), isByCharacter: model.isByCharacter };
  }

  /** The likeliest tags. They always make a sequence that the scheme allows. */
  tag(sentence: readonly string[] | TaggerInput): string[] {
    const chain = this.#chain(sentence);
    return chain === undefined ? [] : this.#states.tagsOf(chain.bestPaths(1)![0]);
  }

  /** The k likeliest ways to tag a sentence, best first, or all of them if there are fewer. */
  kBest(sentence: readonly string[] | TaggerInput, k: number): Tagging[] {
    checkInteger(k, "k", 1);
    if (this.#checked(sentence).words.length === 0) return [{ tags: [], probability: 1 }];
    const p = this.distribution(sentence);
    return p.kBest(k).map(({ value }) => ({
      tags: this.#states.tagsOf(value),
      probability: Math.exp(p.logProb(value)),
    }));
  }

  /** For each word, the probability of each tag. */
  marginals(sentence: readonly string[] | TaggerInput): Record<string, number>[] {
    const chain = this.#chain(sentence);
    return chain === undefined ? [] : tagProbabilities(chain, this.#states);
  }

  /**
   * The spans of the likeliest tags. Given raw text, it finds the sentences and words itself, and
   * `start` and `end` count characters. Where tags do not mark spans, each word is one.
   */
  spans(input: string | readonly string[] | TaggerInput): FoundSpan[] {
    if (typeof input === "string") {
      return this.split(input).flatMap(({ words, offsets }) =>
        this.spans(words).map((span) => {
          const [start, end] = [offsets[span.start][0], offsets[span.end - 1][1]];
          return { ...span, start, end, text: input.slice(start, end) };
        })
      );
    }
    const [{ words }, chain] = [this.#checked(input), this.#chain(input)];
    if (chain === undefined) return [];
    const [path] = chain.bestPaths(1)!;
    const spans = this.#states.spansOf(path);
    return spanProbabilities(chain, path, spans).map((probability, i) => {
      const { type, start, end } = spans[i];
      return { type, start, end, text: words.slice(start, end).join(" "), probability };
    });
  }

  /** The sentences of raw text, with words split as in the training data. */
  split(text: string): TextSentence[] {
    check(typeof text === "string", "raw text as a string", text);
    return splitText(text, this.#splitting);
  }

  /** A sentence's distribution over paths through `states`, for its entropy, samples and the like. */
  distribution(
    sentence: readonly string[] | TaggerInput,
  ): StructureDistribution<"emission" | "transition", readonly number[]> {
    const input = this.#checked(sentence);
    const [length, states] = [input.words.length, this.states.length];
    check(length > 0, "a sentence with some words", input.words);
    const emission = this.#scores(input).subarray(0, length * states);
    return linearChain({ length, states }).distribution({
      emission,
      transition: this.#transitions,
    });
  }

  /** The whole model, for `taggerFromBytes` or a file. */
  toBytes(): Uint8Array {
    return encodeContainer({ ...TAGGER_CONTENT, data: this.model });
  }

  /** @internal */
  [Symbol.for("Deno.customInspect")](): string {
    return `Tagger: ${this.states.length} states, ${this.model.weights.length} weights`;
  }

  #checked(sentence: Input): TaggerInput {
    if (Array.isArray(sentence) && this.columnCount > 0) {
      throw new InputError(
        `expected { words, columns }, found only words; this tagger was trained with ` +
          `${this.columnCount} more ${this.columnCount > 1 ? "columns" : "column"} of input`,
      );
    }
    return checkedInput(sentence, this.columnCount);
  }

  /** It is undefined for no words, and lasts until the next sentence is scored. */
  #chain(sentence: Input): DenseChain | undefined {
    const input = this.#checked(sentence);
    const sizes = { length: input.words.length, states: this.states.length, isPerPosition: false };
    return sizes.length > 0 ? new DenseChain(this.#scores(input), sizes) : undefined;
  }

  /** The emissions and then the transitions, in a buffer that the next call uses again. */
  #scores(sentence: TaggerInput): Float64Array {
    const count = this.states.length;
    const cells = sentence.words.length * count;
    this.#buffer = atLeast(this.#buffer, cells + count * count);
    const scores = this.#buffer.subarray(0, cells + count * count).fill(0, 0, cells);
    scores.set(this.#transitions, cells);
    this.#weights.addTemplates(this.#templates.viewsOf(sentence), scores);
    if (this.model.hasOwnFeatures) {
      this.#weights.addOwn(ownFeaturesOf(sentence, this.#features), sentence.words.length, scores);
    }
    this.#states.roles.forEach(({ isFirst, isLast }, state) => {
      if (!isFirst) scores[state] = -Infinity;
      if (!isLast) scores[cells - count + state] = -Infinity;
    });
    return scores;
  }
}

export function checkFeaturesOption(features: unknown): void {
  const expected = "features to be a function of a sentence and a position";
  check(features === undefined || typeof features === "function", expected, features);
}

/**
 * Loads a tagger from the bytes of its file. It runs in Deno, in Node.js and in browsers.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { trainTagger } from "../../core.ts";
 * const trained = await trainTagger([{ words: ["cats", "purr"], tags: ["NOUN", "VERB"] }]);
 * assert.deepEqual(taggerFromBytes(trained.toBytes()).tag(["cats"]), ["NOUN"]);
 * ```
 */
export function taggerFromBytes(
  bytes: Uint8Array | ArrayBuffer,
  options: LoadTaggerOptions = {},
): Tagger {
  checkOptions("taggerFromBytes", options, { features: true });
  checkFeaturesOption(options.features);
  return new Tagger(decodeContainer(bytes, TAGGER_CONTENT, checkTaggerModel), options.features);
}
