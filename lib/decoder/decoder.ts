import type { AlignedText } from "../align/aligned_text.ts";
import { check, checkInteger, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { type Names, pick, warnOfOptions } from "../base/options.ts";
import {
  RUN_OPTIONS,
  type RunOptions,
  warn,
  WARNING_OPTIONS,
  type WarningOptions,
} from "../base/run.ts";
import { executorFor } from "../cluster/choose.ts";
import { CLUSTER_OPTIONS, type ExecutorOptions } from "../cluster/executor.ts";
import { isPlainData, type TemplateModel } from "../feature/model.ts";
import { MAX_EDGES } from "../forest/draft.ts";
import { Forest, type ForestArrays } from "../forest/forest.ts";
import { latticeOfForest } from "../forest/lattice.ts";
import { type Weights, weightsFor } from "../forest/weights.ts";
import type { ExtractOptions } from "../grammar/extract.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { checkLanguageModel, type LanguageModel } from "../lm/language_model.ts";
import type { Job } from "../parallel/job.ts";
import { guardedDecoder } from "./exact_guard.ts";
import { DEFAULT_GOAL, type GlueOptions } from "./hiero.ts";
import { latticeFeatures, stretchesOf } from "./lattice_source.ts";
import { renewedDecoder } from "./renewal.ts";
import {
  allFeatures,
  type DecoderInput,
  type DecoderKind,
  type DecoderSettings,
  type DecoderSetup,
} from "./sentence_decoder.ts";

/** How hard a decoder searches. */
export interface SearchOptions {
  /** The most edges for a span: 100 by default. Unlikely spans get fewer. Infinity is exact. */
  readonly popLimit?: number;
  /** The most source words under a Hiero rule (10 by default) or an inversion (25). */
  readonly maxSpan?: number;
  /** A longer sentence is copied, with a warning. The default is 500 words. */
  readonly maxSentenceLength?: number;
  /** The most edges in one forest. The default is 2,000,000. */
  readonly maxEdges?: number;
}

export const SEARCH_OPTIONS: Names<SearchOptions> = {
  popLimit: true,
  maxSpan: true,
  maxSentenceLength: true,
  maxEdges: true,
};

/** A decoder's model and search. */
export interface DecoderOptions extends SearchOptions {
  /** The rules. */
  readonly grammar: Grammar;
  /** Without one, a forest is the parse forest itself, and nothing is pruned. */
  readonly languageModel?: LanguageModel;
}

/** Options of `hieroDecoder`. */
export interface HieroDecoderOptions extends DecoderOptions, GlueOptions {}

const GLUE_OPTIONS: Names<GlueOptions> = { goal: true, glue: true, passThrough: true };

/** Where rules come from, as plain data: a grammar, or else a bitext. */
export interface RuleOrigin {
  readonly grammar?: Grammar;
  readonly text?: AlignedText;
  /** The default is phrases. */
  readonly extraction?: ExtractOptions;
}

/** Rules that may be extracted only once the sentences are known. */
export interface RuleSource {
  readonly featureNames: readonly string[];
  readonly origin: RuleOrigin;
  forSentencesSync(sentences: readonly string[]): Grammar;
  forSentences(sentences: readonly string[], options: RunOptions): Promise<Grammar>;
}

export function fixedRules(grammar: Grammar): RuleSource {
  return {
    featureNames: grammar.featureNames,
    origin: { grammar },
    forSentencesSync: () => grammar,
    forSentences: () => Promise.resolve(grammar),
  };
}

export function decoderSettings(
  kind: DecoderKind,
  options: Omit<HieroDecoderOptions, "grammar">,
): DecoderSettings {
  const { languageModel, popLimit = 100, maxSpan = kind === "itg" ? 25 : 10 } = options;
  const { maxSentenceLength = 500, maxEdges = MAX_EDGES } = options;
  if (languageModel !== undefined) checkLanguageModel(languageModel);
  const limits = { popLimit, maxSpan, maxSentenceLength, maxEdges };
  for (const [name, limit] of Object.entries(limits)) {
    if (limit !== Infinity) checkInteger(limit, name, 1);
  }
  const { goal, glue, passThrough } = options;
  check(goal === undefined || (typeof goal === "string" && goal !== ""), "a label as goal", goal);
  if (glue !== undefined) checkStrings(glue, "glue");
  check(typeof (passThrough ?? true) === "boolean", "passThrough as true or false", passThrough);
  return { kind, languageModel, ...limits, ...kind === "hiero" && pick(options, GLUE_OPTIONS) };
}

export function checkGlue({ labels }: Grammar, { goal, glue }: DecoderSettings): void {
  const known = `the grammar's labels, such as ${labels.slice(0, 5).join(", ")}`;
  for (const label of glue ?? []) check(labels.includes(label), `glue for ${known}`, label);
  const isDerived = glue?.length !== 0 || labels.includes(goal ?? DEFAULT_GOAL);
  check(isDerived, `glue, or a goal among ${known}`, goal ?? DEFAULT_GOAL);
}

function inputOf(source: string | Forest): DecoderInput {
  if (source instanceof Forest) return latticeOfForest(source);
  check(typeof source === "string", "a sentence as a string, or a lattice as a Forest", source);
  return source;
}

export const decodeJob: Job<
  DecoderSetup,
  { sentence: DecoderInput; number: number },
  { arrays: ForestArrays; warning?: string }
> = {
  module: import.meta.url,
  name: "decodeJob",
  start(setup) {
    const decode = renewedDecoder(setup);
    return ({ sentence, number }) => {
      try {
        const { forest, warning } = decode(sentence);
        return { arrays: forest.arrays, warning: warning && `sentence ${number}: ${warning}` };
      } catch (error) {
        throw error instanceof InputError
          ? new InputError(`sentence ${number}: ${error.message}`)
          : error;
      }
    };
  },
};

/** Turns tokenised sentences or lattices into forests in which BLEU's 4-grams are local to edges. */
export class Decoder {
  /** Every feature that its forests may have. */
  readonly featureNames: readonly string[];
  readonly #rules: RuleSource;
  readonly #settings: DecoderSettings;

  /** @internal Use `hieroDecoder`, `itgDecoder`, `trainHiero` or `trainItg`. */
  constructor(rules: RuleSource, settings: DecoderSettings) {
    this.#rules = rules;
    this.#settings = settings;
    this.featureNames = allFeatures(rules.featureNames, settings);
  }

  /** The forest of one sentence or lattice, pruned under `weights`. */
  forest(source: string | Forest, weights: Weights, options: WarningOptions = {}): Forest {
    warnOfOptions("forest", options, WARNING_OPTIONS);
    const sentence = inputOf(source);
    this.#checkWeights(weights, [sentence], options);
    const grammar = this.#rules.forSentencesSync(this.#textOf([sentence]));
    const decode = guardedDecoder({ ...this.#settings, grammar, weights });
    const { forest, warning } = decode(sentence);
    if (warning !== undefined) warn(options, `the sentence: ${warning}`);
    return forest;
  }

  /** The forests of many sentences or lattices, decoded on workers or on a cluster. */
  async forests(
    sources: readonly (string | Forest)[],
    weights: Weights,
    options: ExecutorOptions = {},
  ): Promise<Forest[]> {
    warnOfOptions("forests", options, { ...CLUSTER_OPTIONS, cache: true });
    if (!Array.isArray(sources) || !sources.some((source) => source instanceof Forest)) {
      checkStrings(sources as string[], "sentences");
    }
    const sentences = sources.map(inputOf);
    this.#checkWeights(weights, sentences, options);
    const { templates } = this.#settings;
    const staysHere = templates !== undefined && !isPlainData(templates);
    const executor = await executorFor(
      staysHere ? { ...pick(options, RUN_OPTIONS), threads: 1 } : options,
    );
    const grammar = await this.#rules.forSentences(
      this.#textOf(sentences),
      pick(options, RUN_OPTIONS),
    );
    const decoded = await executor.map(decodeJob, {
      task: "Decoding",
      context: { ...this.#settings, grammar, weights },
      inputs: sentences.map((sentence, i) => ({ sentence, number: i + 1 })),
    });
    for (const { warning } of decoded) if (warning !== undefined) warn(options, warning);
    return decoded.map(({ arrays }) => new Forest(arrays));
  }

  /** The same model under another search, such as a lower pop limit. */
  withSearch(options: SearchOptions): Decoder {
    warnOfOptions("withSearch", options, SEARCH_OPTIONS);
    const { kind, templates } = this.#settings;
    const changed = decoderSettings(kind, { ...this.#settings, ...pick(options, SEARCH_OPTIONS) });
    return new Decoder(this.#rules, { ...changed, templates });
  }

  /** @internal */
  get parts(): { readonly rules: RuleSource; readonly settings: DecoderSettings } {
    return { rules: this.#rules, settings: this.#settings };
  }

  /** @internal */
  withTemplates(templates: TemplateModel): Decoder {
    return new Decoder(this.#rules, { ...this.#settings, templates });
  }

  #checkWeights(weights: Weights, inputs: readonly DecoderInput[], options: WarningOptions): void {
    const ofLattices = inputs.flatMap((input) =>
      typeof input === "string" ? [] : latticeFeatures(input)
    );
    weightsFor(weights, [...new Set([...this.featureNames, ...ofLattices])], options);
  }

  /** What rules are extracted for. */
  #textOf(inputs: readonly DecoderInput[]): string[] {
    if (this.#rules.origin.grammar) return [];
    return inputs.flatMap((input) => typeof input === "string" ? input : stretchesOf(input));
  }
}

function withFixedGrammar(kind: DecoderKind, options: HieroDecoderOptions): Decoder {
  const known = { ...SEARCH_OPTIONS, grammar: true, languageModel: true } as const;
  if (kind === "itg") warnOfOptions<DecoderOptions>("itgDecoder", options, known);
  else warnOfOptions("hieroDecoder", options, { ...known, ...GLUE_OPTIONS });
  const grammar = options?.grammar;
  check(grammar?.trie instanceof Int32Array, "{ grammar } from readGrammar or the like", grammar);
  const settings = decoderSettings(kind, options);
  checkGlue(grammar, settings);
  return new Decoder(fixedRules(grammar), settings);
}

/**
 * A Hiero decoder (Chiang 2007). Every word may also pass through as itself, and glue rules join
 * constituents from left to right.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { bestDerivation, parseGrammar } from "../../mod.ts";
 * const grammar = parseGrammar([
 *   "[X] ||| maison ||| house ||| 0",
 *   "[X] ||| [X,1] bleue ||| blue [X,1] ||| 0",
 * ]);
 * const weights = { PassThrough: -1 };
 * const forest = hieroDecoder({ grammar }).forest("maison bleue", weights);
 * assert.equal(bestDerivation(forest, weights).text, "blue house");
 * ```
 */
export function hieroDecoder(options: HieroDecoderOptions): Decoder {
  return withFixedGrammar("hiero", options);
}

/**
 * A phrasal ITG decoder (Pauls et al., section 5.1), which joins the grammar's phrases straight or
 * inverted. Rules with nonterminals are not used, and a word with no translation passes through.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { bestDerivation, parseGrammar } from "../../mod.ts";
 * const decoder = itgDecoder({ grammar: parseGrammar(["[X] ||| bleu ||| blue ||| 0"]) });
 * assert.equal(bestDerivation(decoder.forest("Rio bleu", {}), { Inverted: 1 }).text, "blue Rio");
 * ```
 */
export function itgDecoder(options: DecoderOptions): Decoder {
  return withFixedGrammar("itg", options);
}
