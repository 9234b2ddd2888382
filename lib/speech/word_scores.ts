// What a text scores apart from the network: a language model's weight and the words' boosts.
import { check, checkAtLeastZero } from "../base/check.ts";
import type { LanguageModelQuery } from "../lm/query.ts";
import { splitWords } from "../text/words.ts";
import { type Alphabet, SPACE } from "./alphabet.ts";
import { LetterTree, OFF_TREE } from "./letter_tree.ts";

/** How words are scored. All scores are natural logarithms. */
export interface WordScoreOptions {
  /** Multiplies the language model's log probability. The default is 0.5. */
  readonly lmWeight?: number;
  /** Added for each word. The default is 1.5 with a language model, and 0 without. */
  readonly wordBonus?: number;
  /** The log probability of each letter of a word that the model lacks. The default is −3. */
  readonly unknownLetterScore?: number;
  /** Words to favour, each with what it adds to a text's score. In an array, each adds 10. */
  readonly boost?: readonly string[] | Readonly<Record<string, number>>;
}

export const WORD_SCORE_OPTIONS = {
  lmWeight: true,
  wordBonus: true,
  unknownLetterScore: true,
  boost: true,
} as const;

const DEFAULT_BOOST = 10;
/** The search multiplies probabilities, so no word may score beyond this either way. */
const MOST_FOR_A_WORD = 200;

const bounded = (score: number): number =>
  Math.max(-MOST_FOR_A_WORD, Math.min(MOST_FOR_A_WORD, score));

/** A language model's words by their letters, for unigram look-ahead. */
export class SpellingLexicon {
  readonly query: LanguageModelQuery;
  readonly tree: LetterTree = new LetterTree();
  /** The word that ends at each node, or "". */
  readonly wordAt: string[] = [""];
  /** The best unigram log probability among the words at or below each node. */
  readonly lookAhead: number[] = [0];
  readonly unknownLogProb: number;
  /** How many of the model's words the alphabet can spell. */
  readonly size: number;

  constructor(query: LanguageModelQuery, alphabet: Alphabet) {
    const unigram = (word: string): number =>
      Math.LN10 * query.step(query.noHistory, word).log10Probability;
    const words = query.vocabulary.filter((word) => alphabet.covers(word));
    this.query = query;
    this.size = words.length;
    this.unknownLogProb = unigram("");
    for (const word of words) {
      const logProb = unigram(word);
      const last = this.tree.add(word, (node) => {
        this.lookAhead[node] = Math.max(this.lookAhead[node] ?? -Infinity, logProb);
        this.wordAt[node] ??= "";
      });
      this.wordAt[last] = word;
    }
  }
}

/** Boosted words by their letters. A word earns its boost letter by letter, so the beam keeps it. */
class Boosts {
  readonly tree = new LetterTree();
  /** The boost of the word that ends at each node. */
  readonly whole = new Map<number, number>();
  /** What the letters up to each node have earned. */
  readonly earned: number[] = [0];
  /** The most that each symbol's letters can earn. */
  readonly mostForSymbol: Float64Array;
  readonly #alphabet: Alphabet;

  constructor(boost: NonNullable<WordScoreOptions["boost"]>, alphabet: Alphabet) {
    this.#alphabet = alphabet;
    this.mostForSymbol = new Float64Array(alphabet.spellings.length);
    const expected = "boost to be an array of words, or an object with a number for each word";
    const isList = Array.isArray(boost);
    check(isList || (boost instanceof Object && !(Symbol.iterator in boost)), expected, boost);
    const entries = isList ? boost.map((word) => [word, DEFAULT_BOOST]) : Object.entries(boost);
    for (const [phrase, score] of entries) {
      check(typeof phrase === "string", expected, phrase);
      check(Number.isFinite(score), expected, score);
      for (const word of splitWords(phrase)) this.#add(alphabet.respell(word), score);
    }
  }

  #add(word: string, score: number): void {
    if (word === "") return;
    const last = this.tree.add(word, (node, length) => {
      this.earned[node] = Math.max(this.earned[node] ?? 0, score * length / word.length);
    });
    this.whole.set(last, score);
    for (let start = 0; start < word.length; start++) {
      this.#alphabet.match(`${word} `, start, (symbol, end) => {
        const earned = score * (Math.min(end, word.length) - start) / word.length;
        this.mostForSymbol[symbol] = Math.max(this.mostForSymbol[symbol], bounded(earned));
      });
    }
  }
}

/** What a prefix of a text has scored, and what its future scores depend on. */
export interface WordContext {
  /** The score of the finished words, and the model's state after them. */
  readonly finished: number;
  readonly state: number;
  /** The unfinished word: its length, and its nodes among the model's words and the boosted. */
  readonly letters: number;
  readonly lexiconNode: number;
  readonly boostNode: number;
  /** `finished`, with an estimate for the unfinished word. */
  readonly estimate: number;
  /** The context after a space, once it is known. */
  closed?: WordContext;
}

