// Plain data as one compressed block, which takes about a quarter of the room for forests.
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { aligned, sharedArray } from "../base/shared.ts";
import { flatten, restore } from "../io/plain_data.ts";

export interface Compressed {
  /** JSON, which says where the arrays lie in the body. */
  readonly outline: Uint8Array;
  readonly body: Uint8Array;
}

export function compress(data: unknown): Compressed {
  const { outline, blocks } = flatten(data);
  const body = new Uint8Array(blocks.reduce((sum, { length }) => sum + aligned(length), 0));
  blocks.reduce((offset, block) => (body.set(block, offset), offset + aligned(block.length)), 0);
  // A Buffer may be a view of a larger one, all of which a worker would send.
  const squeeze = (bytes: Uint8Array): Uint8Array => new Uint8Array(zlib.zstdCompressSync(bytes));
  return { outline: squeeze(Buffer.from(JSON.stringify(outline))), body: squeeze(body) };
}

/** The data again, with its arrays in shared memory. */
export function expand({ outline, body }: Compressed): unknown {
  const [json, bytes] = [outline, body].map((block) => zlib.zstdDecompressSync(block.slice()));
  const shared = sharedArray(Uint8Array, bytes.length);
  shared.set(bytes);
  return restore(JSON.parse(json.toString()), shared);
}
