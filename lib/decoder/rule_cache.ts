import { FloatList, IntList } from "../base/lists.ts";
import { packLink, RuleTable } from "../forest/rule_table.ts";
import { type Weights, weightVector } from "../forest/weights.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { EMPTY_CONTEXT, type LmScorer } from "../lm/language_model.ts";
import { UNKNOWN_WORD } from "../lm/ngrams.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { NONE, type RuleRange } from "./chart.ts";
import { sortDescending } from "./ranking.ts";

export const LANGUAGE_MODEL = "LanguageModel";
/** Counts the words that the language model lacks, if the weights name it. */
export const UNKNOWN_WORDS = "LanguageModel_OOV";
export const WORD_PENALTY = "WordPenalty";
export const PASS_THROUGH = "PassThrough";
export const PENALTY_PER_WORD = -1 / Math.LN10;
const MOST_LINKS = 2 ** 15;

const NO_RANGES: readonly RuleRange[] = [];

/**
 * The rules that have been needed so far, each scored and ranked once under fixed weights. A search
 * needs only their target sides, so their features are copied when a forest takes them.
 */
export class RuleCache {
  readonly firstSymbol: IntList = IntList.of(0);
  readonly symbols: IntList = new IntList();
  /** θ·Φ, without the language model. */
  readonly scores: FloatList = new FloatList();
  /** The same, with the language model's view of the rule's words out of context. */
  readonly estimates: FloatList = new FloatList();
  /** The rules that {@link inTable} was asked for, whole. */
  readonly table: RuleTable = new RuleTable();
  readonly words: Vocabulary = new Vocabulary();
  /** The language model's id for each of `words`. */
  readonly lmWords: IntList = new IntList();
  readonly featureNames: Vocabulary;
  readonly lmWeight: number;
  readonly #grammar: Grammar;
  readonly #lm: LmScorer | undefined;
  readonly #weights: Float64Array;
  readonly #wordPenalty: number;
  /** Its feature's id, or NONE where unknown words are not counted. */
  readonly #unknownWords: number;
  /** Ids in `words`, plus one, of the grammar's target words. */
  readonly #wordIds: Int32Array;
  /** A rule's number in the grammar, or once it is in the table, `~` its number there. */
  readonly #origins = new IntList();
  readonly #byPrefix = new Map<number, readonly RuleRange[]>();
  readonly #copies = new Map<string, RuleRange>();
  /** The scores and estimates of the rules being ranked, in the grammar's order. */
  readonly #unrankedScores = new FloatList();
  readonly #unrankedEstimates = new FloatList();
  readonly #places = new IntList();

  /** `featureNames` starts with the grammar's own. */
  constructor(
    grammar: Grammar,
    model: { lm: LmScorer | undefined; featureNames: readonly string[]; weights: Weights },
  ) {
    this.#grammar = grammar;
    this.#lm = model.lm;
    this.featureNames = new Vocabulary(model.featureNames);
    this.#weights = weightVector(model.weights, model.featureNames);
    this.#wordPenalty = this.featureNames.find(WORD_PENALTY);
    const countsUnknown = model.lm !== undefined && Object.hasOwn(model.weights, UNKNOWN_WORDS) &&
      !grammar.featureNames.includes(UNKNOWN_WORDS);
    this.#unknownWords = countsUnknown ? this.featureNames.find(UNKNOWN_WORDS) : NONE;
    this.lmWeight = model.lm ? this.#weights[this.featureNames.find(LANGUAGE_MODEL)] : 0;
    this.#wordIds = new Int32Array(grammar.targetWords.length);
  }

  /** The grammar's rules whose source side is a prefix in its trie, label by label. */
  rulesAt(prefix: number): readonly RuleRange[] {
    const { firstRule } = this.#grammar;
    if (firstRule[prefix] === firstRule[prefix + 1]) return NO_RANGES;
    let ranges = this.#byPrefix.get(prefix);
    if (ranges === undefined) this.#byPrefix.set(prefix, ranges = this.#load(prefix));
    return ranges;
  }

  /** The rule that passes a word through. */
  copyOf(word: string): RuleRange {
    let rules = this.#copies.get(word);
    if (rules === undefined) this.#copies.set(word, rules = this.add([word], PASS_THROUGH));
    return rules;
  }

  /** A rule of the decoder's own, labelled X, which counts once towards `feature` if one is named. */
  add(target: readonly (string | number)[], feature?: string): RuleRange {
    // The decoder's own words are copies of the source's.
    return this.#add(target, feature, (place) => place);
  }

  /** A rule that translates one source word, whatever it is, as these words. */
  addTranslation(words: readonly string[]): RuleRange {
    return this.#add(words, undefined, () => 0);
  }

