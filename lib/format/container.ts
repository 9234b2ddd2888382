// The file that holds stored forests and cache entries. docs/formats.md gives its layout. Arrays
// are copied as they lie in memory, which is little-endian on every machine that Deno runs on.
import { crc32 } from "node:zlib";
import { InputError, quote } from "../base/errors.ts";
import { aligned, sharedArray } from "../base/shared.ts";
import { concatenate, fileError, peek, readBytes } from "./bytes.ts";
import { flatten, parseJson, restore, slices } from "./plain_data.ts";
import { writeWhole } from "./write.ts";

/** What a container holds, and the version of that content's format. */
export interface ContentType {
  readonly kind: string;
  readonly version: number;
}

const MAGIC = Uint8Array.of(0x89, ...new TextEncoder().encode("COPPICE"));
const LAYOUT_VERSION = 1;
const CHECKSUM_AT = 8;
/** The checksum covers everything from here on. */
const LAYOUT_VERSION_AT = 12;
const HEADER_LENGTH_AT = 16;
const FILE_LENGTH_AT = 24;
const PRELUDE_BYTES = 32;
const SMALL_FILE_BYTES = 1 << 24;

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checksum(pieces: Iterable<Uint8Array>): number {
  let sum = 0;
  for (const piece of pieces) sum = crc32(piece, sum);
  return sum;
}

function* padded(blocks: readonly Uint8Array[]): Generator<Uint8Array> {
  for (const block of blocks) {
    yield* slices(block);
    if (block.length % 8 !== 0) yield new Uint8Array(aligned(block.length) - block.length);
  }
}

/** Stores JSON values and typed arrays, nested in any way, whole or not at all. */
export async function writeContainer(
  path: string,
  { kind, version, data }: ContentType & { readonly data: unknown },
): Promise<void> {
  const { outline, blocks } = flatten(data);
  const header = new TextEncoder().encode(JSON.stringify({ kind, version, data: outline }));
  const pieces = [...padded([header, ...blocks])];
  const length = pieces.reduce((sum, piece) => sum + piece.length, PRELUDE_BYTES);
  const prelude = new Uint8Array(PRELUDE_BYTES);
  const view = viewOf(prelude);
  prelude.set(MAGIC);
  view.setUint32(LAYOUT_VERSION_AT, LAYOUT_VERSION, true);
  view.setBigUint64(HEADER_LENGTH_AT, BigInt(header.length), true);
  view.setBigUint64(FILE_LENGTH_AT, BigInt(length), true);
  view.setUint32(CHECKSUM_AT, checksum([prelude.subarray(LAYOUT_VERSION_AT), ...pieces]), true);
  const chunks = [prelude, ...pieces];
  await writeWhole(path, length <= SMALL_FILE_BYTES ? [concatenate(chunks)] : chunks);
}

export function damaged(reason: string): InputError {
  return new InputError(`the file is damaged: ${reason}`);
}

function hasMagic(head: Uint8Array): boolean {
  return head.length > 0 && MAGIC.every((byte, at) => at >= head.length || head[at] === byte);
}

function claimedLength(head: Uint8Array): number {
  if (head.length < PRELUDE_BYTES) throw damaged(`it is cut off after ${head.length} bytes`);
  const layout = viewOf(head).getUint32(LAYOUT_VERSION_AT, true);
  if (layout === LAYOUT_VERSION) return Number(viewOf(head).getBigUint64(FILE_LENGTH_AT, true));
  throw new InputError(
    `expected layout ${LAYOUT_VERSION}, found ${layout}: the file is damaged, or needs a newer Coppice`,
  );
}

function checkLength(found: number, claimed: number): void {
  if (found !== claimed) throw damaged(`expected ${claimed} bytes, found ${found}`);
}

/** Reads until `bytes` is full or the file ends, and returns how many were read. */
async function fill(file: Deno.FsFile, bytes: Uint8Array): Promise<number> {
  let done = 0;
  for (const slice of slices(bytes)) {
    for (const end = done + slice.length; done < end;) {
      const count = await file.read(bytes.subarray(done, end));
      if (count === null) return done;
      done += count;
    }
  }
  return done;
}

async function loadGzipped(path: string): Promise<Uint8Array | undefined> {
  const source = readBytes(path);
  try {
    const { head, chunks } = await peek(source, PRELUDE_BYTES);
    if (!hasMagic(head)) return undefined;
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
  } finally {
    await source.return(undefined);
  }
}

/** The whole file in shared memory, if it is a container. Only a size that is real is allocated. */
async function load(path: string): Promise<Uint8Array | undefined> {
  using file = await Deno.open(path);
  const prelude = new Uint8Array(PRELUDE_BYTES);
  const head = prelude.subarray(0, await fill(file, prelude));
  if (head[0] === 0x1f && head[1] === 0x8b) return await loadGzipped(path);
  if (!hasMagic(head)) return undefined;
  const length = claimedLength(head);
  checkLength(file.statSync().size, length);
  const bytes = sharedArray(Uint8Array, length);
  bytes.set(head);
  checkLength(PRELUDE_BYTES + await fill(file, bytes.subarray(PRELUDE_BYTES)), length);
  return bytes;
}

/** A container's content. */
export interface Stored {
  readonly data: unknown;
}

function unpack(bytes: Uint8Array): ContentType & Stored {
  const view = viewOf(bytes);
  if (checksum(slices(bytes.subarray(LAYOUT_VERSION_AT))) !== view.getUint32(CHECKSUM_AT, true)) {
    throw damaged("its checksum does not match");
  }
  const headerEnd = PRELUDE_BYTES + Number(view.getBigUint64(HEADER_LENGTH_AT, true));
  try {
    const header = parseJson(bytes.subarray(PRELUDE_BYTES, headerEnd)) as ContentType & Stored;
    const data = restore(header.data, bytes.subarray(aligned(headerEnd)));
    return { kind: String(header.kind), version: Number(header.version), data };
  } catch {
    throw damaged("its header does not describe its content");
  }
}

/** Reads a container, its arrays in shared memory. Any other kind of file gives undefined. */
export async function readContainer(path: string, type: ContentType): Promise<Stored | undefined> {
  try {
    const bytes = await load(path);
    if (bytes === undefined) return undefined;
    const { kind, version, data } = unpack(bytes);
    if (kind !== type.kind) {
      throw new InputError(`expected a stored ${type.kind}, found a stored ${quote(kind)}`);
    }
    if (version === type.version) return { data };
    const advice = version > type.version ? ", which needs a newer Coppice" : "";
    throw new InputError(
      `expected a ${kind} of version ${type.version}, found version ${version}${advice}`,
    );
  } catch (error) {
    throw fileError(error, path);
  }
}
