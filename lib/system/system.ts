import { check, checkInteger, checkStrings } from "../base/check.ts";
import { checkOptions, type Names, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions, warn } from "../base/run.ts";
import type { Preparation } from "../corpus/preparation.ts";
import {
  Decoder,
  decoderSettings,
  fixedRules,
  type RuleOrigin,
  type SearchOptions,
} from "../decoder/decoder.ts";
import type { GlueOptions } from "../decoder/hiero.ts";
import type { DecoderKind } from "../decoder/sentence_decoder.ts";
import type { TemplateModel } from "../feature/model.ts";
import { featuresOnEdges, heaviestFirst, type NamedFeature } from "../feature/names.ts";
import type { Weights } from "../forest/weights.ts";
import { Cache } from "../io/cache.ts";
import type { LanguageModel } from "../lm/language_model.ts";
import type { ScaledRule } from "../select/translate.ts";
import { type TextStyle, typesetter } from "../text/detokenize.ts";
import { checkPatterns } from "../text/kept.ts";
import { findCandidates, rankStrings } from "./candidates.ts";
import { USUAL_COEFFICIENTS } from "./confidence.ts";
import { type Glossary, TermFinder } from "./glossary.ts";
import type { TrainingReport } from "./report.ts";
import {
  constraintsOf,
  readSourceLine,
  type SourceForm,
  type SourceWord,
  sourceWords,
} from "./source_line.ts";
import { extractedRules } from "./train.ts";
import { type OutputForm, type Translation, translationsOf } from "./translation.ts";

/** How a system reads and writes text. */
export interface TextForms {
  /** Such as "cs", if the corpus named it. */
  readonly targetLanguage?: string;
  readonly sourcePreparation: Preparation;
  /** The default is "tokenize" with a style, and "none" without. */
  readonly targetPreparation?: Preparation;
  /** How the references are written, if they were raw text. */
  readonly style?: TextStyle;
  readonly mirrorsCase?: boolean;
  readonly hasMasks?: boolean;
  /** The user's patterns of text to keep. */
  readonly keep?: readonly Pick<RegExp, "source" | "flags">[];
}

/** All that a system is, as plain data but for a user's own templates. */
export interface SystemParts extends TextForms, RuleOrigin {
  /** The default is "itg". */
  readonly kind?: DecoderKind;
  readonly languageModel?: LanguageModel;
  readonly search: SearchOptions & GlueOptions;
  readonly weights: Weights;
  readonly decision: ScaledRule;
  readonly templates?: TemplateModel;
  /** The coefficients of the regression that gives confidences. */
  readonly confidence?: readonly number[];
  readonly heaviestFeatures: readonly NamedFeature[];
  readonly report: TrainingReport;
}

/** Options of a system's `translate`. */
export interface TranslateOptions extends RunOptions {
  /** Takes and gives words as the model has them: tokenised, and in lower case if it was raw. */
  readonly tokenized?: boolean;
  /** A longer sentence is copied, with a warning. The default is 500 words. */
  readonly maxSentenceLength?: number;
  /** Terms whose translations are forced. */
  readonly glossary?: Glossary;
  /** Patterns of text to keep unchanged, beside the built-in ones and those of training. */
  readonly keep?: readonly RegExp[];
}

/** Options of a system's `alternatives`. */
export interface AlternativesOptions extends TranslateOptions {
  /** The most translations of each line. The default is 1. */
  readonly k?: number;
}

export const TRANSLATE_OPTIONS: Names<TranslateOptions> = {
  ...RUN_OPTIONS,
  tokenized: true,
  maxSentenceLength: true,
  glossary: true,
  keep: true,
};

/** A translation, and the templates' part in it. */
export interface Explanation {
  /** As the model has its words. */
  readonly text: string;
  /** Those of its best derivation, once for each occurrence, the heaviest first. */
  readonly features: readonly NamedFeature[];
}

const modelText = (words: readonly SourceWord[]): string => words.map(({ word }) => word).join(" ");

/** A system that translates text, from `trainSystem`, `createSystem` or `readSystem`. */
export class TranslationSystem {
  /** @internal */
  readonly parts: SystemParts;
  /** Its search, for tokenised sentences. The templates' features add up to one, `Templates`. */
  readonly decoder: Decoder;
  /** The weights of the decoder's features. */
  readonly weights: Weights;
  /** Up to 50 of each template's features, the heaviest first. */
  readonly heaviestFeatures: readonly NamedFeature[];
  /** How it came about. */
  readonly report: TrainingReport;
  readonly #source: SourceForm;
  readonly #output: OutputForm;

