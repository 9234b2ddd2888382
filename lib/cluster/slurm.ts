import { join, resolve } from "node:path";
import { check } from "../base/check.ts";
import { pick } from "../base/options.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import type { Job } from "../parallel/job.ts";
import { Allocation } from "./allocation.ts";
import { largestArray, slurmPatiently } from "./commands.ts";
import type { Executor, ExecutorOptions, SlurmOptions, Tasks } from "./executor.ts";
import { JobArray } from "./job_array.ts";
import { shardJob, shardsOf } from "./shard_job.ts";
import { interruption } from "./jobs.ts";
import { sbatchOptions, withEnvironment } from "./script.ts";
import { claimFolder, scriptIn, type Site, tidy } from "./work_folder.ts";

function settingsOf({ slurm, cache }: ExecutorOptions): Required<SlurmOptions> {
  const given = slurm === true ? {} : typeof slurm === "string" ? { sbatch: slurm } : slurm;
  const fits = given instanceof Object &&
    Object.keys(given).every((name) => name === "sbatch" || name === "folder");
  check(fits, "slurm to be true, sbatch's options as a string, or { sbatch, folder }", slurm);
  const { sbatch = "", folder = join(cache ?? ".coppice", "slurm") } = given as SlurmOptions;
  check(typeof folder === "string", "the path of a folder", folder);
  // In the name of a log, Slurm drops a backslash and then fills in no job numbers.
  check(
    !resolve(folder).includes("\\"),
    "a folder for Slurm with no backslash in its path",
    folder,
  );
  return { sbatch, folder: resolve(folder) };
}

/** Has Slurm judge the user's options now, and not hours later when an allocation needs them. */
async function openSite(options: ExecutorOptions): Promise<Site> {
  const { sbatch, folder } = settingsOf(options);
  const signal = AbortSignal.any([interruption(), ...options.signal ? [options.signal] : []]);
  const site = {
    ...pick(options, RUN_OPTIONS),
    signal,
    root: folder,
    sbatch: withEnvironment(sbatchOptions(sbatch)),
    largestArray: 1,
  };
  const trial = join(site.root, `trial-${crypto.randomUUID()}`);
  try {
    using _ = await claimFolder(trial, site);
    await slurmPatiently("sbatch", [...site.sbatch, "--test-only", scriptIn(trial)], site);
  } finally {
    await tidy(trial);
  }
  const configuration = await slurmPatiently("scontrol", ["show", "config"], site);
  return { ...site, largestArray: largestArray(configuration) };
}

/** Tasks go out as job arrays, and talk to the driver through a shared file system. */
export async function slurmExecutor(options: ExecutorOptions): Promise<Executor> {
  const site = await openSite(options);

  async function* run<Context, Input, Output>(
    job: Job<Context, Input, Promise<Output>>,
    tasks: Tasks<Context, Input>,
  ): AsyncGenerator<Output> {
    using array = await JobArray.open(job, tasks, site);
    for (const shard of tasks.inputs.keys()) yield await array.outputOf(shard) as Output;
    await array.finish();
  }

  async function* stream<Context, Input, Output>(
    { module, name }: Job<Context, Input, Output>,
    batch: { context: Context; inputs: AsyncIterable<Input> | Iterable<Input>; task: string },
  ): AsyncGenerator<Awaited<Output>> {
    const inputs = shardsOf(await Array.fromAsync(batch.inputs));
    const context = { module, name, context: batch.context };
    for await (const outputs of run(shardJob, { context, inputs, title: batch.task })) {
      yield* outputs as Awaited<Output>[];
    }
  }

  return {
    map: (job, batch) => Array.fromAsync(stream(job, batch)),
    stream,
    run,
    async host({ module, name }, { context, title, task, tasks }, use) {
      using shards = await JobArray.open(task, tasks, site);
      using servers = new Allocation(shards, { module, name, context, title }, site);
      const result = await use((request) => servers.ask(request) as Promise<never[]>);
      servers[Symbol.dispose]();
      await shards.finish();
      return result;
    },
    async all(works) {
      const running = works.map((work) => work());
      // One failure leaves the rest to finish, so that the next run need not do them.
      await Promise.allSettled(running);
      return await Promise.all(running);
    },
  };
}
