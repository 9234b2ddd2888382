// Phrase pairs and their scores (Koehn, Och and Marcu 2003), counted over the whole bitext.
import { IntList } from "../base/lists.ts";
import type { Job } from "../parallel/job.ts";
import type { BitextIndex } from "./bitext_index.ts";
import { unnamedFeature } from "./builder.ts";
import type { IndexedText } from "./indexed_text.ts";
import { END_OF_LINKS, Instances } from "./instances.ts";
import {
  NULL_WORD,
  type WordTranslation,
  type WordTranslations,
  wordTranslations,
} from "./lexicon.ts";
import { type LinkedText, Projection } from "./linked_text.ts";
import { PatternSearch } from "./pattern_search.ts";
import { type RuleBatch, RuleCollector } from "./rule_batch.ts";
import { bestTranslations, type TalliedTranslation } from "./tally.ts";

/** p(f|e), lex(f|e), p(e|f), lex(e|f) and the phrase penalty. */
export const PHRASE_FEATURES: readonly string[] = [0, 1, 2, 3, 4].map(unnamedFeature);

export interface PhraseContext {
  readonly index: BitextIndex;
  readonly query: IndexedText;
  readonly maxLength: number;
  readonly maxTranslations: number;
  readonly countFeatures: boolean;
}

/** The product, over a span's words, of each one's mean probability given those it is linked to. */
function lexicalWeight(
  side: LinkedText,
  other: LinkedText,
  start: number,
  end: number,
  probability: WordTranslation,
): number {
  const { tokens, firstLink, linked } = side;
  let product = 1;
  for (let at = start; at < end; at++) {
    let sum = 0;
    for (let link = firstLink[at]; link < firstLink[at + 1]; link++) {
      sum += probability(tokens[at], other.tokens[linked[link]]);
    }
    const links = firstLink[at + 1] - firstLink[at];
    product *= links === 0 ? probability(tokens[at], NULL_WORD) : sum / links;
  }
  return product;
}

class PhraseExtractor {
  readonly #context: PhraseContext;
  readonly #search: PatternSearch;
  readonly #projection: Projection;
  readonly #lexicon: WordTranslations;
  readonly #instances = new Instances();
  // An instance is one place where the source phrase at hand pairs with a target span.
  readonly #sourceStarts = new IntList();
  /** The start and the end of each. */
  readonly #targetSpans = new IntList();
  readonly #sequence = new IntList();

  constructor(context: PhraseContext) {
    const { index, query, maxLength } = context;
    const limits = { maxLength, maxSymbols: maxLength, maxGaps: 0 };
    this.#context = context;
    this.#search = new PatternSearch(query, index.source, limits);
    this.#projection = new Projection(index.source, index.target);
    this.#lexicon = wordTranslations(index.lexicon);
  }

  extract(firstWords: readonly number[]): RuleBatch {
    const rules = new RuleCollector();
    this.#search.forEachPattern(firstWords, () => {
      this.#findInstances();
      this.#countTranslations();
      if (this.#sourceStarts.length > 0) this.#addRules(rules);
    });
    return rules.finish();
  }

  #findInstances(): void {
    const { inCorpus, pattern } = this.#search;
    const spans = this.#targetSpans;
    spans.length = this.#sourceStarts.length = 0;
    for (let match = inCorpus.from; match < inCorpus.to; match++) {
      const start = inCorpus.start(match);
      this.#projection.pushPartners(start, start + pattern.length, this.#context.maxLength, spans);
      while (2 * this.#sourceStarts.length < spans.length) this.#sourceStarts.push(start);
    }
  }

  #countTranslations(): void {
    const { tokens } = this.#context.index.target;
    const spans = this.#targetSpans.data;
    const target = this.#sequence;
    this.#instances.clear();
    for (let instance = 0; instance < this.#sourceStarts.length; instance++) {
      target.length = 0;
      for (let at = spans[2 * instance]; at < spans[2 * instance + 1]; at++) {
        target.push(tokens[at]);
      }
      this.#instances.add(target);
    }
  }

  readonly #alignmentOf = (instance: number): IntList => {
    const { firstLink, linked } = this.#context.index.target;
    const spans = this.#targetSpans.data;
    const alignment = this.#sequence;
    alignment.length = 0;
    for (let at = spans[2 * instance]; at < spans[2 * instance + 1]; at++) {
      for (let link = firstLink[at]; link < firstLink[at + 1]; link++) {
        alignment.push(linked[link] - this.#sourceStarts.data[instance]);
      }
      alignment.push(END_OF_LINKS);
    }
    return alignment;
  };

  readonly #weigh = (id: number): TalliedTranslation & { instance: number } => {
    const { source, target } = this.#context.index;
    const instance = this.#instances.typical(id, this.#alignmentOf);
    const start = this.#sourceStarts.data[instance];
    const end = start + this.#search.pattern.length;
    const low = this.#targetSpans.data[2 * instance];
    const high = this.#targetSpans.data[2 * instance + 1];
    return {
      id,
      instance,
      sourceGivenTarget: lexicalWeight(source, target, start, end, this.#lexicon.sourceGivenTarget),
      targetGivenSource: lexicalWeight(target, source, low, high, this.#lexicon.targetGivenSource),
    };
  };

  #addRules(rules: RuleCollector): void {
    const { maxTranslations, countFeatures } = this.#context;
    const { inCorpus } = this.#search;
    const tally = this.#instances.translations;
    for (const translation of bestTranslations(tally, maxTranslations, this.#weigh)) {
      const count = tally.count(translation.id);
      rules.addTarget(tally.read(translation.id, this.#sequence));
      rules.addLinks(this.#alignmentOf(translation.instance));
      rules.scores.push(count);
      rules.scores.push(Math.log(translation.sourceGivenTarget));
      rules.scores.push(Math.log(count / tally.total));
      rules.scores.push(Math.log(translation.targetGivenSource));
      rules.scores.push(1);
      if (countFeatures) rules.addCounts(count, tally.total, inCorpus.to - inCorpus.from);
    }
    rules.endSource(this.#search.pattern);
  }
}

/**
 * Extracts the pairs whose first source word is one of a batch. In the place of p(f|e) each has its
 * count, until the target phrases have been counted too.
 */
export const phraseJob: Job<PhraseContext, readonly number[], RuleBatch> = {
  module: import.meta.url,
  name: "phraseJob",
  start(context: PhraseContext): (firstWords: readonly number[]) => RuleBatch {
    const extractor = new PhraseExtractor(context);
    return (firstWords) => extractor.extract(firstWords);
  },
};
