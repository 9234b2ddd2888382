import { InputError } from "../base/errors.ts";
import { type Reply, type Setup, WORKER_NAME, WORKER_URL, type WorkerRequest } from "./worker.ts";

/** A worker keeps the program alive, so one that no job takes up this soon is ended. */
export const IDLE_MILLISECONDS = 400;

/** One worker, called like a function. */
export class Thread {
  /** Workers between jobs. Their code is compiled and warm, which a new one's is not. */
  static readonly #idle = new Set<Thread>();
  /** How many callers have more jobs to come, and so want idle workers kept. */
  static #keepers = 0;
  readonly #worker = new Worker(WORKER_URL, { type: "module", name: WORKER_NAME });
  readonly #waiting: PromiseWithResolvers<unknown>[] = [];
  #stopped: { readonly reason: unknown } | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  private constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      if ("death" in data) return this.stop(new InputError(`a worker died: ${data.death}`));
      const call = this.#waiting.shift();
      if ("output" in data) call?.resolve(data.output);
      else call?.reject(new { InputError, RangeError, Error }[data.errorName](data.failure));
    };
    this.#worker.onerror = (event: ErrorEvent): void => {
      event.preventDefault();
      this.stop(new InputError(`a worker died: ${event.message}`));
    };
    this.#worker.onmessageerror = (): void => this.stop(new Error("a worker's reply was lost"));
  }

  /** Keeps idle workers, however long they wait, until the result is disposed of. */
  static keep(): Disposable {
    Thread.#keepers++;
    return {
      [Symbol.dispose]() {
        Thread.#keepers--;
        for (const thread of Thread.#idle) thread.#rest();
      },
    };
  }

  static endIdle(): void {
    for (const thread of Thread.#idle) thread.#end();
  }

  /** Has this many idle workers load a module. */
  static prepare(count: number, module: string): void {
    while (Thread.#idle.size < count) new Thread().#rest();
    for (const thread of Thread.#idle) thread.#send({ module });
  }

  static borrow(setup: Setup): Thread {
    const thread = Thread.#idle.values().next().value ?? new Thread();
    Thread.#idle.delete(thread);
    clearTimeout(thread.#idleTimer);
    thread.#send({ setup });
    return thread;
  }

  call(input: unknown): Promise<unknown> {
    if (this.#stopped) return Promise.reject(this.#stopped.reason);
    this.#send({ input });
    const call = Promise.withResolvers<unknown>();
    this.#waiting.push(call);
    return call.promise;
  }

  /** Leaves the worker to the next job, unless it is still busy with this one. */
  giveBack(): void {
    if (this.#stopped || this.#waiting.length > 0) return this.#end();
    this.#send({ setup: undefined });
    this.#rest();
  }

  /** Ends the worker. Calls that are under way, and any later ones, reject with `reason`. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    Thread.#idle.delete(this);
    this.#worker.terminate();
    for (const call of this.#waiting.splice(0)) call.reject(reason);
  }

  #end(): void {
    this.stop(new Error("the worker was stopped"));
  }

  #rest(): void {
    Thread.#idle.add(this);
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(() => Thread.#keepers > 0 || this.#end(), IDLE_MILLISECONDS);
  }

  #send(request: WorkerRequest): void {
    this.#worker.postMessage(request);
  }
}
