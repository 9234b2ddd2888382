// What the two recipes share: the aligned text, the language model, the search and MERT.
import type { AlignedText } from "../align/aligned_text.ts";
import { titled } from "../base/run.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { Decoder, decoderSettings, fixedRules, type SearchOptions } from "../decoder/decoder.ts";
import type { ExtractOptions } from "../grammar/extract.ts";
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import type { TestSet } from "../text/test_set.ts";
import { tune, type Tuned, TUNING_VERSION } from "../tune/tune.ts";
import { type MaskedCorpus, withMaskLinks } from "./masked_corpus.ts";
import { ITG_START } from "./starting_weights.ts";
import { cachedLanguageModel, encodeMonolingual, extractedRules } from "./train.ts";
import { alignedText, type CacheOptions, joinTexts } from "./training_text.ts";

export const SEARCH: SearchOptions = { popLimit: 40, maxSpan: 15 };

/** MERT leaves the counts' weights at 0, and the templates' recipe learns them. */
export const EXTRACTION: ExtractOptions = { kind: "phrases", countFeatures: true };

export type MertResult = Pick<Tuned, "weights" | "bleu">;

export class Baseline {
  #decoder: Promise<Decoder> | undefined;

  private constructor(
    readonly text: AlignedText,
    readonly monolingual: EncodedText | undefined,
    readonly dev: TestSet,
    readonly order: number,
    readonly options: CacheOptions,
  ) {}

  static async of(
    corpus: TrainingCorpus & Partial<MaskedCorpus>,
    order: number,
    options: CacheOptions,
  ): Promise<Baseline> {
    const aligned = await alignedText(corpus.train!, options);
    const text = corpus.maskLinks?.size ? withMaskLinks(aligned, corpus.maskLinks) : aligned;
    const monolingual = await encodeMonolingual(corpus.monolingual, options, corpus.mask);
    return new Baseline(text, monolingual, corpus.dev, order, options);
  }

  /** A decoder with the rules for dev alone. */
  decoder(): Promise<Decoder> {
    return this.#decoder ??= this.#makeDecoder();
  }

  /** Frees the decoder's memory while the folds have models of their own. The cache has it. */
  releaseDecoder(): void {
    this.#decoder = undefined;
  }

  /** MERT over the nine dense features, on dev or a part of it. */
  mert(sentences: TestSet, seed: number): Promise<MertResult> {
    const { text, monolingual, dev, order, options } = this;
    const key = digest([TUNING_VERSION, text, monolingual, sentences, order, SEARCH, ITG_START]);
    return new Cache(options.cache, options).get("baseline weights", [key, seed], async () => {
      const { weights, bleu } = await tune(await this.decoder(), sentences, {
        ...titled(options, `MERT${sentences === dev ? "" : " on half of dev"}, seed ${seed}`),
        cache: options.cache,
        method: "mert",
        weights: ITG_START,
        features: Object.keys(ITG_START),
        seed,
      });
      return { weights, bleu };
    });
  }

  async #makeDecoder(): Promise<Decoder> {
    const { text, monolingual, dev, order, options } = this;
    const languageModel = await cachedLanguageModel(
      joinTexts(text.target, monolingual),
      order,
      options,
    );
    const rules = extractedRules(text, EXTRACTION, new Cache(options.cache, options));
    return new Decoder(
      fixedRules(await rules.forSentences(dev.sources, options)),
      decoderSettings("itg", { ...SEARCH, languageModel }),
    );
  }
}
