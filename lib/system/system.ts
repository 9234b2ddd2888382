import type { AlignedText } from "../align/aligned_text.ts";
import { check, checkStrings } from "../base/check.ts";
import { checkOptions, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { type Preparation, prepare } from "../corpus/preparation.ts";
import { Decoder, decoderSettings, type SearchOptions } from "../decoder/decoder.ts";
import type { TemplateModel } from "../feature/model.ts";
import { featuresOnEdges, heaviestFirst, type NamedFeature } from "../feature/names.ts";
import { derivations } from "../forest/k_best.ts";
import type { Weights } from "../forest/weights.ts";
import { Cache } from "../io/cache.ts";
import type { LanguageModel } from "../lm/language_model.ts";
import type { DifferenceInterval } from "../metric/interval.ts";
import { type ScaledRule, translate, translateForest } from "../select/translate.ts";
import { detokenizer, type TextStyle } from "../text/detokenize.ts";
import type { Translator } from "./length.ts";
import { extractedRules } from "./train.ts";

/** How a system is trained: MERT on dense features, or MERT and then templates on the bitext. */
export type Recipe = "mert" | "templates";

/** Both recipes on training pairs that were kept from them, and from the rules that decode them. */
export interface HeldOutResult {
  /** How many pairs there are. */
  readonly sentences: number;
  /** The BLEU of MERT's weights. */
  readonly mertBleu: number;
  /** The system's gain in BLEU over that, with its 95% interval over the sentences. */
  readonly gain: DifferenceInterval;
}

/** How a system came about. */
export interface TrainingReport {
  /** The recipe that made it. */
  readonly recipe: Recipe;
  /** The seed that it was given. */
  readonly seed: number;
  /** MERT's BLEU on dev, which it was fitted to. */
  readonly mertDevBleu: number;
  /** How many training pairs the templates' weights were learnt from. */
  readonly learntFrom?: number;
  /** Its gain over MERT, unless it is MERT. */
  readonly heldOut?: HeldOutResult;
}

/** All that a system is, as plain data but for a user's own templates. */
export interface SystemParts {
  readonly sourcePreparation: Preparation;
  /** How the references are written, if they were raw text. */
  readonly style?: TextStyle;
  /** Rules are extracted from it for the sentences at hand. */
  readonly text: AlignedText;
  readonly languageModel: LanguageModel;
  readonly search: SearchOptions;
  readonly weights: Weights;
  readonly decision: ScaledRule;
  readonly templates?: TemplateModel;
  readonly heaviestFeatures: readonly NamedFeature[];
  readonly report: TrainingReport;
}

/** Options of a system's `translate`. */
export interface TranslateOptions extends RunOptions {
  /** Takes and gives words as the model has them: tokenised, and in lower case if it was raw. */
  readonly tokenized?: boolean;
  /** A longer sentence is copied, with a warning. The default is 500 words. */
  readonly maxSentenceLength?: number;
}

/** A translation, and the templates' part in it. */
export interface Explanation {
  /** As the model has its words. */
  readonly text: string;
  /** Those of its best derivation, once for each occurrence, the heaviest first. */
  readonly features: readonly NamedFeature[];
}

/** Bounds the rules and the forests that are in memory at once. */
export const SENTENCES_AT_ONCE = 5000;

export async function translateAll(
  { decoder, weights, decision }: Translator,
  sentences: readonly string[],
  options: RunOptions,
): Promise<string[]> {
  const translations: string[] = [];
  for (let first = 0; first < sentences.length; first += SENTENCES_AT_ONCE) {
    const some = sentences.slice(first, first + SENTENCES_AT_ONCE);
    const forests = await decoder.forests(some, weights, options);
    translations.push(...await translate(forests, { ...options, ...decision, weights }));
  }
  return translations;
}

/** A trained system, from `trainSystem` or `readSystem`. */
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
  readonly #restore: (tokenized: string, source: string) => string;

  /** @internal */
  constructor(parts: SystemParts) {
    const { text, search, languageModel, templates, style } = parts;
    const rules = extractedRules(text, { kind: "phrases" }, new Cache(undefined), 1);
    this.parts = parts;
    this.decoder = new Decoder(rules, {
      ...decoderSettings("itg", { ...search, languageModel }),
      templates,
    });
    this.weights = parts.weights;
    this.heaviestFeatures = parts.heaviestFeatures;
    this.report = parts.report;
    this.#restore = style ? detokenizer(style) : (tokenized) => tokenized;
  }

  /** Takes sentences in the form of the corpus's sources, and gives them in that of its references. */
  async translate(sentences: readonly string[], options: TranslateOptions = {}): Promise<string[]> {
    checkOptions("translate", options, {
      ...RUN_OPTIONS,
      tokenized: true,
      maxSentenceLength: true,
    });
    checkStrings(sentences, "sentences");
    const translator = {
      decoder: this.decoder.withSearch(pick(options, { maxSentenceLength: true })),
      weights: this.weights,
      decision: this.parts.decision,
    };
    const running = pick(options, RUN_OPTIONS);
    if (options.tokenized) return await translateAll(translator, sentences, running);
    const prepared = sentences.map((sentence) => prepare(sentence, this.parts.sourcePreparation));
    const translations = await translateAll(translator, prepared, running);
    return translations.map((text, i) => this.#restore(text, sentences[i]));
  }

  /** Translates one sentence, and names the features that fire on the result. */
  explain(sentence: string): Explanation {
    check(typeof sentence === "string", "a sentence as a string", sentence);
    const { weights, decision, templates, sourcePreparation } = this.parts;
    const forest = this.decoder.forest(prepare(sentence, sourcePreparation), weights);
    const text = translateForest(forest, { ...decision, weights });
    const { edges } = derivations(forest, weights, { distinct: true }).find((one) =>
      one.text === text
    )!;
    return {
      text,
      features: templates ? heaviestFirst(featuresOnEdges(forest, edges, templates)) : [],
    };
  }
}
