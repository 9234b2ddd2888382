import { type Job, loadJob } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import type { Order } from "./files.ts";

/** Fewer would take less time than a job takes to start. */
const FEWEST_INPUTS = 250;
const MOST_SHARDS = 1000;

export function shardsOf<Input>(inputs: readonly Input[]): Input[][] {
  const size = Math.max(FEWEST_INPUTS, Math.ceil(inputs.length / MOST_SHARDS));
  const length = Math.ceil(inputs.length / size);
  return Array.from({ length }, (_, shard) => inputs.slice(shard * size, (shard + 1) * size));
}

/** Runs any job on a shard of its inputs, on the threads of one process. */
export const shardJob: Job<Order, unknown[], Promise<unknown[]>> = {
  module: import.meta.url,
  name: "shardJob",
  start: (order, run) => async (inputs) => {
    const job = await loadJob(order);
    return await runJob(job, { ...run, context: order.context, inputs, task: order.name });
  },
};
