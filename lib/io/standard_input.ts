// Standard input, which can be read once, and looked at beforehand without losing anything.
import { fstatSync, readSync, type Stats } from "node:fs";
import { InputError } from "../base/errors.ts";
import { CHUNK_BYTES } from "./chunks.ts";

let firstChunk: Promise<Uint8Array | undefined> | undefined;
let isTaken = false;

async function nextChunk(): Promise<Uint8Array | undefined> {
  const chunk = new Uint8Array(CHUNK_BYTES);
  const length = await Deno.stdin.read(chunk);
  return length === null ? undefined : chunk.slice(0, length);
}

/** Whether anything is piped or redirected in. It waits for a pipe's first bytes, or its end. */
export async function hasPipedInput(): Promise<boolean> {
  if (Deno.stdin.isTerminal()) return false;
  // `nohup` leaves a standard input that cannot be read.
  return await (firstChunk ??= nextChunk()).then(Boolean, () => false);
}

/** Undefined if standard input is closed. */
function info(): Stats | undefined {
  try {
    return fstatSync(0);
  } catch {
    return undefined;
  }
}

/** Whether it is a pipe or a file that nothing has looked at. This takes nothing from it. */
export function mayHoldUnreadInput(): boolean {
  const stats = firstChunk === undefined ? info() : undefined;
  return stats !== undefined &&
    (stats.isFile() ? stats.size > 0 : stats.isFIFO() || stats.isSocket());
}

/** The start of a file that is redirected in, which stays there for its next reader. */
export function redirectedStart(): string | undefined {
  if (!info()?.isFile()) return undefined;
  const chunk = new Uint8Array(CHUNK_BYTES);
  return new TextDecoder().decode(chunk.subarray(0, readSync(0, chunk, 0, chunk.length, 0)));
}

export async function* standardInputChunks(): AsyncGenerator<Uint8Array> {
  if (isTaken && !Deno.stdin.isTerminal()) {
    throw new InputError("it can be read only once, and is asked for twice; give one as a file");
  }
  const first = isTaken ? nextChunk() : firstChunk ??= nextChunk();
  isTaken = true;
  for (let chunk = await first; chunk !== undefined; chunk = await nextChunk()) yield chunk;
}
