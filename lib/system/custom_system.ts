// A system from a decoder and weights of the user's own.
import { check, checkChoice } from "../base/check.ts";
import { checkOptions, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { Decoder } from "../decoder/decoder.ts";
import { type Weights, weightsFor } from "../forest/weights.ts";
import { requestFor } from "../select/rules.ts";
import { checkPatterns } from "../text/kept.ts";
import { bestCandidates, CONSENSUS } from "./candidates.ts";
import { fitConfidence } from "./confidence.ts";
import { TranslationSystem } from "./system.ts";
import { textFormsOf } from "./text_forms.ts";
import { checkTrainingCorpus } from "./training_text.ts";

/** Options of `createSystem`. */
export interface CustomSystemOptions extends RunOptions {
  /** The weights of the decoder's features. */
  readonly weights: Weights;
  /**
   * The corpus that the decoder was trained on. With it, the system takes and gives text in the
   * corpus's form, and its confidences are fitted to dev. Without it, text is tokenised.
   */
  readonly corpus?: TrainingCorpus;
  /** The default is "viterbi". "consensus" chooses among the 100 best translations. */
  readonly rule?: "viterbi" | "consensus";
  /** What consensus multiplies the weights by, such as `chooseScale` gives. The default is 1. */
  readonly scale?: number;
  /** Patterns of text to keep unchanged, beside the built-in ones. */
  readonly keep?: readonly RegExp[];
}

/**
 * Makes a system of any decoder, Hiero or ITG, so that it can be saved, and can take raw text.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { hieroDecoder, parseGrammar } from "../../mod.ts";
 * const decoder = hieroDecoder({ grammar: parseGrammar(["[X] ||| chat ||| cat ||| 0"]) });
 * const system = await createSystem(decoder, { weights: { PassThrough: -1 } });
 * assert.deepEqual(await system.translate(["chat %s"]), ["cat %s"]);
 * ```
 */
export async function createSystem(
  decoder: Decoder,
  options: CustomSystemOptions,
): Promise<TranslationSystem> {
  needDeno("createSystem");
  const own = { weights: true, corpus: true, rule: true, scale: true, keep: true } as const;
  checkOptions("createSystem", options, { ...RUN_OPTIONS, ...own });
  check(decoder instanceof Decoder, "a decoder, such as trainHiero gives", decoder);
  check(options?.weights instanceof Object, "options with weights", options);
  const { weights, corpus, rule = "viterbi", scale = 1, keep = [] } = options;
  checkChoice(rule, "rule", ["viterbi", "consensus"]);
  requestFor({}, rule, [scale]);
  checkPatterns(keep);
  weightsFor(weights, decoder.featureNames, options);
  if (corpus !== undefined) checkTrainingCorpus(corpus);
  const decision = rule === "consensus" ? { ...CONSENSUS, scale } : { rule };
  const onDev = corpus && await bestCandidates({ decoder, weights, decision }, corpus.dev.sources, {
    ...pick(options, RUN_OPTIONS),
    hasEvidence: true,
  });
  const { rules, settings: { kind, languageModel, templates, ...search } } = decoder.parts;
  return new TranslationSystem({
    ...textFormsOf(corpus, { keep, hasMasks: false }),
    ...rules.origin,
    ...{ kind, languageModel, templates, search, weights: { ...weights }, decision },
    confidence: onDev && await fitConfidence(onDev, corpus.dev.references),
    heaviestFeatures: [],
    report: { recipe: "custom", seed: NaN, mertDevBleu: NaN },
  });
}
