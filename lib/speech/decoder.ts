import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions, pick } from "../base/options.ts";
import { warn, WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import type { LanguageModel } from "../lm/language_model.ts";
import { languageModelQuery } from "../lm/query.ts";
import { splitWords } from "../text/words.ts";
import { Alphabet, type SymbolUnits } from "./alphabet.ts";
import { BeamSearch } from "./beam_search.ts";
import { Frames } from "./frames.ts";
import {
  SpellingLexicon,
  TextScorer,
  WORD_SCORE_OPTIONS,
  type WordScoreOptions,
} from "./word_scores.ts";
import { type TimedWord, timeWords } from "./word_times.ts";

/** A network's symbols, and how words are scored unless a call says otherwise. */
export interface CtcDecoderOptions extends WordScoreOptions, WarningOptions {
  /** The text of each of the network's outputs, the blank included. */
  readonly symbols: readonly string[];
  /** The blank's index. The default is that of "", `<blank>` or `<pad>`, or else 0. */
  readonly blank?: number;
  /** How the symbols mark words. The default is to tell from the marks that they have. */
  readonly units?: SymbolUnits;
  /** An n-gram model of words. */
  readonly languageModel?: LanguageModel;
}

/** Options of beam search. By default only `beam` prunes. */
export interface CtcSearchOptions extends WordScoreOptions {
  /** The most texts to return. The default is 1. */
  readonly k?: number;
  /** The most prefixes to keep after each frame. The default is 100, or `k` if that is more. */
  readonly beam?: number;
  /** Drops a prefix whose score is more than this below the best. */
  readonly margin?: number;
  /** Skips a symbol whose log probability is below this, unless it is its frame's best. */
  readonly minSymbolLogProb?: number;
}

/** A text with its words' times. */
export interface Transcript {
  /** Its words, with one space between them. */
  readonly text: string;
  /** `acousticScore`, plus what the language model, the word bonus and the boosts add. */
  readonly score: number;
  /** The log probability of the paths that spell the text, as far as the search kept them. */
  readonly acousticScore: number;
  /** Each word, with its frames and its confidence. */
  readonly words: TimedWord[];
}

const SEARCH_OPTIONS = {
  ...WORD_SCORE_OPTIONS,
  k: true,
  beam: true,
  margin: true,
  minSymbolLogProb: true,
} as const;

/** If the symbols spell a smaller share of a model's words, the two were not made for each other. */
const LEAST_SHARE_SPELT = 0.1;

/** A path that scores less has taken a mask, which rounds away the scores that place its words. */
const LEAST_EXACT_SCORE = -1e12;

function checkMargin(margin: number): void {
  check(typeof margin === "number" && margin >= 0, "margin to be a number of at least 0", margin);
}

/**
 * Turns the output of a CTC network into text. Make one with `ctcDecoder`. Its methods take flat
 * log probabilities, [frame, symbol]. Logits and probabilities are normalised to those.
 */
export class CtcDecoder {
  readonly #alphabet: Alphabet;
  readonly #lexicon: SpellingLexicon | undefined;
  readonly #wordScores: WordScoreOptions;
  readonly #scorer: TextScorer;

  /** @internal */
  constructor(options: CtcDecoderOptions) {
    const { symbols, blank, units, languageModel } = options ?? {};
    this.#alphabet = new Alphabet(symbols, blank, units);
    if (languageModel !== undefined) {
      this.#lexicon = new SpellingLexicon(languageModelQuery(languageModel), this.#alphabet);
      const [spelt, all] = [this.#lexicon.size, this.#lexicon.query.vocabulary.length];
      if (spelt < LEAST_SHARE_SPELT * all) {
        warn(
          options,
          `the symbols spell only ${spelt} of the language model's ${all} words; do the two differ in case?`,
        );
      }
    }
    this.#wordScores = pick(options, WORD_SCORE_OPTIONS);
    this.#scorer = new TextScorer(this.#alphabet, this.#lexicon, this.#wordScores);
  }

  /** The best texts by prefix beam search, the best first and each text once. */
  decode(logProbs: ArrayLike<number>, options: CtcSearchOptions = {}): Transcript[] {
    checkOptions("decode", options, SEARCH_OPTIONS);
    check(options instanceof Object, "options such as { k, beam }", options);
    const { k = 1, beam = Math.max(100, k), margin = Infinity, minSymbolLogProb = -Infinity } =
      options;
    if (k !== Infinity) checkInteger(k, "k", 1);
    if (beam !== Infinity || options.beam === undefined) checkInteger(beam, "beam", 1);
    checkMargin(margin);
    const isLogProb = typeof minSymbolLogProb === "number" && minSymbolLogProb <= 0;
    check(isLogProb, "minSymbolLogProb to be a number of at most 0", minSymbolLogProb);
    const own = pick(options, WORD_SCORE_OPTIONS);
    const alphabet = this.#alphabet;
    const scorer = Object.keys(own).length === 0
      ? this.#scorer
      : new TextScorer(alphabet, this.#lexicon, { ...this.#wordScores, ...own });
    const frames = new Frames(logProbs, alphabet);
    const pruning = { beam, margin, minSymbolLogProb };
    return new BeamSearch(frames, alphabet, scorer.isIdle ? undefined : scorer, pruning).run(k)
      .map((found) => ({
        ...found,
        words: timeWords(splitWords(found.text), { frames, alphabet })!.words,
      }));
  }

  /** The text of each frame's likeliest symbol, with that path's score. Words are not scored. */
  greedy(logProbs: ArrayLike<number>): Transcript {
    const alphabet = this.#alphabet;
    const frames = new Frames(logProbs, alphabet);
    const spellings = Array.from(
      frames.peakSymbol,
      (symbol, frame) => symbol === frames.peakSymbol[frame - 1] ? "" : alphabet.spellings[symbol],
    );
    const texts = splitWords(spellings.join(""));
    const { words, score } = timeWords(texts, { frames, alphabet })!;
    return { text: texts.join(" "), score, acousticScore: score, words };
  }

  /**
   * Forced alignment: the times of a known text's words on the likeliest path that spells it, with
   * that path's score. Case, accents and punctuation need not match the symbols'. The search is
   * exact unless a `margin` is given, which drops paths that fall so far behind the best.
   */
  align(
    logProbs: ArrayLike<number>,
    text: string,
    options: { readonly margin?: number } = {},
  ): Transcript {
    checkOptions("align", options, { margin: true });
    check(typeof text === "string", "the text to align, as a string", text);
    const { margin = Infinity } = options;
    checkMargin(margin);
    const alphabet = this.#alphabet;
    const frames = new Frames(logProbs, alphabet);
    const written = text.split(/\s+/).filter((word) => word !== "");
    const spoken = written.filter((word) => alphabet.respell(word) !== "");
    const found = timeWords(spoken.map((word) => alphabet.respell(word)), {
      frames,
      alphabet,
      margin,
    });
    if (found === undefined) {
      throw new InputError(
        `expected a text that the symbols can spell in ${frames.count} frames, found no path for ` +
          `its ${spoken.length} word(s)${margin < Infinity ? " within the margin" : ""}`,
      );
    }
    const isExact = found.score > LEAST_EXACT_SCORE;
    check(
      isExact,
      "the text's best path to take no masked symbol, and score above -1e12",
      found.score,
    );
    const words = found.words.map((word, i) => ({ ...word, text: spoken[i] }));
    return { text: written.join(" "), score: found.score, acousticScore: found.score, words };
  }
}

/**
 * A decoder for a network that was trained with connectionist temporal classification (CTC).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const decoder = ctcDecoder({ symbols: ["a", ""], blank: 1 });
 * const logProbs = [0.4, 0.6, 0.4, 0.6].map(Math.log);
 * // The likeliest path is two blanks, but three paths spell "a".
 * assert.equal(decoder.greedy(logProbs).text, "");
 * assert.equal(decoder.decode(logProbs)[0].text, "a");
 * ```
 */
export function ctcDecoder(options: CtcDecoderOptions): CtcDecoder {
  checkOptions("ctcDecoder", options, {
    ...WORD_SCORE_OPTIONS,
    ...WARNING_OPTIONS,
    symbols: true,
    blank: true,
    units: true,
    languageModel: true,
  });
  return new CtcDecoder(options);
}
