import { checkInteger } from "../base/check.ts";
import { type RunOptions, warnOnce } from "../base/run.ts";
import { breathe, onStop, throwIfStopped } from "../base/stop.ts";
import type { Job } from "./job.ts";
import { IDLE_MILLISECONDS, Thread } from "./thread.ts";
import { WORKER_URL } from "./worker.ts";

/** Two calls in flight keep a worker busy while its last reply travels. */
export const CALLS_PER_THREAD = 2;
/** More may never be needed, since a short input starts few. */
const MOST_STARTED_EARLY = 4;
/** Nothing tells when an ended worker has given back its memory, which takes about this long. */
const ENDING_MILLISECONDS = 500;

/** Workers need Deno, and this module as a file of its own, which a bundler would not leave. */
function hasWorkers(): boolean {
  return "Deno" in globalThis && /\/worker\.[jt]s$/.test(new URL(WORKER_URL).pathname);
}

export function threadCount(options: RunOptions): number {
  const { threads } = options;
  if (threads !== undefined) checkInteger(threads, "threads", 1);
  if (!hasWorkers()) {
    if ((threads ?? 1) > 1) warnOnce(options, "using one thread, since more need Deno");
    return 1;
  }
  if (threads !== undefined) return threads;
  const url = new URL(WORKER_URL);
  const canStart = url.protocol !== "file:" ||
    Deno.permissions.querySync({ name: "read", path: url }).state === "granted";
  return canStart ? navigator.hardwareConcurrency : 1;
}

/** Keeps workers warm from job to job, until the result is disposed of. */
export function keepWorkers(): Disposable {
  return Thread.keep();
}

/** An idle worker collects no garbage, so until it ends it holds its last job's shared memory. */
export async function endIdleWorkers(): Promise<void> {
  Thread.endIdle();
  await new Promise((resolve) => setTimeout(resolve, ENDING_MILLISECONDS));
}

/** Starts a job's workers now, while its context is still being made, and keeps them likewise. */
export function startWorkers({ module }: { module: string }, options: RunOptions): Disposable {
  const count = threadCount(options);
  if (count > 1) Thread.prepare(Math.min(count, MOST_STARTED_EARLY), module);
  return Thread.keep();
}

/** Runs one job on many inputs: on workers, or on the calling thread when `threads` is 1. */
export class Pool<Context, Input, Output> implements Disposable {
  readonly #job: Job<Context, Input, Output>;
  readonly #context: Context;
  readonly size: number;
  readonly #signal: AbortSignal | undefined;
  readonly #threads: Thread[] = [];
  #local: ((input: Input) => Output) | undefined;
  #activeMaps = 0;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(job: Job<Context, Input, Output>, context: Context, options: RunOptions = {}) {
    this.#job = job;
    this.#context = context;
    this.size = threadCount(options);
    this.#signal = options.signal;
  }

  /** The outputs in the order of the inputs. `onDone` hears how many have finished. */
  async map(inputs: readonly Input[], onDone?: (done: number) => void): Promise<Output[]> {
    throwIfStopped({ signal: this.#signal });
    const outputs = new Array<Output>(inputs.length);
    let next = 0;
    let done = 0;
    const drain = async (run: (input: Input) => Promise<Output>): Promise<void> => {
      while (next < inputs.length) {
        const index = next++;
        outputs[index] = await run(inputs[index]);
        onDone?.(++done);
      }
    };
    if (this.size === 1 || inputs.length <= 1) await drain((input) => this.#runHere(input));
    else await this.#onThreads(inputs.length, drain);
    return outputs;
  }

  /** Gives back the workers, as an idle pool also does by itself. A later `map` borrows others. */
  [Symbol.dispose](): void {
    clearTimeout(this.#idleTimer);
    for (const thread of this.#threads.splice(0)) thread.giveBack();
  }

  async #runHere(input: Input): Promise<Output> {
    await breathe({ signal: this.#signal });
    this.#local ??= this.#job.start(this.#context);
    return this.#local(input);
  }

  async #onThreads(
    inputCount: number,
    drain: (run: (input: Input) => Promise<Output>) => Promise<void>,
  ): Promise<void> {
    const { module, name } = this.#job;
    using _ = onStop({ signal: this.#signal }, (reason) => this.#stop(reason));
    while (this.#threads.length < Math.min(this.size, inputCount)) {
      this.#threads.push(Thread.borrow({ module, name, context: this.#context }));
    }
    clearTimeout(this.#idleTimer);
    this.#activeMaps++;
    try {
      const lanes = Array.from({ length: CALLS_PER_THREAD }, () => this.#threads).flat();
      await Promise.all(
        lanes.map((thread) => drain((input) => thread.call(input) as Promise<Output>)),
      );
    } catch (error) {
      this.#stop(error);
      throw error;
    } finally {
      if (--this.#activeMaps === 0 && this.#threads.length > 0) {
        this.#idleTimer = setTimeout(() => this[Symbol.dispose](), IDLE_MILLISECONDS);
      }
    }
  }

  #stop(reason: unknown): void {
    for (const thread of this.#threads.splice(0)) thread.stop(reason);
  }
}

export interface Batch<Context, Input> extends RunOptions {
  readonly context: Context;
  readonly inputs: readonly Input[];
  /** The name under which to report progress. Without one, none is reported. */
  readonly task?: string;
}

/** Runs a job once over some inputs. */
export async function runJob<Context, Input, Output>(
  job: Job<Context, Input, Output>,
  batch: Batch<Context, Input>,
): Promise<Output[]> {
  const { context, inputs, task, onProgress } = batch;
  using pool = new Pool(job, context, batch);
  return await pool.map(inputs, (done) => {
    if (task !== undefined) onProgress?.({ task, done, total: inputs.length });
  });
}
