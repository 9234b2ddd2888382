// The risk on forests that stay in shards. Each shard is summed by itself, and the shards in order,
// so the result has the same bits on any number of servers.
import { Forest, type ForestArrays } from "../forest/forest.ts";
import type { TrainingData } from "../forest/training_data.ts";
import type { BoundObjective, Point } from "./objective.ts";
import { matchGains } from "../metric/linear_bleu.ts";
import { lossSweep } from "./expected_loss.ts";
import { withLinearBleu } from "./risk.ts";
import { slopeOf, Sweeps } from "./sweeps.ts";
import { addLanes, type LaneSums } from "../parallel/sum.ts";
import type { Hosted } from "../cluster/executor.ts";
import type { Job } from "../parallel/job.ts";

/** Training data as plain data. */
export interface Shard extends Pick<TrainingData, "references"> {
  readonly forests: readonly ForestArrays[];
}

export interface RiskContext {
  /** Every feature that any shard may have. */
  readonly featureNames: readonly string[];
  readonly precisions: readonly number[];
  /** For each server. */
  readonly memoryBudget: number;
}

async function* opened(shards: AsyncIterable<Shard>): AsyncGenerator<TrainingData> {
  for await (const { forests, references } of shards) {
    yield { forests: forests.map((arrays) => new Forest(arrays)), references };
  }
}

export const riskJob: Job<Hosted<RiskContext, Shard>, Point, Promise<LaneSums>> = {
  module: import.meta.url,
  name: "riskJob",
  start({ context: { featureNames, precisions, memoryBudget }, shards }, run = {}) {
    const prepare = withLinearBleu(matchGains({ precisions }), run);
    const options = { ...run, memoryBudget, shardFeatures: featureNames };
    let sweeps: Sweeps | undefined;
    async function answer(point: Point): Promise<LaneSums> {
      sweeps ??= await Sweeps.over(opened(shards), prepare, options);
      return await sweeps.byLane(point, lossSweep(point.temperature));
    }
    return Object.assign(answer, { [Symbol.dispose]: () => sweeps?.[Symbol.dispose]() });
  },
};

/** The objective that the servers of `riskJob` make together. */
export function shardedRisk(
  featureNames: readonly string[],
  ask: (point: Point) => Promise<LaneSums[]>,
): BoundObjective {
  return {
    featureNames,
    evaluate: async (point) => slopeOf(point, addLanes(await ask(point), featureNames.length)),
    [Symbol.dispose]: () => {},
  };
}
