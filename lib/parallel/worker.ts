// The entry point of every worker.
import { InputError } from "../base/errors.ts";
import type { Job } from "./job.ts";

/** A module that states its own address survives packing, which rewrites no `new URL(…)`. */
export const WORKER_URL: string = import.meta.url;
export const WORKER_NAME = "coppice";

export interface Setup {
  readonly module: string;
  readonly name: string;
  readonly context: unknown;
}

export type Reply =
  | { readonly output: unknown }
  | { readonly failure: string; readonly isInputError: boolean };

interface WorkerScope {
  readonly name?: string;
  onmessage: (event: MessageEvent) => void;
  postMessage(reply: Reply): void;
}

type Handler = (input: unknown) => unknown;

async function startJob({ module, name, context }: Setup): Promise<Handler> {
  const job: Job<unknown, unknown, unknown> = (await import(module))[name];
  return job.start(context);
}

/** The first message is the setup. Every later one is an input, answered in order. */
function serve(scope: WorkerScope): void {
  scope.onmessage = (setup: MessageEvent<Setup>): void => {
    const handler = startJob(setup.data);
    // A failure to start is reported with each input.
    handler.catch(() => {});
    scope.onmessage = async ({ data }: MessageEvent<unknown>): Promise<void> => {
      try {
        scope.postMessage({ output: (await handler)(data) });
      } catch (error) {
        const isInputError = error instanceof InputError;
        const failure = isInputError ? error.message : (error as Error)?.stack ?? String(error);
        scope.postMessage({ failure, isInputError });
      }
    };
  };
}

const scope = globalThis as unknown as WorkerScope;
if (scope.name === WORKER_NAME) serve(scope);
