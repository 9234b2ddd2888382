// The entry point of every job: `task FOLDER OFFSET` in an array, `serve FOLDER` in an allocation.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { occasionally, type RunOptions } from "../base/run.ts";
import { loadJob } from "../parallel/job.ts";
import { backOff } from "./back_off.ts";
import {
  allReplies,
  type Assignment,
  filesIn,
  inputFile,
  type Order,
  readMessage,
  readOutcome,
  replyFile,
  requestFile,
  requestIds,
  SERVICE_FILE,
  type ServiceOrder,
  TASK_FILE,
  writeMessage,
} from "./files.ts";

/** A module that states its own address survives packing, which rewrites no `new URL(…)`. */
export const NODE_URL: string = import.meta.url;

const LOG_MILLISECONDS = 10_000;
/** A driver that asks nothing for this long has died, and its allocation is given back. */
const IDLE_MILLISECONDS = 10 * 60_000;

function slurmNumber(name: string, fallback: number): number {
  return Number(Deno.env.get(`SLURM_${name}`) ?? fallback);
}

function loggingOptions(): RunOptions {
  return {
    threads: slurmNumber("CPUS_PER_TASK", 1),
    onProgress: occasionally(LOG_MILLISECONDS, console.error),
  };
}

async function runTask(folder: string, shard: number): Promise<void> {
  const order = await readMessage<Order>(join(folder, TASK_FILE));
  const { input, outputFile } = await readMessage<Assignment>(join(folder, inputFile(shard)));
  const job = await loadJob(order);
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const output = await job.start(order.context, { ...loggingOptions(), onWarning })(input);
  await writeMessage(join(folder, outputFile), { output, warnings });
}

async function serve(folder: string): Promise<void> {
  // Slurm ends a job with SIGTERM, and an orderly exit removes any forests that were spilled.
  Deno.addSignalListener("SIGTERM", () => Deno.exit(1));
  const [rank, servers] = [slurmNumber("PROCID", 0), slurmNumber("NTASKS", 1)];
  const order = await readMessage<ServiceOrder>(join(folder, SERVICE_FILE));
  const boundary = (server: number): number => Math.floor(server * order.shards.length / servers);
  async function* ownShards(): AsyncGenerator<unknown> {
    for (const name of order.shards.slice(boundary(rank), boundary(rank + 1))) {
      yield (await readOutcome(join(folder, name))).output;
    }
  }
  const hosted = { context: order.context, shards: ownShards() };
  const answer = (await loadJob(order)).start(hosted, loggingOptions());
  let pause = backOff({});
  for (let lastBusy = Date.now(); Date.now() - lastBusy < IDLE_MILLISECONDS;) {
    const files = filesIn(folder);
    for (const id of requestIds(files).filter((id) => !allReplies(files, id))) {
      const reply = replyFile(id, rank, servers);
      if (!files.has(reply)) {
        const request = await readMessage(join(folder, requestFile(id)));
        await writeMessage(join(folder, reply), await answer(request));
        pause = backOff({});
      }
      lastBusy = Date.now();
    }
    await pause();
  }
  throw new InputError("the driver has stopped asking");
}

async function main([role, folder, offset]: readonly string[]): Promise<void> {
  try {
    if (role === "serve") await serve(folder);
    else await runTask(folder, Number(offset) + slurmNumber("ARRAY_TASK_ID", 0));
    Deno.exit(0);
  } catch (error) {
    console.error(error instanceof InputError ? `error: ${error.message}` : error);
    Deno.exit(1);
  }
}

// Not awaited, since a task's module may import this one.
if (import.meta.main) main(Deno.args);
