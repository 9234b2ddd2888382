// The files through which the driver and its jobs talk. Each is written whole or not at all.
import { InputError } from "../base/errors.ts";
import { type ContentType, readContainer, writeContainer } from "../io/container.ts";
import type { JobAddress } from "../parallel/job.ts";

/** Part of every folder's name. Raise it when the same work would now give another result. */
export const MESSAGE: ContentType = { kind: "cluster message", version: 1 };

export const TASK_FILE = "task";
export const SERVICE_FILE = "service";

/** What to run, in `TASK_FILE`. */
export interface Order extends JobAddress {
  readonly context: unknown;
}

/** The same in `SERVICE_FILE`, with the names of the shards' files. */
export interface ServiceOrder extends Order {
  readonly shards: readonly string[];
}

/** One task's input, and the name of the file for its output. */
export interface Assignment {
  readonly input: unknown;
  readonly outputFile: string;
}

export interface TaskOutcome {
  readonly output: unknown;
  readonly warnings: readonly string[];
}

export function inputFile(shard: number): string {
  return `${shard}.input`;
}

export function requestFile(id: string): string {
  return `${id}.request`;
}

export function requestIds(files: Iterable<string>): string[] {
  return [...files].flatMap((name) => /^([^.]+)\.request$/.exec(name)?.[1] ?? []);
}

export function replyFile(id: string, rank: number, servers: number): string {
  return `${id}.${rank}-of-${servers}.reply`;
}

/** Every server's reply to a request, in order, or undefined while one is missing. */
export function allReplies(files: ReadonlySet<string>, id: string): string[] | undefined {
  for (const name of files) {
    const [, request, count] = /^([^.]+)\.0-of-(\d+)\.reply$/.exec(name) ?? [];
    if (request !== id) continue;
    const length = Number(count);
    const replies = Array.from({ length }, (_, rank) => replyFile(id, rank, length));
    if (replies.every((reply) => files.has(reply))) return replies;
  }
}

/** Listing a folder makes NFS look again, where asking after one file may get an old answer. */
export function filesIn(folder: string): Set<string> {
  return new Set(Array.from(Deno.readDirSync(folder), ({ name }) => name));
}

export function writeMessage(path: string, data: unknown): Promise<void> {
  return writeContainer(path, { ...MESSAGE, data });
}

export async function readMessage<T>(path: string): Promise<T> {
  const stored = await readContainer(path, MESSAGE);
  if (stored !== undefined) return stored.data as T;
  throw new InputError(`the file is damaged: it is not a ${MESSAGE.kind}`, { file: path });
}

/** An output that cannot be read is removed, so that its task runs again. */
export async function readOutcome(path: string): Promise<TaskOutcome> {
  try {
    return await readMessage<TaskOutcome>(path);
  } catch (error) {
    if (error instanceof InputError) await Deno.remove(path).catch(() => {});
    throw error;
  }
}
