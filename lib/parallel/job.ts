import type { RunOptions } from "../base/run.ts";

/** How a worker or a cluster's node finds a job. */
export interface JobAddress {
  /** The `import.meta.url` of the module that exports the job. */
  readonly module: string;
  /** The name that the job is exported under. */
  readonly name: string;
}

/** Handles each of a job's inputs. A handler that holds resources is disposable. */
export type Handler<Input, Output> = ((input: Input) => Output) & Partial<Disposable>;

/**
 * Work for a thread or for a cluster. Contexts, inputs and outputs are copied between threads and
 * processes, so they are plain data, and their large arrays are in shared memory.
 */
export interface Job<Context, Input, Output> extends JobAddress {
  /** Runs once on each thread. A job that has a whole process to itself also gets `run`. */
  start(context: Context, run?: RunOptions): Handler<Input, Output>;
}

export type AnyJob = Job<unknown, unknown, unknown>;

export async function loadJob({ module, name }: JobAddress): Promise<AnyJob> {
  return (await import(module))[name];
}
