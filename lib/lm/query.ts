import { check } from "../base/check.ts";
import { type LanguageModel, LmScorer } from "./language_model.ts";
import { MARKERS, SENTENCE_END, UNKNOWN_WORD } from "./ngrams.ts";
import { EMPTY_CONTEXT, SUFFIX } from "./states.ts";

/** What a language model says of one more word. */
export interface LanguageModelStep {
  /** log10 p(word | the words before it). */
  readonly log10Probability: number;
  /** The state after the word. */
  readonly state: number;
  /** Whether the model lacks the word, and scored it as `<unk>`. */
  readonly isUnknown: boolean;
}

/**
 * Scores a sentence one word at a time. A state is a number that stands for the words so far.
 * Histories with equal states give every continuation the same score, so a search may merge them.
 */
export interface LanguageModelQuery {
  /** The words that the model knows, without `<unk>`, `<s>` and `</s>`. */
  readonly vocabulary: readonly string[];
  /** The state at the start of a sentence. */
  readonly start: number;
  /** The state with no history, in which a word gets its unigram probability. */
  readonly noHistory: number;
  /** Scores the next word. */
  step(state: number, word: string): LanguageModelStep;
  /** log10 p(`</s>` | the words before it). */
  end(state: number): number;
}

/** Backing off from a state leads through ever smaller ones to the empty history. */
function isState({ states }: LanguageModel, state: number): boolean {
  if (!Number.isInteger(state)) return false;
  while (state > EMPTY_CONTEXT && states[state + SUFFIX] < state) state = states[state + SUFFIX];
  return state === EMPTY_CONTEXT;
}

/**
 * A step-by-step view of a language model, for a search of your own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { trainLanguageModel } from "./estimate.ts";
 * const query = languageModelQuery(await trainLanguageModel(["we agree"], { order: 2 }));
 * const { state } = query.step(query.start, "we");
 * assert.ok(query.step(state, "agree").log10Probability > query.end(state));
 * ```
 */
export function languageModelQuery(model: LanguageModel): LanguageModelQuery {
  const scorer = new LmScorer(model);
  function advance(state: number, word: number): number {
    check(isState(model, state), "a state that this model gave", state);
    scorer.state = state;
    return scorer.advance(word);
  }
  return {
    vocabulary: model.words.slice(MARKERS.length),
    start: scorer.sentenceStart,
    noHistory: EMPTY_CONTEXT,
    step(state: number, word: string): LanguageModelStep {
      check(typeof word === "string", "a word", word);
      const id = scorer.wordId(word);
      const log10Probability = advance(state, id);
      return { log10Probability, state: scorer.state, isUnknown: id === UNKNOWN_WORD };
    },
    end: (state: number): number => advance(state, SENTENCE_END),
  };
}
