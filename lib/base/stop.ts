// Stops long work when its signal is aborted, or when the user interrupts a notebook's cell.
import { InputError } from "./errors.ts";
import type { RunOptions } from "./run.ts";

type Stoppable = Pick<RunOptions, "signal">;

/** Work on the calling thread yields this often, so that signals and displays are handled. */
const YIELD_MILLISECONDS = 100;

const listeners = new Set<(reason: unknown) => void>();
/** An interrupt that arrived while nothing was listening. The next check throws it. */
let pendingInterrupt: InputError | undefined;
let hasListened = false;
let lastYield = performance.now();

/** Throws if the work should stop. */
export function throwIfStopped({ signal }: Stoppable = {}): void {
  listenForInterrupts();
  const interrupt = pendingInterrupt;
  pendingInterrupt = undefined;
  signal?.throwIfAborted();
  if (interrupt !== undefined) throw interrupt;
}

/** Yields to the event loop now and then, so that a long loop on this thread can be stopped. */
export async function breathe(options: Stoppable): Promise<void> {
  if (performance.now() - lastYield > YIELD_MILLISECONDS) {
    await new Promise((resolve) => setTimeout(resolve));
    lastYield = performance.now();
  }
  throwIfStopped(options);
}

/** Calls `stop` on an abort or an interrupt, until the returned object is disposed of. */
export function onStop({ signal }: Stoppable, stop: (reason: unknown) => void): Disposable {
  throwIfStopped({ signal });
  const onAbort = (): void => stop(signal!.reason);
  signal?.addEventListener("abort", onAbort);
  listeners.add(stop);
  return {
    [Symbol.dispose]() {
      signal?.removeEventListener("abort", onAbort);
      listeners.delete(stop);
    },
  };
}

/**
 * Drops a pending interrupt once the thread is idle, so that it cannot stop the next cell. A timer
 * that fires on time shows that the thread is idle.
 */
function forgetOnceIdle(): void {
  const began = performance.now();
  setTimeout(() => {
    if (performance.now() - began < 1.5 * YIELD_MILLISECONDS) pendingInterrupt = undefined;
    else forgetOnceIdle();
  }, YIELD_MILLISECONDS);
}

function interrupt(): void {
  const reason = new InputError("interrupted");
  if (listeners.size > 0) return [...listeners].forEach((stop) => stop(reason));
  pendingInterrupt = reason;
  forgetOnceIdle();
}

/** Whether this is Deno's Jupyter kernel. Elsewhere, merely looking at `Deno.jupyter` throws. */
export function isKernel(): boolean {
  try {
    return Deno.jupyter !== undefined;
  } catch {
    return false;
  }
}

/** Jupyter interrupts a cell with SIGINT, which ends a kernel that is not listening for it. */
export function listenForInterrupts(): void {
  if (!hasListened && isKernel()) Deno.addSignalListener("SIGINT", interrupt);
  hasListened = true;
}
