// Tasks for the cluster tests. Each leaves a line in a diary whenever it starts.
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../mod.ts";

export function startsIn(folder) {
  const diary = join(folder, "starts");
  return existsSync(diary) ? readFileSync(diary, "utf8").trim().split("\n") : [];
}

/** Squares a number, but fails as often as `failures` says, and waits while a file "hold" exists. */
export const squareTask = {
  module: import.meta.url,
  name: "squareTask",
  start: ({ folder, failures = {} }, { onWarning }) => async (number) => {
    appendFileSync(join(folder, "starts"), `${number}\n`);
    const attempt = startsIn(folder).filter((line) => line === String(number)).length;
    if (attempt <= (failures[number] ?? 0)) throw new InputError(`no square of ${number} today`);
    while (existsSync(join(folder, "hold"))) await sleep(50);
    if (number === 0) onWarning("zero is its own square");
    return number * number;
  },
};

/** Replies with its shards times a factor, and with the job that it runs in. */
export const scalingService = {
  module: import.meta.url,
  name: "scalingService",
  start({ shards }) {
    const held = Array.fromAsync(shards);
    const job = Deno.env.get("SLURM_JOB_ID");
    return async (factor) => ({ job, scaled: (await held).map((shard) => shard * factor) });
  },
};
