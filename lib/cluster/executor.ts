// Where long work runs: on this machine's workers, or on a cluster. No result depends on which.
import type { Names } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import type { Job } from "../parallel/job.ts";
import type { Batch } from "../parallel/pool.ts";
import type { Stream } from "../parallel/stream.ts";

/** How to use a Slurm cluster. */
export interface SlurmOptions {
  /** Options for `sbatch`, as you would type them: "--partition=short --cpus-per-task=8". */
  readonly sbatch?: string;
  /** For shards and logs. Every node must see it. The default is "slurm" in the cache. */
  readonly folder?: string;
}

/** Options of work that can go to a cluster. */
export interface ClusterOptions extends RunOptions {
  /** Runs the work as Slurm jobs. A string is options for `sbatch`. The default is this machine. */
  readonly slurm?: boolean | string | SlurmOptions;
}

export const CLUSTER_OPTIONS: Names<ClusterOptions> = { ...RUN_OPTIONS, slurm: true };

export type ExecutorOptions = ClusterOptions & { readonly cache?: string };

/** A job's context and a few large inputs, each of which takes a whole process and its threads. */
export interface Tasks<Context, Input> {
  readonly context: Context;
  readonly inputs: readonly Input[];
  /** What reports of progress and failure call them. */
  readonly title: string;
  /** Whether a cluster's outputs stay on disk once they are used, for a later run to find. */
  readonly keepsOutputs?: boolean;
}

/** The context of a job that holds some shards, and answers requests about them. */
export interface Hosted<Context, Shard> {
  readonly context: Context;
  readonly shards: AsyncIterable<Shard>;
}

/** A hosted job's context, and the tasks whose outputs are its shards. */
export interface Hosting<Context, TaskContext, Input, Shard> {
  readonly context: Context;
  readonly title: string;
  readonly task: Job<TaskContext, Input, Promise<Shard>>;
  readonly tasks: Tasks<TaskContext, Input>;
}

/** Outputs always come in the order of the inputs. */
export interface Executor {
  /** Runs a job on many small inputs. */
  map<Context, Input, Output>(
    job: Job<Context, Input, Output>,
    batch: Pick<Batch<Context, Input>, "context" | "inputs"> & { readonly task: string },
  ): Promise<Output[]>;
  /** The same, without holding all the outputs. */
  stream<Context, Input, Output>(
    job: Job<Context, Input, Output>,
    stream: Pick<Stream<Context, Input>, "context" | "inputs"> & { readonly task: string },
  ): AsyncIterable<Awaited<Output>>;
  /** Runs a job on a few large inputs. */
  run<Context, Input, Output>(
    job: Job<Context, Input, Promise<Output>>,
    tasks: Tasks<Context, Input>,
  ): AsyncIterable<Output>;
  /**
   * Runs `use` while servers hold the shards, each a stretch of them. Every server replies to each
   * request, and no reply may depend on an earlier request.
   */
  host<Context, TaskContext, Input, Shard, Request, Reply, Result>(
    job: Job<Hosted<Context, Shard>, Request, Promise<Reply>>,
    hosting: Hosting<Context, TaskContext, Input, Shard>,
    use: (ask: (request: Request) => Promise<Reply[]>) => Promise<Result>,
  ): Promise<Result>;
  /** Independent work that uses this executor: in turn on one machine, and at once on a cluster. */
  all<Result>(works: readonly (() => Promise<Result>)[]): Promise<Result[]>;
}
