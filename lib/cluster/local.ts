import type { RunOptions } from "../base/run.ts";
import { runJob } from "../parallel/pool.ts";
import { streamJob } from "../parallel/stream.ts";
import type { Executor, Task, Tasks } from "./executor.ts";

/** Jobs go to workers. Tasks run one at a time, since each has all the threads. */
export function localExecutor({ threads, signal, onProgress, onWarning }: RunOptions): Executor {
  const options = { threads, signal, onProgress, onWarning };

  async function* run<Context, Input, Output>(
    task: Task<Context, Input, Output>,
    { context, inputs }: Tasks<Context, Input>,
  ): AsyncGenerator<Output> {
    const handle = task.start(context, options);
    for (const input of inputs) yield await handle(input);
  }

  return {
    map: (job, batch) => runJob(job, { ...options, ...batch }),
    stream: (job, stream) => streamJob(job, { ...options, ...stream }),
    run,
    async host(service, { context, task, tasks }, use) {
      using server = await service.start(context, run(task, tasks), options);
      return await use(async (request) => [await server.ask(request)]);
    },
    all: (works) => Array.fromAsync(works, (work) => work()),
  };
}
