// The Slurm jobs of one piece of work. They are known by name, so that a new driver finds them.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { digest } from "../cache/digest.ts";
import { slurm, slurmSync } from "./commands.ts";
import { scriptIn } from "./work_folder.ts";

/** How many times a task is started before it is given up. */
export const ATTEMPTS = 3;

const ENDED =
  /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)/;
const LISTING = ["--me", "--noheader", "--array", "--states=all", "--format=%j|%i|%K|%T|%r"];
/** The controller is asked less often as the work goes on, between these bounds. */
const [SOONEST_MILLISECONDS, LATEST_MILLISECONDS] = [1000, 30_000];
/** A controller that restarts is out of reach for a while. */
const MOST_FAILED_LISTINGS = 10;
const LONGEST_LOG_LINE = 300;

/** A job, or one task of an array. */
export interface Queued {
  /** Such as "12" or "12_3". */
  readonly id: string;
  readonly shard: number;
  readonly state: string;
  /** Why it is waiting, if it is. */
  readonly reason: string;
  readonly hasEnded: boolean;
}

const open = new Set<Jobs>();

/** Cancels the jobs of this process, before it exits. */
export function cancelAllJobs(): void {
  for (const jobs of open) jobs[Symbol.dispose]();
}

/** Disposing of them cancels those that have not ended. */
export class Jobs implements Disposable {
  readonly #folder: string;
  readonly #prefix: string;
  readonly #options: WarningOptions;
  readonly #began = Date.now();
  #nextListing = 0;
  #failedListings = 0;

  /** `key` tells these jobs from others that use the folder. */
  constructor(folder: string, key: unknown, options: WarningOptions) {
    this.#folder = folder;
    this.#prefix = `coppice-${digest([folder, key]).slice(0, 16)}-`;
    this.#options = options;
    open.add(this);
  }

  /** Returns the job's id. An array's task i is shard `offset` + i. */
  submit(offset: number, options: readonly string[], command: readonly string[]): string {
    const isArray = options.some((option) => option.startsWith("--array"));
    const log = join(this.#folder.replaceAll("%", "%%"), isArray ? "%A_%a.log" : "%j.log");
    return slurmSync("sbatch", [
      ...["--parsable", "--no-requeue", `--job-name=${this.#prefix}${offset}`],
      ...[`--chdir=${this.#folder}`, `--output=${log}`, `--error=${log}`],
      ...[...options, scriptIn(this.#folder), ...command],
    ]).trim().split("\n").at(-1)!.split(";")[0];
  }

  /** The jobs that Slurm remembers, or undefined if it is too soon to ask again. */
  async poll(): Promise<Queued[] | undefined> {
    if (Date.now() < this.#nextListing) return undefined;
    const interval = Math.max(SOONEST_MILLISECONDS, (Date.now() - this.#began) / 20);
    this.#nextListing = Date.now() + Math.min(interval, LATEST_MILLISECONDS);
    try {
      const listing = await slurm("squeue", LISTING);
      this.#failedListings = 0;
      return this.#own(listing);
    } catch (error) {
      if (++this.#failedListings === MOST_FAILED_LISTINGS) throw error;
    }
  }

  /** How a job ended, with its log and what that last said. */
  describeEnd(id: string, queue: readonly Queued[]): string {
    const state = queue.find((job) => job.id === id)?.state ?? "gone";
    const log = join(this.#folder, `${id}.log`);
    let lines: string[];
    try {
      lines = Deno.readTextFileSync(log).trim().split("\n");
    } catch {
      return `job ${id} is ${state}, and wrote no log at ${log}; can the nodes see that folder?`;
    }
    const last = lines.findLast((line) => /^\w*(error|Error)\b/.test(line)) ?? lines.at(-1);
    const ending = last ? `: ${last.slice(0, LONGEST_LOG_LINE)}` : "";
    return `job ${id} is ${state}, and its log is ${log}${ending}`;
  }

  [Symbol.dispose](): void {
    if (!open.delete(this)) return;
    try {
      const active = this.#own(slurmSync("squeue", LISTING)).filter((job) => !job.hasEnded);
      const arrays = new Set(active.map(({ id }) => id.split("_")[0]));
      if (arrays.size > 0) slurmSync("scancel", ["--quiet", ...arrays]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(this.#options, `jobs named ${this.#prefix}* may still be running: ${error.message}`);
    }
  }

  #own(listing: string): Queued[] {
    return listing.split("\n").filter((line) => line.startsWith(this.#prefix)).map((line) => {
      const [offset, id, index, state, reason] = line.slice(this.#prefix.length).split("|");
      const shard = Number(offset) + (Number(index) || 0);
      return { id, shard, state, reason, hasEnded: ENDED.test(state) };
    });
  }
}

/** Such as "2 running, 8 waiting (Resources)". */
export function describeQueue(queue: readonly Queued[]): string {
  const running = queue.filter(({ state }) => state === "RUNNING");
  const waiting = queue.filter(({ state }) => state === "PENDING");
  return `${running.length} running` +
    (waiting.length > 0 ? `, ${waiting.length} waiting (${waiting[0].reason})` : "");
}