  /** @internal */
  constructor(parts: SystemParts) {
    const { kind = "itg", grammar, text, extraction = { kind: "phrases" }, style } = parts;
    const { search, languageModel, templates, hasMasks = false, keep = [] } = parts;
    const rules = grammar
      ? fixedRules(grammar)
      : extractedRules(text!, extraction, new Cache(undefined), 1);
    this.parts = parts;
    this.decoder = new Decoder(rules, {
      ...decoderSettings(kind, { ...search, languageModel }),
      templates,
    });
    this.weights = parts.weights;
    this.heaviestFeatures = parts.heaviestFeatures;
    this.report = parts.report;
    let known: Set<string> | undefined;
    this.#source = {
      preparation: parts.sourcePreparation,
      patterns: keep.map(({ source, flags }) => new RegExp(source, flags)),
      hasMasks,
      knows: (word) => (known ??= new Set(grammar?.sourceWords ?? text!.source.words)).has(word),
    };
    this.#output = {
      preparation: parts.targetPreparation ?? (style ? "tokenize" : "none"),
      typeset: style && typesetter(style),
      mirrorsCase: parts.mirrorsCase,
      isPhones: parts.sourcePreparation === "characters" && !parts.targetPreparation && !style,
      coefficients: Float64Array.from(parts.confidence ?? USUAL_COEFFICIENTS),
    };
  }

  /** Takes lines in the form of the corpus's sources, and gives them in that of its references. */
  async translate(sentences: readonly string[], options: TranslateOptions = {}): Promise<string[]> {
    checkOptions("translate", options, TRANSLATE_OPTIONS);
    const translations = await this.#translations(sentences, options, false);
    return translations.map(([{ text }]) => text);
  }

  /** Each line's best translations, with their alignments and confidences. `translate` gives the first. */
  async alternatives(
    sentences: readonly string[],
    options: AlternativesOptions = {},
  ): Promise<Translation[][]> {
    checkOptions("alternatives", options, { ...TRANSLATE_OPTIONS, k: true });
    return await this.#translations(sentences, options, true);
  }

  /** Translates one sentence, and names the features that fire on the result. */
  explain(sentence: string): Explanation {
    check(typeof sentence === "string", "a sentence as a string", sentence);
    const { weights, templates } = this.parts;
    const forest = this.decoder.forest(modelText(sourceWords(sentence, this.#source)), weights);
    const [{ derivation: { text, edges } }] = rankStrings(forest, this.parts, 1);
    return {
      text,
      features: templates ? heaviestFirst(featuresOnEdges(forest, edges, templates)) : [],
    };
  }

  async #translations(
    texts: readonly string[],
    options: AlternativesOptions,
    hasEvidence: boolean,
  ): Promise<Translation[][]> {
    const { k = 1, keep = [], glossary = {}, tokenized } = options;
    checkStrings(texts, "sentences");
    checkInteger(k, "k", 1);
    checkPatterns(keep);
    const asModel = tokenized && { preparation: "none" as const };
    const source = { ...this.#source, ...asModel, patterns: [...keep, ...this.#source.patterns] };
    const output = { ...this.#output, ...asModel, k };
    const terms = new TermFinder(glossary, source, output.preparation);
    const lines = texts.map((text) => {
      const { sentences, end } = readSourceLine(text, source);
      return { end, sentences: sentences.map((one) => ({ ...one, words: terms.mark(one.words) })) };
    });
    const decoder = this.decoder.withSearch(pick(options, { maxSentenceLength: true }));
    const found = await findCandidates(
      { ...this.parts, decoder },
      lines.flatMap(({ sentences }) => sentences)
        .map(({ words }) => ({ text: modelText(words), constraints: constraintsOf(words) })),
      { ...pick(options, RUN_OPTIONS), k, hasEvidence },
    );
    let taken = 0;
    return lines.map((line, i) => {
      const own = found.slice(taken, taken += line.sentences.length);
      for (const { warning } of own) if (warning) warn(options, `sentence ${i + 1}: ${warning}`);
      return translationsOf(line, own, output);
    });
  }
}
