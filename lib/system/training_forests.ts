// The default recipe's forests, which go to the cache shard by shard, compressed.
import { renewedDecoder } from "../decoder/renewal.ts";
import type { DecoderSetup } from "../decoder/sentence_decoder.ts";
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { type Counted, countJob } from "../objective/count_job.ts";
import type { Job } from "../parallel/job.ts";
import { endIdleWorkers } from "../parallel/pool.ts";
import { compress, type Compressed, expand } from "./compressed.ts";
import type { FoldPlan } from "./fold_plan.ts";
import { Folds, type FoldSetup, type FoldShard, stretches, type TextPair } from "./folds.ts";
import type { CacheOptions } from "./training_text.ts";

/** Each extraction of rules scans the whole bitext, but the rules of more would fill the memory. */
const SHARDS_IN_A_GRAMMAR = 40;
/** With fewer, the memory that workers hold on to is not worth starting new ones. */
const SHARDS_OF_A_LARGE_GRAMMAR = 10;
const SENTENCES_IN_A_BLOCK = 50;
const KIND = "compressed forests";

export const forestBlockJob: Job<DecoderSetup, readonly TextPair[], Compressed> = {
  module: import.meta.url,
  name: "forestBlockJob",
  start(setup) {
    const decode = renewedDecoder(setup);
    const count = countJob.start({ order: BLEU_ORDER });
    return (pairs) =>
      compress(
        pairs.map(({ source, target }) =>
          count({ arrays: decode(source).forest.arrays, references: [target] })
        ),
      );
  },
};

type ForestSetup = Omit<FoldSetup, "foldOf"> & { readonly beam: number };

export class TrainingForests extends Folds {
  readonly plan: FoldPlan;
  /** Stands for all of the forests. */
  readonly key: string;
  /** How many sentences the shards hold. */
  readonly size: number;
  readonly #beam: number;
  readonly #cache: Cache;

  constructor(setup: ForestSetup, plan: FoldPlan, options: CacheOptions) {
    super({ ...setup, foldOf: plan.foldOf }, options);
    this.plan = plan;
    this.key = digest([setup, plan]);
    this.size = plan.shards.reduce((sum, { pairs }) => sum + pairs.length, 0);
    this.#beam = setup.beam;
    this.#cache = new Cache(options.cache, options);
  }

  /** Decodes whatever the cache lacks. */
  async fillCache(): Promise<void> {
    for (const shards of Map.groupBy(this.plan.shards, ({ fold }) => fold).values()) {
      const size = Math.ceil(shards.length / Math.ceil(shards.length / SHARDS_IN_A_GRAMMAR));
      for (const together of stretches(shards, size)) await this.#fill(together);
    }
    this.releaseModel();
  }

  /** One shard's forests with their reference n-grams. */
  async examples(shard: FoldShard): Promise<Counted[]> {
    const blocks = await this.#cached(shard, () => Array.fromAsync(this.#decodeShards([shard])));
    return blocks.flatMap((block) => expand(block) as Counted[]);
  }

  /** The shards share one extraction of rules, and each is kept as soon as it is decoded. */
  async #fill(shards: readonly FoldShard[]): Promise<void> {
    const missing: FoldShard[] = [];
    for (const shard of shards) {
      if (!await this.#cache.has(KIND, this.#keyOf(shard))) missing.push(shard);
    }
    if (missing.length === 0) return;
    let blocks: Compressed[] = [];
    for await (const block of this.#decodeShards(missing)) {
      if (blocks.push(block) * SENTENCES_IN_A_BLOCK < missing[0].pairs.length) continue;
      await this.#cached(missing.shift()!, () => blocks);
      blocks = [];
    }
  }

  #keyOf({ pairs }: FoldShard): unknown {
    return [this.key, pairs[0]];
  }

  #cached(
    shard: FoldShard,
    make: () => Promise<Compressed[]> | Compressed[],
  ): Promise<Compressed[]> {
    return this.#cache.get(KIND, this.#keyOf(shard), make);
  }

  async *#decodeShards(shards: readonly FoldShard[]): AsyncGenerator<Compressed> {
    const { fold } = shards[0];
    const calls = shards.flatMap(({ pairs }) => stretches(pairs, SENTENCES_IN_A_BLOCK));
    const context = { ...await this.decoderFor({ fold, pairs: calls.flat() }), beam: this.#beam };
    // The bitext's index is large, and the fold needs no more rules.
    const isLast = shards.at(-1) === this.plan.shards.findLast((shard) => shard.fold === fold);
    if (isLast) this.releaseModel();
    const isLarge = shards.length >= SHARDS_OF_A_LARGE_GRAMMAR;
    if (isLarge) await endIdleWorkers();
    yield* this.decode(forestBlockJob, { fold, calls, context });
    if (isLarge) await endIdleWorkers();
  }
}
