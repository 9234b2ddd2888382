import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { streamJob } from "../parallel/stream.ts";
import type { Executor, Tasks } from "./executor.ts";

/** Small inputs go to workers. Large ones run one at a time, since each has all the threads. */
export function localExecutor(options: RunOptions): Executor {
  const running = pick(options, RUN_OPTIONS);

  async function* run<Context, Input, Output>(
    job: Job<Context, Input, Promise<Output>>,
    { context, inputs }: Tasks<Context, Input>,
  ): AsyncGenerator<Output> {
    const handle = job.start(context, running);
    for (const input of inputs) yield await handle(input);
  }

  return {
    map: (job, batch) => runJob(job, { ...running, ...batch }),
    stream: (job, stream) => streamJob(job, { ...running, ...stream }),
    run,
    async host(job, { context, task, tasks }, use) {
      const answer = job.start({ context, shards: run(task, tasks) }, running);
      try {
        return await use(async (request) => [await answer(request)]);
      } finally {
        answer[Symbol.dispose]?.();
      }
    },
    all: (works) => Array.fromAsync(works, (work) => work()),
  };
}
