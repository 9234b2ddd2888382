import { InputError, located } from "../base/errors.ts";
import { breathe } from "../base/stop.ts";
import { CHUNK_BYTES, damagedGzip, isGzip, peek } from "./chunks.ts";
import { standardInputChunks } from "./standard_input.ts";

export { concatenate, isGzip, peek, type Peeked } from "./chunks.ts";

/** The path that stands for standard input. */
export const STANDARD_INPUT = "-";

export function isStandardInput(path: string): boolean {
  return [STANDARD_INPUT, "/dev/stdin", "/dev/fd/0"].includes(path);
}

/** What messages call a path. */
export function displayName(path: string): string {
  return path === STANDARD_INPUT ? "standard input" : path;
}

/** Restates a failure of the file system as an input error that names the file. */
export function fileError(error: unknown, file: string): unknown {
  // The reader of a pipe has all that it wants, which is no fault.
  if (error instanceof Deno.errors.BrokenPipe) return error;
  if (error instanceof Deno.errors.NotFound) {
    return new InputError("no such file or folder", { file });
  }
  const systemMessage = error instanceof Error && /^(.*?) \(os error \d+\)/.exec(error.message);
  if (systemMessage) return new InputError(systemMessage[1].toLowerCase(), { file });
  return located(error, { file });
}

/** Undefined for a path that is out of reach, which fails on opening. */
function infoOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Undefined also for a folder, a pipe or a device. */
export function regularFile(path: string): Deno.FileInfo | undefined {
  const info = infoOf(path);
  return info?.isFile ? info : undefined;
}

/** A path such as `corpus.csv#fr` names a part of a file, unless a file has that whole name. */
export function splitPath(path: string): { readonly file: string; readonly fragment?: string } {
  const [, file, fragment] = /^(.+)#([^#/]+)$/s.exec(path) ?? [];
  return file === undefined || infoOf(path) ? { file: path } : { file, fragment };
}

/** A file as it lies, gzipped or not. */
export async function* rawChunks(path: string): AsyncGenerator<Uint8Array> {
  // A file on disk never keeps us waiting, and reading it here spares a trip to another thread.
  const info = regularFile(path);
  using file = info ? Deno.openSync(path) : await Deno.open(path);
  const size = info?.size ? Math.min(info.size, CHUNK_BYTES) : CHUNK_BYTES;
  while (true) {
    const chunk = new Uint8Array(size);
    const length = info ? file.readSync(chunk) : await file.read(chunk);
    if (length === null) return;
    yield length < size / 2 ? chunk.slice(0, length) : chunk.subarray(0, length);
  }
}

async function* gunzip(chunks: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
  // Unlike DecompressionStream, zlib reads the several members that `cat a.gz b.gz` makes.
  const [{ createGunzip }, { pipeline }] = await Promise.all([
    import("node:zlib"),
    import("node:stream"),
  ]);
  try {
    // The callback has nothing to do: a failure also ends the iteration.
    yield* pipeline(chunks, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    const fromZlib = error instanceof Error && "code" in error && /^Z_/.test(String(error.code));
    throw fromZlib ? damagedGzip() : error;
  }
}

/** Streams a file, or standard input for "-". Gzip is recognised by its content and undone. */
export async function* readBytes(path: string): AsyncGenerator<Uint8Array> {
  try {
    const { head, chunks } = await peek(
      isStandardInput(path) ? standardInputChunks() : rawChunks(path),
      (head) => head.length > Number(isGzip(head)),
    );
    for await (const chunk of head.length > 1 && isGzip(head) ? gunzip(chunks) : chunks) {
      // A model may take minutes to read, and a notebook's user may interrupt that.
      await breathe({});
      yield chunk;
    }
  } catch (error) {
    throw fileError(error, displayName(path));
  }
}
