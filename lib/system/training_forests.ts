// The default recipe's forests, which go to the cache shard by shard, compressed.
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { type Counted, countJob } from "../objective/count_job.ts";
import type { Job } from "../parallel/job.ts";
import { compress, type Compressed, expand } from "./compressed.ts";
import type { FoldPlan } from "./fold_plan.ts";
import {
  type FoldDecoding,
  Folds,
  type FoldSetup,
  prunedDecoder,
  stretches,
  type TextPair,
} from "./folds.ts";
import type { CacheOptions } from "./training_text.ts";

/** Each extraction of rules scans the whole bitext, and the rules of more would fill the memory. */
const SHARDS_IN_A_GRAMMAR = 11;
const SENTENCES_IN_A_BLOCK = 50;

export const forestBlockJob: Job<FoldDecoding, readonly TextPair[], Compressed> = {
  module: import.meta.url,
  name: "forestBlockJob",
  start(setup) {
    const decode = prunedDecoder(setup);
    const count = countJob.start({ order: BLEU_ORDER });
    return (pairs) =>
      compress(
        pairs.map(({ source, target }) =>
          count({ arrays: decode(source).arrays, references: [target] })
        ),
      );
  },
};

export class TrainingForests extends Folds {
  readonly plan: FoldPlan;
  /** Stands for all of the forests. */
  readonly key: string;
  /** How many sentences the shards hold. */
  readonly size: number;
  readonly #options: CacheOptions;
  /** Shards that were decoded with an earlier one, until they are asked for. */
  readonly #early = new Map<number, Compressed[]>();

  constructor(setup: Omit<FoldSetup, "foldOf">, plan: FoldPlan, options: CacheOptions) {
    super({ ...setup, foldOf: plan.foldOf }, options);
    this.plan = plan;
    this.key = digest([setup, plan]);
    this.size = plan.shards.reduce((sum, { pairs }) => sum + pairs.length, 0);
    this.#options = options;
  }

  /** Decodes whatever the cache lacks. */
  async fillCache(): Promise<void> {
    let done = 0;
    for (const [number, { pairs }] of this.plan.shards.entries()) {
      await this.#blocks(number);
      const progress = { done: done += pairs.length, total: this.size };
      this.#options.onProgress?.({ task: "Decoding the folds", ...progress });
    }
    this.#early.clear();
    this.releaseModel();
  }

  /** One shard's forests with their reference n-grams. */
  async examples(number: number): Promise<Counted[]> {
    return (await this.#blocks(number)).flatMap((block) => expand(block) as Counted[]);
  }

  #blocks(number: number): Promise<Compressed[]> {
    const cache = new Cache(this.#options.cache, this.#options);
    return cache.get("compressed forests", [this.key, number], async () => {
      if (!this.#early.has(number)) await this.#decodeFrom(number);
      const blocks = this.#early.get(number)!;
      this.#early.delete(number);
      return blocks;
    });
  }

  async #decodeFrom(first: number): Promise<void> {
    const { fold } = this.plan.shards[first];
    const rest = this.plan.shards.slice(first).filter((shard) => shard.fold === fold);
    const together = rest.slice(
      0,
      Math.ceil(rest.length / Math.ceil(rest.length / SHARDS_IN_A_GRAMMAR)),
    );
    const calls = together.map(({ pairs }) => stretches(pairs, SENTENCES_IN_A_BLOCK));
    const blocks = await this.decode(forestBlockJob, { fold, calls: calls.flat(), context: {} });
    this.#early.clear();
    calls.forEach(({ length }, i) => this.#early.set(first + i, blocks.splice(0, length)));
  }
}
