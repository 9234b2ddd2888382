import { check, checkChoice, checkInteger, checkStrings } from "../base/check.ts";
import { checkOptions, type Names, pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { encodeText } from "../text/encoded_text.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { BitextIndex } from "./bitext_index.ts";
import type { Grammar } from "./grammar.ts";
import { HIERO_FEATURES, type HieroContext, hieroJob } from "./hiero.ts";
import { type IndexedText, indexText, UNKNOWN } from "./indexed_text.ts";
import { LONGEST_PHRASE } from "./linked_text.ts";
import { firstWordBatches } from "./pattern_search.ts";
import { PHRASE_FEATURES, phraseJob } from "./phrases.ts";
import { COUNT_FEATURES, joinBatches, type RuleBatch } from "./rule_batch.ts";
import { divideByTargetCounts, listTargetPhrases, targetCountJob } from "./target_counts.ts";

/** Which rules to extract from a bitext. */
export interface RuleExtractionOptions {
  /** The most words a side in a phrase (7), or in the phrase that a Hiero rule is cut from (10). */
  readonly maxLength?: number;
  /** How many rules a source side keeps, or Infinity. The default is 20, or 30 for Hiero. */
  readonly maxTranslations?: number;
  /** Hiero only: how many matches of a source side are sampled, or Infinity. The default is 300. */
  readonly maxSamples?: number;
  /** Adds SampleCountF, CountEF, IsSingletonF and IsSingletonFE. */
  readonly countFeatures?: boolean;
}

export const RULE_OPTIONS: Names<RuleExtractionOptions> = {
  maxLength: true,
  maxTranslations: true,
  maxSamples: true,
  countFeatures: true,
};

/** Options of `extractGrammar`. */
export interface ExtractOptions extends RuleExtractionOptions {
  /** Phrase pairs with Moses's five features, or Hiero rules with three. */
  readonly kind: "phrases" | "hiero";
}

export const EXTRACT_OPTIONS: Names<ExtractOptions> = { ...RULE_OPTIONS, kind: true };

const DEFAULTS = {
  phrases: { maxLength: 7, maxTranslations: 20, maxSamples: Infinity },
  hiero: { maxLength: 10, maxTranslations: 30, maxSamples: 300 },
} as const;

/** The names of the features that extracted rules have. */
export function featuresOf({ kind, countFeatures = false }: ExtractOptions): readonly string[] {
  return [
    ...kind === "hiero" ? HIERO_FEATURES : PHRASE_FEATURES,
    ...countFeatures ? COUNT_FEATURES : [],
  ];
}

function encodeQuery({ source }: BitextIndex, sentences: readonly string[]): IndexedText {
  const { words, firstToken, tokens } = encodeText(sentences);
  const asked = new Vocabulary(words);
  const idInBitext = new Int32Array(words.length).fill(UNKNOWN);
  source.words.forEach((word, id) => {
    const place = asked.find(word);
    if (place >= 0) idInBitext[place] = id;
  });
  const query = { firstToken, tokens: tokens.map((word) => idInBitext[word]) };
  return indexText(query, source.words.length);
}

function contextOf(
  index: BitextIndex,
  sentences: readonly string[],
  options: ExtractOptions,
): HieroContext {
  check(index?.tightLengths instanceof Int32Array, "an index from indexBitext", index);
  checkStrings(sentences, "sentences");
  checkChoice(options?.kind, "kind", Object.keys(DEFAULTS));
  const defaults = DEFAULTS[options.kind];
  const {
    maxLength = defaults.maxLength,
    maxTranslations = defaults.maxTranslations,
    maxSamples = defaults.maxSamples,
    countFeatures = false,
  } = options;
  checkInteger(maxLength, "maxLength", 1);
  check(maxLength <= LONGEST_PHRASE, `maxLength to be at most ${LONGEST_PHRASE}`, maxLength);
  if (maxTranslations !== Infinity) checkInteger(maxTranslations, "maxTranslations", 1);
  if (maxSamples !== Infinity) checkInteger(maxSamples, "maxSamples", 1);
  check(typeof countFeatures === "boolean", "countFeatures to be true or false", countFeatures);
  if (options.kind === "phrases") {
    check(maxSamples === Infinity, "no maxSamples for phrases, which are all counted", maxSamples);
  }
  const query = encodeQuery(index, sentences);
  return { index, query, maxLength, maxTranslations, maxSamples, countFeatures };
}

/** One pass over the bitext, in search of a query. */
interface Pass {
  readonly task: string;
  readonly job: Job<HieroContext, readonly number[], unknown>;
  readonly context: HieroContext;
  readonly inputs: readonly number[][];
}

function pass(task: string, job: Pass["job"], context: HieroContext): Pass {
  return { task, job, context, inputs: firstWordBatches(context.query) };
}

/** Yields each pass and is handed its outputs, so that it runs with workers or without. */
function* extraction(
  index: BitextIndex,
  sentences: readonly string[],
  options: ExtractOptions,
): Generator<Pass, Grammar, unknown[]> {
  const context = contextOf(index, sentences, options);
  if (options.kind === "hiero") {
    const batches = (yield pass("Extracting rules", hieroJob, context)) as RuleBatch[];
    return joinBatches(batches, index, featuresOf(options));
  }
  const batches = (yield pass("Extracting phrases", phraseJob, context)) as RuleBatch[];
  const targets = listTargetPhrases(batches, index.target.words.length);
  const counts = yield pass("Scoring phrases", targetCountJob, {
    ...context,
    query: targets.query,
  });
  divideByTargetCounts(batches, targets, counts as Int32Array[]);
  return joinBatches(batches, index, featuresOf(options));
}

/**
 * Extracts, on workers, the rules that apply to some tokenised sentences. The rules of a source
 * side depend on the bitext alone. For every rule of the bitext, pass its own source sentences.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { indexBitext } from "../../mod.ts";
 * const index = indexBitext({ source: ["un chat"], target: ["a cat"], alignments: ["0-0 1-1"] });
 * const grammar = await extractGrammar(index, ["chat"], { kind: "phrases" });
 * assert.equal(grammar.featureNames.length, 5);
 * ```
 */
export async function extractGrammar(
  index: BitextIndex,
  sentences: readonly string[],
  options: ExtractOptions & RunOptions,
): Promise<Grammar> {
  checkOptions("extractGrammar", options, { ...EXTRACT_OPTIONS, ...RUN_OPTIONS });
  const passes = extraction(index, sentences, options);
  let step = passes.next();
  while (!step.done) {
    step = passes.next(
      await runJob(step.value.job, { ...pick(options, RUN_OPTIONS), ...step.value }),
    );
  }
  return step.value;
}

/**
 * {@link extractGrammar} on the calling thread, for a sentence or a few.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { indexBitext } from "../../mod.ts";
 * const index = indexBitext({ source: ["un chat"], target: ["a cat"], alignments: ["0-0 1-1"] });
 * const grammar = extractGrammarSync(index, ["chat"], { kind: "phrases" });
 * assert.equal(grammar.featureNames.length, 5);
 * ```
 */
export function extractGrammarSync(
  index: BitextIndex,
  sentences: readonly string[],
  options: ExtractOptions,
): Grammar {
  checkOptions("extractGrammarSync", options, EXTRACT_OPTIONS);
  const passes = extraction(index, sentences, options);
  let step = passes.next();
  while (!step.done) {
    const { job, context, inputs } = step.value;
    step = passes.next(inputs.map(job.start(context)));
  }
  return step.value;
}