/** Scores texts one character at a time. */
export class TextScorer {
  readonly start: WordContext;
  /** The most that each symbol's letters raise an estimate, by a boost. */
  readonly mostForSymbol: Float64Array;
  readonly #lexicon: SpellingLexicon | undefined;
  readonly #boosts: Boosts;
  readonly #lmWeight: number;
  readonly #wordBonus: number;
  readonly #unknownLetterScore: number;

  constructor(alphabet: Alphabet, lexicon: SpellingLexicon | undefined, options: WordScoreOptions) {
    const { lmWeight = 0.5, wordBonus = lexicon ? 1.5 : 0, unknownLetterScore = -3 } = options;
    checkAtLeastZero(lmWeight, "lmWeight");
    check(Number.isFinite(wordBonus), "wordBonus to be a finite number", wordBonus);
    const isLogProb = Number.isFinite(unknownLetterScore) && unknownLetterScore <= 0;
    check(isLogProb, "unknownLetterScore to be a number of at most 0", unknownLetterScore);
    this.#lexicon = lexicon;
    this.#boosts = new Boosts(options.boost ?? [], alphabet);
    this.mostForSymbol = this.#boosts.mostForSymbol;
    this.#lmWeight = lmWeight;
    this.#wordBonus = wordBonus;
    this.#unknownLetterScore = unknownLetterScore;
    this.start = this.#betweenWords(0, lexicon?.query.start ?? 0);
  }

  /** Whether every text scores 0. */
  get isIdle(): boolean {
    return !this.#lexicon && this.#wordBonus === 0 && this.#boosts.whole.size === 0;
  }

  /** The context after one more character. */
  after(context: WordContext, code: number): WordContext {
    if (code === SPACE) return context.closed ??= this.#close(context);
    const { finished, state } = context;
    const letters = context.letters + 1;
    const lexiconNode = this.#lexicon?.tree.child(context.lexiconNode, code) ?? OFF_TREE;
    const boostNode = this.#boosts.tree.child(context.boostNode, code);
    const estimate = finished + this.#estimateWord(letters, lexiconNode, boostNode);
    return { finished, state, letters, lexiconNode, boostNode, estimate, closed: undefined };
  }

  /** The estimate after a symbol's spelling. Most symbols fail, so it makes few contexts. */
  estimateAfter(context: WordContext, spelling: string): number {
    if (spelling.charCodeAt(spelling.length - 1) === SPACE) {
      for (let i = 0; i < spelling.length; i++) {
        context = this.after(context, spelling.charCodeAt(i));
      }
      return context.estimate;
    }
    const first = Number(spelling.charCodeAt(0) === SPACE);
    if (first > 0) context = this.after(context, SPACE);
    let { lexiconNode, boostNode } = context;
    for (let i = first; i < spelling.length; i++) {
      lexiconNode = this.#lexicon?.tree.child(lexiconNode, spelling.charCodeAt(i)) ?? OFF_TREE;
      boostNode = this.#boosts.tree.child(boostNode, spelling.charCodeAt(i));
    }
    const letters = context.letters + spelling.length - first;
    return context.finished + this.#estimateWord(letters, lexiconNode, boostNode);
  }

  /** The score of a whole text, with the end of its sentence. */
  total(context: WordContext): number {
    const { finished, state } = this.after(context, SPACE);
    return finished + this.#lmWeight * Math.LN10 * (this.#lexicon?.query.end(state) ?? 0);
  }

  #estimateWord(letters: number, lexiconNode: number, boostNode: number): number {
    const lexicon = this.#lexicon;
    const earned = boostNode === OFF_TREE ? 0 : this.#boosts.earned[boostNode];
    if (lexicon === undefined) return bounded(earned);
    const spelling = boostNode === OFF_TREE ? letters * this.#unknownLetterScore : 0;
    const ifKnown = lexiconNode === OFF_TREE ? -Infinity : lexicon.lookAhead[lexiconNode];
    return bounded(earned + this.#lmWeight * Math.max(ifKnown, lexicon.unknownLogProb + spelling));
  }

  #close(context: WordContext): WordContext {
    if (context.letters === 0) return context;
    const boost = this.#boosts.whole.get(context.boostNode);
    let score = this.#wordBonus + (boost ?? 0);
    let state = context.state;
    if (this.#lexicon) {
      const word = context.lexiconNode === OFF_TREE
        ? ""
        : this.#lexicon.wordAt[context.lexiconNode];
      const step = this.#lexicon.query.step(state, word);
      // A boosted word is known to the user, so its spelling costs nothing.
      const letters = step.isUnknown && !(boost! > 0) ? context.letters : 0;
      score += this.#lmWeight *
        (Math.LN10 * step.log10Probability + letters * this.#unknownLetterScore);
      state = step.state;
    }
    return this.#betweenWords(context.finished + bounded(score), state);
  }

  #betweenWords(finished: number, state: number): WordContext {
    return {
      finished,
      state,
      letters: 0,
      lexiconNode: 0,
      boostNode: 0,
      estimate: finished,
      closed: undefined,
    };
  }
}
