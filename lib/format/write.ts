import { basename, dirname, join } from "node:path";
import { fileError } from "./bytes.ts";

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const BATCH_CHARACTERS = 1 << 16;

function streamOf(chunks: Chunks): ReadableStream<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  async function* encoded(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    // Copied, because streams refuse shared memory.
    for await (const chunk of chunks) {
      yield typeof chunk === "string" ? encoder.encode(chunk) : new Uint8Array(chunk);
    }
  }
  return ReadableStream.from(encoded());
}

/**
 * Writes a file whole or not at all, by renaming a finished copy. Makes its folder if need be, and
 * compresses it if its name ends in ".gz".
 */
export async function writeWhole(path: string, chunks: Chunks): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
  try {
    await Deno.mkdir(dirname(path), { recursive: true });
    {
      using file = await Deno.open(draft, { write: true, createNew: true });
      const plain = streamOf(chunks);
      const bytes = path.endsWith(".gz") ? plain.pipeThrough(new CompressionStream("gzip")) : plain;
      for await (const chunk of bytes) {
        for (let done = 0; done < chunk.length;) done += await file.write(chunk.subarray(done));
      }
      await file.syncData();
    }
    await Deno.rename(draft, path);
  } catch (error) {
    // The draft may never have been made, and the first failure is the one to report.
    await Deno.remove(draft).catch(() => {});
    throw fileError(error, path);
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
