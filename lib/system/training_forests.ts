// The default recipe's forests, which go to the cache shard by shard.
import { pick } from "../base/options.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { type Counted, countJob } from "../objective/count_job.ts";
import { runJob } from "../parallel/pool.ts";
import type { FoldPlan } from "./fold_plan.ts";
import { Folds, type FoldSetup, stretches } from "./folds.ts";
import type { CacheOptions } from "./training_text.ts";

const SHARDS_IN_A_GRAMMAR = 8;

export class TrainingForests extends Folds {
  readonly plan: FoldPlan;
  /** Stands for all of the forests. */
  readonly key: string;
  /** How many sentences the shards hold. */
  readonly size: number;
  readonly #options: CacheOptions;

  constructor(setup: Omit<FoldSetup, "foldOf">, plan: FoldPlan, options: CacheOptions) {
    super({ ...setup, foldOf: plan.foldOf }, options);
    this.plan = plan;
    this.key = digest([setup, plan]);
    this.size = plan.shards.reduce((sum, { pairs }) => sum + pairs.length, 0);
    this.#options = options;
  }

  /** One shard's forests with their reference n-grams, from the cache if they are there. */
  examples(number: number): Promise<Counted[]> {
    const cache = new Cache(this.#options.cache, this.#options);
    return cache.get("training forests", [this.key, number], async () => {
      const shard = this.plan.shards[number];
      const ofFold = this.plan.shards.filter(({ fold }) => fold === shard.fold);
      const size = Math.ceil(ofFold.length / Math.ceil(ofFold.length / SHARDS_IN_A_GRAMMAR));
      const together = stretches(ofFold, size).find((shards) => shards.includes(shard))!;
      const forests = await this.forests(shard, together.flatMap(({ pairs }) => pairs));
      const references = this.sentences("target", shard.pairs);
      return runJob(countJob, {
        ...pick(this.#options, RUN_OPTIONS),
        context: { order: BLEU_ORDER },
        inputs: forests.map((arrays, i) => ({ arrays, references: [references[i]] })),
      });
    });
  }
}
