// Forests of the training text. A model that has seen a sentence finds its reference at once, and
// so teaches nothing, so each fold is decoded by a model that is trained on the others.
import type { AlignedText } from "../align/aligned_text.ts";
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions, titled } from "../base/run.ts";
import { breathe } from "../base/stop.ts";
import { decoderSettings, type RuleSource, type SearchOptions } from "../decoder/decoder.ts";
import type { DecoderKind, DecoderSettings, DecoderSetup } from "../decoder/sentence_decoder.ts";
import type { Weights } from "../forest/weights.ts";
import type { RuleExtractionOptions } from "../grammar/extract.ts";
import { Cache } from "../io/cache.ts";
import { estimateLanguageModel } from "../lm/estimate.ts";
import type { Job } from "../parallel/job.ts";
import { streamJob } from "../parallel/stream.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import { extractedRules, RULES_OF } from "./train.ts";
import { joinTexts, sentenceText, somePairs } from "./training_text.ts";

/** All that the folds' forests depend on. */
export interface FoldSetup {
  readonly kind: DecoderKind;
  readonly extraction?: RuleExtractionOptions;
  readonly text: AlignedText;
  /** The fold of each pair. */
  readonly foldOf: Uint8Array;
  readonly monolingual: EncodedText | undefined;
  readonly order: number;
  readonly search: SearchOptions;
  readonly weights: Weights;
}

/** Pairs of one fold, by their numbers. */
export interface FoldShard {
  readonly fold: number;
  readonly pairs: readonly number[];
}

export interface TextPair {
  readonly source: string;
  readonly target: string;
}

export function stretches<T>(items: readonly T[], size: number): T[][] {
  return [...Map.groupBy(items, (_, i) => Math.floor(i / size)).values()];
}

export function evenSample<T>(items: readonly T[], most: number): T[] {
  const length = Math.min(items.length, most);
  return Array.from({ length }, (_, i) => items[Math.floor(i * (items.length / length))]);
}

interface FoldModel {
  readonly fold: number;
  readonly rules: RuleSource;
  readonly settings: DecoderSettings;
}

/** Holds one fold's model at a time, so ask for the shards fold by fold. */
export class Folds {
  readonly setup: FoldSetup;
  readonly #options: RunOptions;
  #model: FoldModel | undefined;

  constructor(setup: FoldSetup, options: RunOptions) {
    this.setup = setup;
    // The whole text has had its warnings.
    this.#options = { ...pick(options, RUN_OPTIONS), onWarning: () => {} };
  }

  sentences(side: "source" | "target", pairs: readonly number[]): string[] {
    return pairs.map((pair) => sentenceText(this.setup.text[side], pair));
  }

  /** A decoder for some of a fold's pairs, with the rules and language model of the other folds. */
  async decoderFor({ fold, pairs }: FoldShard): Promise<DecoderSetup> {
    const { rules, settings } = await this.#modelWithout(fold);
    const grammar = await rules.forSentences(this.sentences("source", pairs), this.#running(fold));
    return { ...settings, grammar, weights: this.setup.weights };
  }

  /** Runs a job on workers, and yields each call's output in turn. A call is some pairs' numbers. */
  async *decode<Context, Output>(
    job: Job<Context, readonly TextPair[], Output>,
    { fold, calls, context }: {
      fold: number;
      calls: readonly (readonly number[])[];
      context: Context;
    },
  ): AsyncGenerator<Awaited<Output>> {
    const { text } = this.setup;
    const running = this.#running(fold);
    const pairAt = (pair: number): TextPair => ({
      source: sentenceText(text.source, pair),
      target: sentenceText(text.target, pair),
    });
    const inputs = calls.values().map((pairs) => pairs.map(pairAt));
    let done = 0;
    for await (const output of streamJob(job, { context, inputs, threads: running.threads })) {
      running.onProgress?.({ task: "Decoding", done: ++done, total: calls.length });
      await breathe(running);
      yield output;
    }
  }

  releaseModel(): void {
    this.#model = undefined;
  }

  async #modelWithout(fold: number): Promise<FoldModel> {
    if (this.#model?.fold === fold) return this.#model;
    this.releaseModel();
    const { kind, text, foldOf, monolingual, order, search, extraction } = this.setup;
    const others = somePairs(text, [...foldOf.keys()].filter((pair) => foldOf[pair] !== fold));
    const languageModel = await estimateLanguageModel(joinTexts(others.target, monolingual), {
      ...this.#running(fold),
      order,
    });
    return this.#model = {
      fold,
      rules: extractedRules(
        others,
        { ...extraction, kind: RULES_OF[kind] },
        new Cache(undefined),
        1,
      ),
      settings: decoderSettings(kind, { ...search, languageModel }),
    };
  }

  #running(fold: number): RunOptions {
    const count = 1 + this.setup.foldOf.reduce((a, b) => Math.max(a, b));
    return titled(this.#options, `Fold ${fold + 1} of ${count}`);
  }
}
