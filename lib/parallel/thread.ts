import { InputError } from "../base/errors.ts";
import { type Reply, type Setup, WORKER_NAME, WORKER_URL } from "./worker.ts";

/** One worker, called like a function. */
export class Thread {
  readonly #worker = new Worker(WORKER_URL, { type: "module", name: WORKER_NAME });
  readonly #waiting: PromiseWithResolvers<unknown>[] = [];
  #stopped: { readonly reason: unknown } | undefined;

  constructor(setup: Setup) {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      const call = this.#waiting.shift();
      if ("output" in data) call?.resolve(data.output);
      else call?.reject(new (data.isInputError ? InputError : Error)(data.failure));
    };
    this.#worker.onerror = (event: ErrorEvent): void => {
      event.preventDefault();
      this.stop(new Error(`a worker died: ${event.message}`));
    };
    this.#worker.onmessageerror = (): void => this.stop(new Error("a worker's reply was lost"));
    this.#worker.postMessage(setup);
  }

  call(input: unknown): Promise<unknown> {
    if (this.#stopped) return Promise.reject(this.#stopped.reason);
    this.#worker.postMessage(input);
    const call = Promise.withResolvers<unknown>();
    this.#waiting.push(call);
    return call.promise;
  }

  /** Ends the worker. Calls that are under way, and any later ones, reject with `reason`. */
  stop(reason: unknown): void {
    this.#stopped ??= { reason };
    this.#worker.terminate();
    for (const call of this.#waiting.splice(0)) call.reject(reason);
  }
}
