// The flags that send a command's work to Slurm.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import type { ClusterOptions } from "../cluster/executor.ts";
import { type Command, type RunFlags, runOptions, withRunFlags } from "./options.ts";
import { terminalProgress } from "./progress.ts";

export interface ClusterFlags extends RunFlags {
  readonly slurm?: string;
  readonly slurmFolder?: string;
}

const EXIT_STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

export function withClusterFlags(base: Command): Command {
  return withRunFlags(base)
    .option("--slurm [options]", 'run as Slurm jobs, as in --slurm="--partition=short --mem=8G"')
    .option("--slurm-folder <folder>", "for their shards and logs (default: slurm, in the cache)")
    .hook("preAction", async (command) => {
      if (command.getOptionValue("slurm") !== undefined) await cancelJobsOnSignals();
    });
}

async function cancelJobsOnSignals(): Promise<void> {
  const { cancelAllJobs } = await import("../cluster/jobs.ts");
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, () => {
      terminalProgress.clear();
      cancelAllJobs();
      Deno.exit(EXIT_STATUSES[signal]);
    });
  }
}

/**
 * Commander would take the 5 of `--slurm 5` for sbatch's options, and refuse `--slurm --mem=8G`.
 * Here the next argument is the flag's value only if it is an option that the command lacks.
 */
export function withSlurmValue(args: readonly string[], program: Command): string[] {
  const known = program.commands.find((command) => command.name() === args[0])?.options ?? [];
  const at = args.indexOf("--slurm");
  if (at < 0 || !known.some(({ long }) => long === "--slurm")) return [...args];
  const [name] = (args[at + 1] ?? "").split("=");
  const isForSbatch = /^--?[a-z]/i.test(name) && !["-h", "--help"].includes(name) &&
    !known.some(({ long }) => long === name);
  return args.toSpliced(at, isForSbatch ? 2 : 1, `--slurm=${isForSbatch ? args[at + 1] : ""}`);
}

export function clusterOptions(
  flags: ClusterFlags & { readonly cache?: string | false },
): ClusterOptions {
  const { slurm: sbatch, cache, slurmFolder } = flags;
  if (sbatch === undefined && slurmFolder !== undefined) {
    throw new InputError("expected --slurm with --slurm-folder, found none");
  }
  const folder = slurmFolder ?? (cache ? join(cache, "slurm") : undefined);
  return { ...runOptions(flags), slurm: sbatch !== undefined && { sbatch, folder } };
}
