import type { RunOptions } from "../base/run.ts";
import type { Job } from "./job.ts";
import { CALLS_PER_THREAD, threadCount } from "./pool.ts";
import { Thread } from "./thread.ts";

/** Enough that one slow input does not leave the other threads idle. */
const INPUTS_AHEAD_PER_THREAD = 16;

/** A job's context, and inputs that arrive over time. */
export interface Stream<Context, Input> extends Pick<RunOptions, "threads"> {
  readonly context: Context;
  readonly inputs: AsyncIterable<Input> | Iterable<Input>;
}

/** Lets one side of a queue sleep until the other has moved. */
class Bell {
  #next = Promise.withResolvers<void>();

  ring(): void {
    this.#next.resolve();
    this.#next = Promise.withResolvers();
  }

  async until(holds: () => boolean): Promise<void> {
    while (!holds()) await this.#next.promise;
  }
}

async function* onThreads<Context, Input, Output>(
  { module, name }: Job<Context, Input, Output>,
  { context, inputs }: Stream<Context, Input>,
  size: number,
): AsyncGenerator<Awaited<Output>> {
  const lanes: { readonly thread: Thread; calls: number }[] = [];
  const outputs: Promise<unknown>[] = [];
  const bell = new Bell();
  let isOver = false;

  function hasRoom(): boolean {
    return outputs.length < size * INPUTS_AHEAD_PER_THREAD &&
      (lanes.length < size || lanes.some(({ calls }) => calls < CALLS_PER_THREAD));
  }

  function send(input: Input): void {
    if (lanes.length < size && lanes.every(({ calls }) => calls > 0)) {
      lanes.push({ thread: Thread.borrow({ module, name, context }), calls: 0 });
    }
    const lane = lanes.reduce((a, b) => b.calls < a.calls ? b : a);
    const output = lane.thread.call(input);
    const settle = (): void => {
      lane.calls--;
      bell.ring();
    };
    lane.calls++;
    output.then(settle, settle);
    outputs.push(output);
    bell.ring();
  }

  async function feed(): Promise<void> {
    for await (const input of inputs) {
      await bell.until(() => isOver || hasRoom());
      if (isOver) return;
      send(input);
    }
  }

  const end = (): void => {
    isOver = true;
    bell.ring();
  };
  const feeding = feed();
  feeding.then(end, end);
  try {
    while (true) {
      await bell.until(() => isOver || outputs.length > 0);
      // A failure to read comes after the outputs of all that was read.
      if (outputs.length === 0) return await feeding;
      yield await outputs[0] as Output;
      outputs.shift();
      bell.ring();
    }
  } finally {
    end();
    for (const { thread } of lanes) thread.giveBack();
  }
}

/** Gives the outputs in order, each as soon as it is ready, and reads only a little way ahead. */
export async function* streamJob<Context, Input, Output>(
  job: Job<Context, Input, Output>,
  stream: Stream<Context, Input>,
): AsyncGenerator<Awaited<Output>> {
  const size = threadCount(stream);
  if (size > 1) return yield* onThreads(job, stream, size);
  const run = job.start(stream.context);
  for await (const input of stream.inputs) yield run(input);
}
