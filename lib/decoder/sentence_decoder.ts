import { InputError, quote } from "../base/errors.ts";
import type { TemplateModel } from "../feature/model.ts";
import type { Forest } from "../forest/forest.ts";
import type { Lattice } from "../forest/lattice.ts";
import type { Weights } from "../forest/weights.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { type LanguageModel, LmScorer } from "../lm/language_model.ts";
import { splitWords } from "../text/words.ts";
import { Budget } from "./budget.ts";
import { SCORE_FIELDS } from "./candidates.ts";
import { Chart, NONE, type Parser } from "./chart.ts";
import { constrain, type SentenceConstraints } from "./constraints.ts";
import { CubePruning } from "./cube_pruning.ts";
import { type ForestLimits, Harvest } from "./harvest.ts";
import { GLUE, type GlueOptions, HieroParser } from "./hiero.ts";
import { INVERTED, ItgParser, STRAIGHT } from "./itg.ts";
import { bestPath, latticeFeatures, latticeSource, scoreOf } from "./lattice_source.ts";
import {
  LANGUAGE_MODEL,
  PASS_THROUGH,
  RuleCache,
  UNKNOWN_WORDS,
  WORD_PENALTY,
} from "./rule_cache.ts";
import { sentenceSource, type Source } from "./source.ts";
import { TEMPLATES, TemplateScorer } from "./template_scorer.ts";
import { WordScorer } from "./word_scorer.ts";

const PARSERS = {
  hiero: { Class: HieroParser, features: [GLUE] },
  itg: { Class: ItgParser, features: [STRAIGHT, INVERTED] },
};

export type DecoderKind = keyof typeof PARSERS;

/** All that decoding needs but the rules and the weights, as plain data. */
export interface DecoderSettings extends GlueOptions {
  readonly kind: DecoderKind;
  readonly languageModel: LanguageModel | undefined;
  /** Sparse features and their weights. Their n-grams need a language model's boundary words. */
  readonly templates?: TemplateModel;
  readonly popLimit: number;
  readonly maxEdges: number;
  readonly maxSpan: number;
  readonly maxSentenceLength: number;
}

export interface DecoderSetup extends DecoderSettings, ForestLimits {
  readonly grammar: Grammar;
  readonly weights: Weights;
}

/** A tokenised sentence, or a lattice of them. */
export type DecoderInput = string | Lattice;

/** A finished search. Ask it for its forest or its text before the decoder's next. */
export interface Decoded {
  readonly forest: Forest;
  /** The best translation, for which no forest is built. */
  readonly text: string;
  /** Why the input was not translated as it is, if it was not. */
  readonly warning?: string;
}

export type DecodeOne = SentenceDecoder["decode"];

class Finished implements Decoded {
  warning?: string;
  readonly #harvest: Harvest;
  readonly #root: number;
  readonly #limits: ForestLimits;

  constructor(harvest: Harvest, root: number, limits: ForestLimits) {
    this.#harvest = harvest;
    this.#root = root;
    this.#limits = limits;
  }

  get forest(): Forest {
    return this.#harvest.forest(this.#root, this.#limits);
  }

  get text(): string {
    return this.#harvest.bestText(this.#root);
  }
}

/** The rules' features, then the decoder's own. */
export function allFeatures(ruleFeatures: readonly string[], settings: DecoderSettings): string[] {
  const { kind, languageModel, templates } = settings;
  if (languageModel && ruleFeatures.includes(LANGUAGE_MODEL)) {
    throw new InputError(
      `expected no rule feature named ${LANGUAGE_MODEL} beside a language model`,
    );
  }
  const own = [WORD_PENALTY, ...PARSERS[kind].features, PASS_THROUGH];
  const all = languageModel ? [LANGUAGE_MODEL, ...own, UNKNOWN_WORDS] : own;
  return [...new Set([...ruleFeatures, ...all, ...templates ? [TEMPLATES] : []])];
}

/** Decodes on one thread, under fixed weights. */
export class SentenceDecoder {
  readonly #setup: DecoderSetup;
  readonly #featureNames: ReadonlySet<string>;
  readonly #cache: RuleCache;
  readonly #parser: Parser;
  readonly #chart: Chart;
  readonly #search: CubePruning;
  readonly #harvest: Harvest;

