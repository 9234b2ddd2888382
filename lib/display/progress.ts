import { check } from "../base/check.ts";
import { describeProgress, occasionally, type Progress } from "../base/run.ts";
import { isKernel } from "../base/stop.ts";
import { escapeMarkup, printable } from "./text.ts";

const NOTEBOOK_MILLISECONDS = 100;
const TERMINAL_MILLISECONDS = 2000;

type Broadcast = typeof Deno.jupyter.broadcast;

/** A bar is shown only while there is work left, so that a saved notebook keeps a plain line. */
function bundle(progress: Progress): Record<string, string> {
  const { done, total = done } = progress;
  const line = describeProgress(progress);
  const bar = done < total ? `<progress value="${+done}" max="${+total}"></progress> ` : "";
  return {
    "text/plain": printable(line),
    "text/html": `<div class="tex2jax_ignore mathjax_ignore">${bar}${escapeMarkup(line)}</div>`,
  };
}

export function notebookProgress(broadcast: Broadcast): (progress: Progress) => void {
  const transient = { display_id: crypto.randomUUID() };
  let lastSent = -Infinity;
  return (progress) => {
    // Any report that may be the last is sent, so the line never stops short of the end.
    const isMidway = progress.done < (progress.total ?? 0);
    if (isMidway && performance.now() - lastSent < NOTEBOOK_MILLISECONDS) return;
    const type = lastSent === -Infinity ? "display_data" : "update_display_data";
    lastSent = performance.now();
    broadcast(type, { data: bundle(progress), metadata: {}, transient });
  };
}

/**
 * Makes an `onProgress` callback for long work. In a notebook it keeps one line up to date, under
 * the cell that first reports to it. Elsewhere it logs to standard error every two seconds.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.doesNotThrow(() => showProgress()({ task: "Decoding", done: 1, total: 2 }));
 * ```
 */
export function showProgress(): (progress: Progress) => void {
  check(arguments.length === 0, "onProgress: showProgress(), with the brackets", showProgress);
  if (isKernel()) return notebookProgress(Deno.jupyter.broadcast);
  return occasionally(TERMINAL_MILLISECONDS, (line) => console.error(printable(line)));
}
