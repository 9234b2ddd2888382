// Hierarchical rules (Chiang 2007), scored from a sample of each source side's matches.
import { IntList } from "../base/lists.ts";
import type { Job } from "../parallel/job.ts";
import { unnamedFeature } from "./builder.ts";
import { BOUNDARY } from "./indexed_text.ts";
import { END_OF_LINKS, Instances } from "./instances.ts";
import {
  NULL_WORD,
  type WordTranslation,
  type WordTranslations,
  wordTranslations,
} from "./lexicon.ts";
import { linkCount, LONGEST_PHRASE, Projection } from "./linked_text.ts";
import { GAP, PatternSearch } from "./pattern_search.ts";
import type { PhraseContext } from "./phrases.ts";
import { type RuleBatch, RuleCollector } from "./rule_batch.ts";
import { bestTranslations, type TalliedTranslation } from "./tally.ts";

const MAX_SYMBOLS = 5;
const MAX_NONTERMINALS = 2;

export interface HieroContext extends PhraseContext {
  readonly maxSamples: number;
}

export const HIERO_FEATURES: readonly string[] = [0, 1, 2].map(unnamedFeature);

/** The product, over the words of one side, of each one's likeliest translation in the other. */
function maxLexicalWeight(side: IntList, other: IntList, probability: WordTranslation): number {
  let product = 1;
  for (let i = 0; i < side.length; i++) {
    const word = side.data[i];
    if (word < 0) continue;
    let best = probability(word, NULL_WORD);
    for (let j = 0; j < other.length; j++) {
      if (other.data[j] >= 0) best = Math.max(best, probability(word, other.data[j]));
    }
    product *= best;
  }
  return product;
}

/**
 * A pattern is a source side less the nonterminals at its edges, so it stands for up to four.
 * `left` and `right` count those nonterminals: 0 or 1.
 */
class HieroExtractor {
  readonly #context: HieroContext;
  readonly #search: PatternSearch;
  readonly #projection: Projection;
  readonly #lexicon: WordTranslations;
  readonly #instances = new Instances();
  /** The match of each instance, then the start and end of the initial phrase around it. */
  readonly #places = new IntList();
  /** The sampled matches that could give a rule. */
  readonly #usable = new IntList();
  readonly #source = new IntList();
  readonly #target = new IntList();
  /** The start and end on the target side of each nonterminal of the rule at hand. */
  readonly #holes = new IntList();
  /** Where each target symbol of the rule at hand starts in the bitext. */
  readonly #targetPositions = new IntList();
  /** For each of its source words, counted from the initial phrase's start, the place in the rule. */
  readonly #sourcePlaces = new Int32Array(LONGEST_PHRASE);
  readonly #alignment = new IntList();

  constructor(context: HieroContext) {
    const { index, query, maxLength } = context;
    const limits = { maxLength, maxSymbols: MAX_SYMBOLS, maxGaps: MAX_NONTERMINALS };
    this.#context = context;
    this.#search = new PatternSearch(query, index.source, limits);
    this.#projection = new Projection(index.source, index.target);
    this.#lexicon = wordTranslations(index.lexicon);
  }

  extract(firstWords: readonly number[]): RuleBatch {
    const rules = new RuleCollector();
    this.#search.forEachPattern(firstWords, () => this.#addPattern(rules));
    return rules.finish();
  }

