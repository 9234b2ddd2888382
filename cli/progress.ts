import { occasionally } from "../lib/base/run.ts";

const isTerminal = Deno.stderr.isTerminal();
/** A terminal's one line is redrawn often. A log gains a line now and then. */
const INTERVAL_MILLISECONDS = isTerminal ? 100 : 5000;
const ERASE_LINE = "\r\x1b[K";

let isShowing = false;
const said = new Set<string>();

function write(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(text));
}

function clear(): void {
  if (isShowing) write(ERASE_LINE);
  isShowing = false;
}

function show(line: string): void {
  isShowing = isTerminal;
  write(isTerminal ? ERASE_LINE + line.slice(0, Deno.consoleSize().columns - 1) : `${line}\n`);
}

/** The stages of one run may each find the same fault. */
function warn(message: string): void {
  if (said.size === said.add(message).size) return;
  clear();
  console.error(`warning: ${message}`);
}

/** Progress and warnings on standard error. */
export const terminalProgress = { report: occasionally(INTERVAL_MILLISECONDS, show), warn, clear };