  constructor(setup: DecoderSetup) {
    const { grammar, languageModel, weights, maxEdges } = setup;
    const lm = languageModel && new LmScorer(languageModel);
    const featureNames = allFeatures(grammar.featureNames, setup);
    const cache = this.#cache = new RuleCache(grammar, { lm, featureNames, weights });
    const templates = lm && setup.templates && new TemplateScorer(setup.templates, cache, weights);
    this.#setup = setup;
    this.#featureNames = new Set(featureNames);
    this.#parser = new PARSERS[setup.kind].Class(grammar, cache, setup);
    this.#chart = new Chart(this.#parser.labels);
    // Without a language model nothing splits a cell, and so there is nothing to prune.
    const popLimit = lm ? setup.popLimit : Infinity;
    const budget = new Budget(cache, { popLimit, favoursPrefixes: setup.kind === "itg" });
    this.#search = new CubePruning(this.#chart, cache, { budget, maxEdges }, {
      lm: lm && new WordScorer(lm, cache.lmWords),
      lmOrder: languageModel?.order ?? 0,
      templates,
    });
    this.#harvest = new Harvest(this.#chart, cache, this.#search, [
      ...lm ? [{ name: LANGUAGE_MODEL, score: SCORE_FIELDS.LM_SCORE }] : [],
      ...templates ? [{ name: TEMPLATES, score: SCORE_FIELDS.TEMPLATE_SCORE }] : [],
    ]);
  }

  decode(input: DecoderInput, constraints?: SentenceConstraints): Decoded {
    if (typeof input !== "string") return this.#ofLattice(input);
    return this.#ofWords(splitWords(input), constraints);
  }

  #ofWords(words: readonly string[], constraints?: SentenceConstraints): Finished {
    const { maxSentenceLength } = this.#setup;
    if (words.length === 0) return this.#copy(words);
    if (words.length > maxSentenceLength) {
      const warning = `its ${words.length} words are over the limit of ` +
        `${maxSentenceLength}, so it is copied; raise --max-length (maxSentenceLength)`;
      return this.#copy(words, warning);
    }
    return this.#translate(sentenceSource(words), constraints) ??
      this.#copy(words, this.#whyNoParse());
  }

  #ofLattice(lattice: Lattice): Finished {
    const { maxSentenceLength, weights, templates } = this.#setup;
    if (templates !== undefined) {
      throw new InputError("expected a sentence, which feature templates need, found a lattice");
    }
    const shared = latticeFeatures(lattice).find((name) => this.#featureNames.has(name));
    if (shared !== undefined) {
      throw new InputError(`expected a lattice's features to be its own, found ${quote(shared)}`);
    }
    if (lattice.end <= maxSentenceLength) {
      return this.#translate(latticeSource(lattice, weights)) ??
        this.#copy(bestPath(lattice, weights), this.#whyNoParse());
    }
    const finished = this.#ofWords(bestPath(lattice, weights));
    finished.warning ??= `its ${lattice.end} states are over the limit of ${maxSentenceLength}, ` +
      "so only its best path is translated; raise --max-length (maxSentenceLength)";
    return finished;
  }

  #whyNoParse(): string {
    return `the grammar derives no [${this.#parser.labels.at(-1)}] for it, so it is copied`;
  }

  #translate(source: Source, constraints?: SentenceConstraints): Finished | undefined {
    const chart = this.#chart;
    chart.clear(source);
    let root = this.#parser.parse(chart);
    if (constraints && !constrain(chart, this.#cache, constraints)[root]) return undefined;
    const { silence } = source;
    if (silence !== undefined) {
      const score = scoreOf(silence, this.#setup.weights);
      const path = chart.paths.push({ before: 0, features: silence, score }) - 1;
      // The root's stage is the last, and this reopens it.
      if (root === NONE) root = this.#addRoot();
      else chart.firstBundle.length--;
      chart.endBundle(root, this.#cache.add([]), path);
      chart.endStage();
    }
    return root === NONE ? undefined : this.#finish(root);
  }

  #copy(words: readonly string[], warning?: string): Finished {
    const chart = this.#chart;
    chart.clear(sentenceSource(words));
    const root = this.#addRoot();
    chart.endBundle(root, this.#cache.add(words, words.length > 0 ? PASS_THROUGH : undefined), 0);
    chart.endStage();
    return Object.assign(this.#finish(root), { warning });
  }

  #addRoot(): number {
    const chart = this.#chart;
    return chart.addCell(chart.labels.length - 1, 0, chart.source.length, 0);
  }

  #finish(root: number): Finished {
    return new Finished(this.#harvest, this.#search.search(root), this.#setup);
  }
}