  #addPattern(rules: RuleCollector): void {
    const { pattern, gapCount } = this.#search;
    const sampleCount = this.#sample();
    if (this.#usable.length === 0) return;
    const mostEdges = Math.min(MAX_SYMBOLS - pattern.length, MAX_NONTERMINALS - gapCount);
    for (let left = 0; left <= 1; left++) {
      for (let right = 0; right <= 1 && left + right <= mostEdges; right++) {
        if (!this.#fitsQuery(left, right)) continue;
        this.#instances.clear();
        this.#places.length = 0;
        for (let i = 0; i < this.#usable.length; i++) {
          this.#addInstance(this.#usable.data[i], left, right);
        }
        if (this.#places.length === 0) continue;
        this.#source.length = 0;
        if (left) this.#source.push(GAP);
        for (let i = 0; i < pattern.length; i++) this.#source.push(pattern.data[i]);
        if (right) this.#source.push(GAP);
        this.#addRules(rules, sampleCount);
      }
    }
  }

  /** Takes matches at even steps through the corpus, and returns how many. */
  #sample(): number {
    const { from, to } = this.#search.inCorpus;
    const count = Math.min(to - from, this.#context.maxSamples);
    this.#usable.length = 0;
    for (let i = 0; i < count; i++) {
      const match = from + Math.floor((i + 0.5) * (to - from) / count);
      if (this.#isUsable(match)) this.#usable.push(match);
    }
    return count;
  }

  #isTight(start: number, end: number): boolean {
    return (this.#context.index.tightLengths[start] >> (end - start) & 1) === 1;
  }

  /** Whether each gap is a tight phrase, and some word outside the gaps is aligned. */
  #isUsable(match: number): boolean {
    const { inCorpus } = this.#search;
    const start = inCorpus.start(match);
    let links = 0;
    let gapStart = start;
    for (let at = start, mask = inCorpus.mask(match); mask !== 0; at++, mask >>= 1) {
      if ((mask & 1) === 0) continue;
      if (at > gapStart && !this.#isTight(gapStart, at)) return false;
      links += linkCount(this.#context.index.source, at, at + 1);
      gapStart = at + 1;
    }
    return links > 0;
  }

  /** Whether a sentence of the query has room for the nonterminals at the edges. */
  #fitsQuery(left: number, right: number): boolean {
    const { inQuery } = this.#search;
    for (let match = inQuery.from; match < inQuery.to; match++) {
      const start = inQuery.start(match) - left;
      const end = inQuery.end(match) + right;
      const isInside = inQuery.tokens[start] !== BOUNDARY && inQuery.tokens[end - 1] !== BOUNDARY;
      if (isInside && end - start <= this.#context.maxLength) return true;
    }
    return false;
  }

  /** Every initial phrase around a match gives the same target side, so the least one will do. */
  #addInstance(match: number, left: number, right: number): void {
    const { maxLength } = this.#context;
    const { inCorpus } = this.#search;
    const start = inCorpus.start(match);
    const end = inCorpus.end(match);
    const earliest = left ? Math.max(0, end + right - maxLength) : start;
    for (let outerStart = start - left; outerStart >= earliest; outerStart--) {
      if (left && !this.#isTight(outerStart, start)) continue;
      const latest = Math.min(outerStart + maxLength, right ? Infinity : end);
      for (let outerEnd = end + right; outerEnd <= latest; outerEnd++) {
        if (!this.#isTight(outerStart, outerEnd)) continue;
        if (right && !this.#isTight(end, outerEnd)) continue;
        if (!this.#spellTarget(match, outerStart, outerEnd)) return;
        this.#instances.add(this.#target);
        this.#places.push(match);
        this.#places.push(outerStart);
        return this.#places.push(outerEnd);
      }
    }
  }

  /** Subtracts from an initial phrase all that the match's words leave. */
  #spellTarget(match: number, outerStart: number, outerEnd: number): boolean {
    const { inCorpus } = this.#search;
    this.#projection.project(outerStart, outerEnd);
    const { start, end } = this.#projection;
    if (end - start > this.#context.maxLength) return false;
    const holes = this.#holes;
    holes.length = this.#target.length = this.#targetPositions.length = 0;
    let gapStart = outerStart;
    let words = 0;
    for (let at = inCorpus.start(match), mask = inCorpus.mask(match); mask; at++, mask >>= 1) {
      if ((mask & 1) === 0) continue;
      this.#addHole(gapStart, at);
      this.#sourcePlaces[at - outerStart] = words++ + (holes.length >> 1);
      gapStart = at + 1;
    }
    this.#addHole(gapStart, outerEnd);
    const { tokens } = this.#context.index.target;
    for (let at = start; at < end;) {
      let hole = 0;
      while (hole < holes.length && holes.data[hole] !== at) hole += 2;
      this.#target.push(hole < holes.length ? ~(hole >> 1) : tokens[at]);
      this.#targetPositions.push(at);
      at = hole < holes.length ? holes.data[hole + 1] : at + 1;
    }
    return true;
  }

  #addHole(start: number, end: number): void {
    if (start === end) return;
    this.#projection.project(start, end);
    this.#holes.push(this.#projection.start);
    this.#holes.push(this.#projection.end);
  }

  readonly #alignmentOf = (instance: number): IntList => {
    const { firstLink, linked } = this.#context.index.target;
    const places = this.#places.data;
    const outerStart = places[3 * instance + 1];
    this.#spellTarget(places[3 * instance], outerStart, places[3 * instance + 2]);
    const alignment = this.#alignment;
    alignment.length = 0;
    for (let i = 0; i < this.#target.length; i++) {
      const at = this.#targetPositions.data[i];
      const end = this.#target.data[i] < 0 ? 0 : firstLink[at + 1];
      for (let link = firstLink[at]; link < end; link++) {
        alignment.push(this.#sourcePlaces[linked[link] - outerStart]);
      }
      alignment.push(END_OF_LINKS);
    }
    return alignment;
  };

  readonly #weigh = (id: number): TalliedTranslation => {
    const target = this.#instances.translations.read(id, this.#target);
    return {
      id,
      sourceGivenTarget: maxLexicalWeight(this.#source, target, this.#lexicon.sourceGivenTarget),
      targetGivenSource: maxLexicalWeight(target, this.#source, this.#lexicon.targetGivenSource),
    };
  };

  #addRules(rules: RuleCollector, sampleCount: number): void {
    const { maxTranslations, countFeatures } = this.#context;
    const tally = this.#instances.translations;
    const { scores } = rules;
    for (const translation of bestTranslations(tally, maxTranslations, this.#weigh)) {
      const count = tally.count(translation.id);
      rules.addTarget(tally.read(translation.id, this.#target));
      rules.addLinks(this.#alignmentOf(this.#instances.typical(translation.id, this.#alignmentOf)));
      // Matches that give no rule count too, to mark down a source side that seldom coheres.
      scores.push(-Math.log10(count / sampleCount));
      scores.push(-Math.log10(translation.sourceGivenTarget));
      scores.push(-Math.log10(translation.targetGivenSource));
      if (countFeatures) rules.addCounts(count, tally.total, sampleCount);
    }
    rules.endSource(this.#source);
  }
}

/** Extracts the rules whose first source word is one of a batch. */
export const hieroJob: Job<HieroContext, readonly number[], RuleBatch> = {
  module: import.meta.url,
  name: "hieroJob",
  start(context: HieroContext): (firstWords: readonly number[]) => RuleBatch {
    const extractor = new HieroExtractor(context);
    return (firstWords) => extractor.extract(firstWords);
  },
};
