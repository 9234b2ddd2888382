// Containers as files. container_bytes.ts has the layout.
import { crc32 } from "node:zlib";
import { sharedArray } from "../base/shared.ts";
import { concatenate, fileError, isGzip, isStandardInput, peek, regularFile } from "./bytes.ts";
import {
  checkLength,
  claimedLength,
  containerChunks,
  type ContainerContent,
  type ContentType,
  PRELUDE_BYTES,
  unpackContainer,
} from "./container_bytes.ts";
import { type Input, isContainer, openInput } from "./input.ts";
import { slices } from "./plain_data.ts";
import { writeWhole } from "./write.ts";

export { claimedKind, type ContentType, damaged } from "./container_bytes.ts";

const SMALL_FILE_BYTES = 1 << 24;

/** Stores JSON values and typed arrays, nested in any way, whole or not at all. */
export async function writeContainer(path: string, content: ContainerContent): Promise<void> {
  const chunks = containerChunks(content, crc32);
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  await writeWhole(path, length <= SMALL_FILE_BYTES ? [concatenate(chunks)] : chunks);
}

/** Reads until `bytes` is full or the file ends, and returns how many were read. */
function fill(file: Deno.FsFile, bytes: Uint8Array): number {
  let done = 0;
  for (const slice of slices(bytes)) {
    for (const end = done + slice.length; done < end;) {
      const count = file.readSync(bytes.subarray(done, end));
      if (count === null) return done;
      done += count;
    }
  }
  return done;
}

/** From a pipe or through gzip, where only the end tells how much there is. */
async function loadStream(input: Input): Promise<Uint8Array> {
  const { head, chunks } = await peek(input.chunks, ({ length }) => length >= PRELUDE_BYTES);
  const claimed = claimedLength(head);
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    length += chunk.length;
    if (length > claimed) break;
  }
  checkLength(length, claimed);
  const bytes = sharedArray(Uint8Array, length);
  pieces.reduce((offset, piece) => (bytes.set(piece, offset), offset + piece.length), 0);
  return bytes;
}

/** The whole file in shared memory. Only a size that is real is allocated. */
async function load(input: Input): Promise<Uint8Array> {
  const { path } = input;
  if (isStandardInput(path) || !regularFile(path)) return await loadStream(input);
  using file = Deno.openSync(path);
  const prelude = new Uint8Array(PRELUDE_BYTES);
  const head = prelude.subarray(0, fill(file, prelude));
  if (isGzip(head)) return await loadStream(input);
  const length = claimedLength(head);
  checkLength(file.statSync().size, length);
  const bytes = sharedArray(Uint8Array, length);
  bytes.set(head);
  checkLength(PRELUDE_BYTES + fill(file, bytes.subarray(PRELUDE_BYTES)), length);
  return bytes;
}

/** A container's content. */
export interface Stored {
  readonly data: unknown;
}

/** Reads a container, its arrays in shared memory, and has `checkData` vouch for its content. */
export async function readChecked<T>(
  input: Input,
  type: ContentType,
  checkData: (data: T, version: number) => void,
): Promise<T> {
  try {
    return unpackContainer(await load(input), { type, checkData, crc32 });
  } catch (error) {
    throw fileError(error, input.file);
  }
}

/** Reads a container whatever its content. Any other kind of file gives undefined. */
export async function readContainer(path: string, type: ContentType): Promise<Stored | undefined> {
  await using input = await openInput(path);
  return isContainer(input) ? { data: await readChecked(input, type, () => {}) } : undefined;
}
