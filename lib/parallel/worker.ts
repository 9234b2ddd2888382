// The entry point of every worker.
import { InputError } from "../base/errors.ts";
import { type Handler, type JobAddress, loadJob } from "./job.ts";

/** A module that states its own address survives packing, which rewrites no `new URL(…)`. */
export const WORKER_URL: string = import.meta.url;
export const WORKER_NAME = "coppice";

export interface Setup extends JobAddress {
  readonly context: unknown;
}

export type WorkerRequest =
  /** A module to load ahead of its job. */
  | { readonly module: string }
  /** A job to take up, or none to let go of the last one's memory. */
  | { readonly setup: Setup | undefined }
  /** The only request that is answered. */
  | { readonly input: unknown };

export type Reply =
  | { readonly output: unknown }
  | { readonly failure: string; readonly errorName: "InputError" | "RangeError" | "Error" }
  | { readonly death: string };

interface WorkerScope extends EventTarget {
  close(): void;
  readonly name?: string;
  onmessage: (event: MessageEvent<WorkerRequest>) => void;
  postMessage(reply: Reply): void;
}

/** A worker that ends itself tells nobody, and its caller would wait for ever. */
function reportDeath(scope: WorkerScope): void {
  const die = (death: string): void => scope.postMessage({ death });
  const onUncaught = (event: Event): void => {
    event.preventDefault();
    die(String((event as ErrorEvent).error ?? (event as PromiseRejectionEvent).reason));
  };
  scope.addEventListener("error", onUncaught);
  scope.addEventListener("unhandledrejection", onUncaught);
  // The caller ends the worker once it hears of this.
  scope.close = () => die("it closed itself");
  Deno.exit = () => die("it exited") as never;
}

function serve(scope: WorkerScope): void {
  reportDeath(scope);
  let handler: Promise<Handler<unknown, unknown>> | undefined;
  let answered = Promise.resolve();
  // Replies carry no id, so they keep their order even if a job's output is a promise.
  scope.onmessage = ({ data }): void => void (answered = answered.then(() => answer(data)));

  async function answer(data: WorkerRequest): Promise<void> {
    // A failure to load is reported when the job is taken up.
    if ("module" in data) return void import(data.module).catch(() => {});
    if ("setup" in data) {
      const { setup } = data;
      handler = setup && loadJob(setup).then((job) => job.start(setup.context));
      // A failure to start is reported with each input.
      handler?.catch(() => {});
      return;
    }
    try {
      scope.postMessage({ output: await (await handler!)(data.input) });
    } catch (error) {
      const isPlain = error instanceof InputError;
      const failure = isPlain ? error.message : (error as Error)?.stack ?? String(error);
      const errorName = isPlain
        ? "InputError"
        : error instanceof RangeError
        ? "RangeError"
        : "Error";
      scope.postMessage({ failure, errorName });
    }
  }
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME && "Deno" in scope) serve(scope);
