import { needDeno } from "../base/runtime.ts";
import type { Executor, ExecutorOptions } from "./executor.ts";
import { localExecutor } from "./local.ts";

/** A cluster that is out of reach, or that would refuse the jobs, is reported here. */
export async function executorFor(options: ExecutorOptions): Promise<Executor> {
  if (options.slurm === undefined || options.slurm === false) return localExecutor(options);
  needDeno("the option slurm", "leave it out");
  return await (await import("./slurm.ts")).slurmExecutor(options);
}
