// Streams of bytes, wherever they come from. The core loads this file.
import { InputError } from "../base/errors.ts";
import { joined } from "../base/vector.ts";

/** Any larger, and V8 maps fresh pages for each chunk's text. */
export const CHUNK_BYTES = 1 << 16;

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array {
  return chunks.length === 1 ? chunks[0] : joined(Uint8Array, chunks);
}

/** The start of a stream, and the whole stream again. */
export interface Peeked {
  readonly head: Uint8Array;
  readonly chunks: AsyncGenerator<Uint8Array>;
}

/** A stream whose start is known. */
export interface NamedStream extends Peeked {
  /** What messages call it. */
  readonly file: string;
}

/** Looks at the first bytes, until they are enough or the stream ends. */
export async function peek(
  source: AsyncGenerator<Uint8Array>,
  isEnough: (head: Uint8Array) => boolean,
): Promise<Peeked> {
  let head: Uint8Array = new Uint8Array(0);
  while (!isEnough(head)) {
    const next = await source.next();
    if (next.done) break;
    head = head.length === 0 ? next.value : concatenate([head, next.value]);
  }
  async function* again(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  return { head, chunks: again() };
}

/** Whether the bytes agree with gzip's first two, as far as they go. */
export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && (head.length === 1 || head[1] === 0x8b);
}

export function damagedGzip(): InputError {
  return new InputError("the gzip data is cut off or damaged");
}

/** Streams bytes that are in memory. Gzip is recognised by its content and undone. */
export async function* chunksOf(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  if (bytes.length < 2 || !isGzip(bytes)) {
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      yield bytes.subarray(start, start + CHUNK_BYTES);
    }
    return;
  }
  const gunzipped = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream("gzip"));
  // Not every browser can iterate over a stream.
  const reader = gunzipped.getReader();
  while (true) {
    const { done, value } = await reader.read().catch(() => Promise.reject(damagedGzip()));
    if (done) return;
    yield value;
  }
}