  #add(
    target: readonly (string | number)[],
    feature: string | undefined,
    sourceOf: (place: number) => number,
  ): RuleRange {
    const rule = this.scores.length;
    target.forEach((item, place) => {
      this.symbols.push(typeof item === "number" ? ~item : this.#intern(item));
      if (typeof item === "string" && place < MOST_LINKS) {
        this.table.links.push(packLink(sourceOf(place), place));
      }
    });
    this.firstSymbol.push(this.symbols.length);
    let score = this.#scoreWords(this.firstSymbol.data[rule]);
    if (feature !== undefined) {
      this.table.pushFeature(this.featureNames.find(feature), 1);
      score += this.#weights[this.featureNames.find(feature)];
    }
    this.scores.push(score);
    this.estimates.push(score + this.#estimateWords(this.firstSymbol.data[rule]));
    this.#origins.push(~this.#endInTable(rule, 0));
    return { label: 0, start: rule, end: rule + 1 };
  }

  /** How many times a tail meets a word or another tail in a rule's target side. */
  joins(rule: number): number {
    const symbols = this.symbols.data;
    let count = 0;
    for (let i = this.firstSymbol.data[rule] + 1; i < this.firstSymbol.data[rule + 1]; i++) {
      if (symbols[i - 1] < 0 || symbols[i] < 0) count++;
    }
    return count;
  }

  /** A rule's number in `table`. */
  inTable(rule: number): number {
    const origin = this.#origins.data[rule];
    if (origin < 0) return ~origin;
    const { firstFeature, featureIds, featureValues } = this.#grammar;
    let penalty = 0;
    for (let i = firstFeature[origin]; i < firstFeature[origin + 1]; i++) {
      if (featureIds[i] === this.#wordPenalty) penalty += featureValues[i];
      else this.table.pushFeature(featureIds[i], featureValues[i]);
    }
    this.table.pushLinksOf(this.#grammar, origin);
    return ~(this.#origins.data[rule] = ~this.#endInTable(rule, penalty));
  }

  #endInTable(rule: number, ownPenalty: number): number {
    const { table } = this;
    let words = 0;
    let unknown = 0;
    for (let i = this.firstSymbol.data[rule]; i < this.firstSymbol.data[rule + 1]; i++) {
      const symbol = this.symbols.data[i];
      table.symbols.push(symbol);
      if (symbol >= 0) words++;
      if (symbol >= 0 && this.#isCounted(symbol)) unknown++;
    }
    table.pushFeature(this.#wordPenalty, ownPenalty + words * PENALTY_PER_WORD);
    table.pushFeature(this.#unknownWords, unknown);
    return table.endRule();
  }

  #load(prefix: number): RuleRange[] {
    const { firstRule, ruleLabel } = this.#grammar;
    const ranges: RuleRange[] = [];
    for (let first = firstRule[prefix], end = first; first < firstRule[prefix + 1]; first = end) {
      while (end < firstRule[prefix + 1] && ruleLabel[end] === ruleLabel[first]) end++;
      const start = this.scores.length;
      this.#rank(first, end);
      for (let rank = 0; rank < end - first; rank++) {
        const place = this.#places.data[rank];
        this.#pushSymbols(first + place);
        this.firstSymbol.push(this.symbols.length);
        this.scores.push(this.#unrankedScores.data[place]);
        this.estimates.push(this.#unrankedEstimates.data[place]);
        this.#origins.push(first + place);
      }
      ranges.push({ label: ruleLabel[first], start, end: this.scores.length });
    }
    return ranges;
  }

  /** Scores some of the grammar's rules, and sorts their places from `first`, the best first. */
  #rank(first: number, end: number): void {
    const { firstFeature, featureIds, featureValues } = this.#grammar;
    const kept = this.symbols.length;
    const places = this.#places;
    places.length = this.#unrankedScores.length = this.#unrankedEstimates.length = 0;
    for (let rule = first; rule < end; rule++) {
      this.#pushSymbols(rule);
      let score = this.#scoreWords(kept);
      for (let i = firstFeature[rule]; i < firstFeature[rule + 1]; i++) {
        score += this.#weights[featureIds[i]] * featureValues[i];
      }
      this.#unrankedScores.push(score);
      this.#unrankedEstimates.push(score + this.#estimateWords(kept));
      this.symbols.length = kept;
      places.push(rule - first);
    }
    sortDescending(places.data, places.length, this.#unrankedEstimates.data);
  }

  #pushSymbols(rule: number): void {
    const { firstSymbol, symbols, targetWords } = this.#grammar;
    for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
      const symbol = symbols[i];
      if (symbol >= 0) this.#wordIds[symbol] ||= this.#intern(targetWords[symbol]) + 1;
      this.symbols.push(symbol < 0 ? symbol : this.#wordIds[symbol] - 1);
    }
  }

  /** The weighted penalties of the symbols from `first` on. */
  #scoreWords(first: number): number {
    let score = 0;
    for (let i = first; i < this.symbols.length; i++) {
      const symbol = this.symbols.data[i];
      if (symbol < 0) continue;
      score += this.#weights[this.#wordPenalty] * PENALTY_PER_WORD;
      if (this.#isCounted(symbol)) score += this.#weights[this.#unknownWords];
    }
    return score;
  }

  #estimateWords(first: number): number {
    const lm = this.#lm;
    if (lm === undefined) return 0;
    let score = 0;
    lm.state = EMPTY_CONTEXT;
    for (let i = first; i < this.symbols.length; i++) {
      const symbol = this.symbols.data[i];
      if (symbol < 0) lm.state = EMPTY_CONTEXT;
      else score += lm.advance(this.lmWords.data[symbol]);
    }
    return this.lmWeight * score;
  }

  #isCounted(word: number): boolean {
    return this.#unknownWords !== NONE && this.lmWords.data[word] === UNKNOWN_WORD;
  }

  #intern(word: string): number {
    const id = this.words.intern(word);
    if (id === this.lmWords.length) this.lmWords.push(this.#lm?.wordId(word) ?? 0);
    return id;
  }
}
