import { dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import { needDeno } from "../base/runtime.ts";
import { fileError } from "./bytes.ts";
import { draftPath, openDraft, sweepDrafts } from "./drafts.ts";

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** The path that stands for standard output. */
export const STANDARD_OUTPUT = "-";

const BATCH_CHARACTERS = 1 << 16;
const PERMISSION_BITS = 0o777;

export function isStandardOutput(path: string): boolean {
  return [STANDARD_OUTPUT, "/dev/stdout", "/dev/fd/1"].includes(path);
}

async function* encoded(chunks: Chunks): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  // Copied, because streams refuse shared memory.
  for await (const chunk of chunks) {
    yield typeof chunk === "string" ? encoder.encode(chunk) : new Uint8Array(chunk);
  }
}

function bytesFor(path: string, chunks: Chunks): AsyncIterable<Uint8Array> {
  if (!path.endsWith(".gz")) return encoded(chunks);
  return ReadableStream.from(encoded(chunks)).pipeThrough(new CompressionStream("gzip"));
}

async function pour(
  bytes: AsyncIterable<Uint8Array>,
  sink: Pick<Deno.FsFile, "writeSync">,
): Promise<void> {
  for await (const chunk of bytes) {
    for (let done = 0; done < chunk.length;) done += sink.writeSync(chunk.subarray(done));
  }
}

async function replace(
  path: string,
  bytes: AsyncIterable<Uint8Array>,
  mode: number | null | undefined,
): Promise<void> {
  const draft = draftPath(path);
  await Deno.mkdir(dirname(path), { recursive: true });
  await sweepDrafts(dirname(path));
  try {
    using file = await openDraft(draft);
    // Some file systems keep no modes.
    if (mode) await Deno.chmod(draft, mode & PERMISSION_BITS).catch(() => {});
    await pour(bytes, file);
    await file.syncData();
    await Deno.rename(draft, path);
  } catch (error) {
    // The draft may never have been made, and the first failure is the one to report.
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

/**
 * Writes a file whole or not at all, by renaming a finished copy. Makes its folder if need be, and
 * compresses it if its name ends in ".gz". A link is followed, and a pipe, a device or "-" (standard
 * output) is written to as it stands.
 */
export async function writeWhole(path: string, chunks: Chunks): Promise<void> {
  needDeno("writing a file");
  try {
    if (isStandardOutput(path)) return await pour(encoded(chunks), Deno.stdout);
    if (path === "/dev/stderr") return await pour(encoded(chunks), Deno.stderr);
    const existing = await Deno.stat(path).catch(() => undefined);
    if (existing?.isDirectory) throw new InputError("expected a file to write, found a folder");
    if (existing === undefined || existing.isFile) {
      const target = existing ? await Deno.realPath(path) : path;
      return await replace(target, bytesFor(path, chunks), existing?.mode);
    }
    using stream = await Deno.open(path, { write: true });
    await pour(bytesFor(path, chunks), stream);
  } catch (error) {
    throw fileError(error, path === STANDARD_OUTPUT ? "standard output" : path);
  }
}

/** Joins lines into chunks large enough to write cheaply, each line ended by LF. */
export function* lineChunks(lines: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < BATCH_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  if (chunk !== "") yield chunk;
}

/** Writes lines of UTF-8 text, whole or not at all. */
export function writeLines(path: string, lines: Iterable<string>): Promise<void> {
  return writeWhole(path, lineChunks(lines));
}
