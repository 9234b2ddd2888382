// Sees each task of a batch through to its output: submits what is missing, and retries what fails.
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { warn } from "../base/run.ts";
import { digest } from "../io/digest.ts";
import type { JobAddress } from "../parallel/job.ts";
import { backOff } from "./back_off.ts";
import { ranges } from "./commands.ts";
import type { Tasks } from "./executor.ts";
import { filesIn, inputFile, MESSAGE, readOutcome, TASK_FILE, writeMessage } from "./files.ts";
import { ATTEMPTS, describeQueue, Jobs, type Queued } from "./jobs.ts";
import { nodeCommand } from "./script.ts";
import { claimFolder, type Site, tidy } from "./work_folder.ts";

const DIGITS_IN_A_NAME = 24;

export class JobArray implements Disposable {
  readonly folder: string;
  /** By shard. Each is named for its input, so any batch with that input finds it. */
  readonly outputFiles: readonly string[];
  readonly #task: JobAddress;
  readonly #tasks: Tasks<unknown, unknown>;
  readonly #site: Site;
  readonly #resources = new DisposableStack();
  #jobs: Jobs | undefined;
  /** By shard, the ids of the jobs that it has been given to. */
  readonly #attempts: string[][];
  /** By shard, why it was given up. */
  readonly #failures = new Map<number, string>();
  #note: string | undefined;

  private constructor(task: JobAddress, tasks: Tasks<unknown, unknown>, site: Site) {
    const nameFor = (key: unknown): string => digest(key).slice(0, DIGITS_IN_A_NAME);
    this.folder = join(site.root, `${task.name}-${nameFor([MESSAGE.version, tasks.context])}`);
    this.outputFiles = tasks.inputs.map((input) => `${nameFor([input])}.output`);
    this.#task = task;
    this.#tasks = tasks;
    this.#site = site;
    this.#attempts = tasks.inputs.map(() => []);
  }

  static async open(
    task: JobAddress,
    tasks: Tasks<unknown, unknown>,
    site: Site,
  ): Promise<JobArray> {
    const array = new JobArray(task, tasks, site);
    array.#resources.use(await claimFolder(array.folder, site));
    return array;
  }

  /** Returns once a shard's output is there, or with no argument, everyone's. */
  async waitFor(shard?: number): Promise<void> {
    const total = this.outputFiles.length;
    for (const pause = backOff(this.#site);; await pause()) {
      // The queue is read before the folder: a task that has left it has written all that it will.
      const queue = await this.#jobs?.poll();
      const files = filesIn(this.folder);
      const missing = [...this.outputFiles.keys()].filter((i) => !files.has(this.outputFiles[i]));
      const done = total - missing.length;
      this.#site.onProgress?.({ task: this.#tasks.title, done, total, note: this.#note });
      if (queue !== undefined) await this.#supervise(missing, queue);
      if (shard === undefined ? missing.length === 0 : !missing.includes(shard)) return;
      this.#jobs ??= await this.#prepare();
    }
  }

  /** A shard's output, once it is there. Its task's warnings are passed on. */
  async outputOf(shard: number): Promise<unknown> {
    const path = join(this.folder, this.outputFiles[shard]);
    for (;;) {
      await this.waitFor(shard);
      try {
        const { output, warnings } = await readOutcome(path);
        for (const warning of warnings) warn(this.#site, warning);
        return output;
      } catch (error) {
        if (filesIn(this.folder).has(this.outputFiles[shard])) throw error;
        warn(this.#site, `${(error as Error).message}; making it again`);
      }
    }
  }

  /** Removes what is no longer needed, once the outputs have been used. */
  async finish(): Promise<void> {
    this.#jobs?.[Symbol.dispose]();
    if (!this.#tasks.keepsOutputs) return await tidy(this.folder);
    for (const name of [TASK_FILE, ...this.outputFiles.map((_, shard) => inputFile(shard))]) {
      await tidy(join(this.folder, name));
    }
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
  }

  async #prepare(): Promise<Jobs> {
    const { module, name } = this.#task;
    await writeMessage(join(this.folder, TASK_FILE), {
      module,
      name,
      context: this.#tasks.context,
    });
    return this.#resources.use(new Jobs(this.folder, this.outputFiles, this.#site));
  }

  async #supervise(missing: readonly number[], queue: readonly Queued[]): Promise<void> {
    this.#note = describeQueue(queue);
    const active = new Set<number>();
    for (const { id, shard } of queue.filter((job) => !job.hasEnded)) {
      active.add(shard);
      if (!this.#attempts[shard].includes(id)) this.#attempts[shard].push(id);
    }
    const idle = missing.filter((shard) => !active.has(shard) && !this.#failures.has(shard));
    for (const shard of idle) this.#noteFailure(shard, queue);
    await this.#submit(idle.filter((shard) => !this.#failures.has(shard)));
    // The other tasks have been left to finish, so that the next run need not do them.
    if (missing.length > 0 && missing.every((shard) => this.#failures.has(shard))) {
      const others = missing.length > 1 ? ` (${missing.length} tasks failed in all)` : "";
      throw new InputError(`${this.#failures.get(missing[0])}${others}`);
    }
  }

  #noteFailure(shard: number, queue: readonly Queued[]): void {
    const ids = this.#attempts[shard];
    if (ids.length === 0) return;
    const task = `${this.#tasks.title}, task ${shard + 1} of ${this.outputFiles.length}`;
    const end = this.#jobs!.describeEnd(ids.at(-1)!, queue);
    if (ids.length < ATTEMPTS) warn(this.#site, `${task}, is being tried again: ${end}`);
    else this.#failures.set(shard, `${task}, failed ${ids.length} times: ${end}`);
  }

  async #submit(shards: readonly number[]): Promise<void> {
    for (const shard of shards) {
      const assignment = { input: this.#tasks.inputs[shard], outputFile: this.outputFiles[shard] };
      await writeMessage(join(this.folder, inputFile(shard)), assignment);
    }
    // MaxArraySize bounds an array's indices, and not only their number.
    const size = this.#site.largestArray;
    for (const [offset, group] of Map.groupBy(shards, (shard) => shard - shard % size)) {
      const id = this.#jobs!.submit(
        offset,
        [`--array=${ranges(group.map((shard) => shard - offset))}`, "--nodes=1", "--ntasks=1"],
        nodeCommand("task", this.folder, String(offset)),
      );
      if (id === undefined) return;
      for (const shard of group) this.#attempts[shard].push(`${id}_${shard - offset}`);
    }
  }
}
