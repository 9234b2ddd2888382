// The bytes that hold stored forests, models and cache entries. docs/formats.md gives their layout.
// Arrays are copied as they lie in memory, which is little-endian wherever Coppice runs. The core
// loads this file, so it knows nothing of files.
import CRC32 from "npm:crc-32@1.2.2";
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { aligned, sharedArray } from "../base/shared.ts";
import { joined } from "../base/vector.ts";
import { flatten, parseJson, restore, slices } from "./plain_data.ts";

/** What a container holds, and the version of that content's format. */
export interface ContentType {
  readonly kind: string;
  readonly version: number;
  /** The oldest version that is still read. The default is `version`. */
  readonly oldestVersion?: number;
}

/** JSON values and typed arrays, nested in any way, with their type. */
export type ContainerContent = ContentType & { readonly data: unknown };

/** Throws unless the data is sound for its version. A checksum vouches only for the disk. */
export type DataCheck<T> = (data: T, version: number) => void;

/** Continues a CRC-32. Files use zlib's, which is faster than the one that runs anywhere. */
type Crc32 = (bytes: Uint8Array, sum: number) => number;

export const PRELUDE_BYTES = 32;

const MAGIC = Uint8Array.from("\x89COPPICE", (character) => character.charCodeAt(0));
const LAYOUT_VERSION = 1;
const CHECKSUM_AT = 8;
/** The checksum covers everything from here on. */
const LAYOUT_VERSION_AT = 12;
const HEADER_LENGTH_AT = 16;
const FILE_LENGTH_AT = 24;

const portableCrc32: Crc32 = (bytes, sum) => CRC32.buf(bytes, sum) >>> 0;

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checksum(pieces: Iterable<Uint8Array>, crc32: Crc32): number {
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

/** A container in pieces, most of which are views of the content's own arrays. */
export function containerChunks(
  { kind, version, data }: ContainerContent,
  crc32: Crc32,
): Uint8Array[] {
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
  const sum = checksum([prelude.subarray(LAYOUT_VERSION_AT), ...pieces], crc32);
  view.setUint32(CHECKSUM_AT, sum, true);
  return [prelude, ...pieces];
}

/** The bytes that `writeContainer` would put in a file. */
export function encodeContainer(content: ContainerContent): Uint8Array {
  return joined(Uint8Array, containerChunks(content, portableCrc32));
}

export function damaged(reason: string): InputError {
  return new InputError(`the file is damaged: ${reason}`);
}

export function claimedLength(head: Uint8Array): number {
  if (head.length < PRELUDE_BYTES) throw damaged(`it is cut off after ${head.length} bytes`);
  const layout = viewOf(head).getUint32(LAYOUT_VERSION_AT, true);
  if (layout === LAYOUT_VERSION) return Number(viewOf(head).getBigUint64(FILE_LENGTH_AT, true));
  throw new InputError(
    `expected layout ${LAYOUT_VERSION}, found ${layout}: the file is damaged, or needs a newer Coppice`,
  );
}

export function checkLength(found: number, claimed: number): void {
  if (found !== claimed) throw damaged(`expected ${claimed} bytes, found ${found}`);
}

function contentOf(bytes: Uint8Array, crc32: Crc32): ContainerContent {
  const view = viewOf(bytes);
  const sum = checksum(slices(bytes.subarray(LAYOUT_VERSION_AT)), crc32);
  if (sum !== view.getUint32(CHECKSUM_AT, true)) throw damaged("its checksum does not match");
  const headerEnd = PRELUDE_BYTES + Number(view.getBigUint64(HEADER_LENGTH_AT, true));
  try {
    const header = parseJson(bytes.subarray(PRELUDE_BYTES, headerEnd)) as ContainerContent;
    const data = restore(header.data, bytes.subarray(aligned(headerEnd)));
    const { kind, version } = header;
    if (typeof kind === "string" && Number.isInteger(version)) return { kind, version, data };
  } catch {
    // Refused below.
  }
  throw damaged("its header does not describe its content");
}

/** The data of a whole container. Its arrays are views of `bytes`, which must be aligned. */
export function unpackContainer<T>(
  bytes: Uint8Array,
  { type, checkData, crc32 }: { type: ContentType; checkData: DataCheck<T>; crc32: Crc32 },
): T {
  const { kind, version, data } = contentOf(bytes, crc32);
  if (kind !== type.kind) {
    throw new InputError(`expected a stored ${type.kind}, found a stored ${quote(kind)}`);
  }
  if (version > type.version || version < (type.oldestVersion ?? type.version)) {
    const advice = version > type.version ? ", which needs a newer Coppice" : "";
    throw new InputError(
      `expected a ${kind} of version ${type.version}, found version ${version}${advice}`,
    );
  }
  checkData(data as T, version);
  return data as T;
}

/** Even bytes that are cut off within the magic number count. */
export function startsAsContainer(head: Uint8Array): boolean {
  return head.length > 0 && head.subarray(0, MAGIC.length).every((byte, i) => byte === MAGIC[i]);
}

/** What `fetch`, `readFile` or a file input gave, as a Uint8Array. */
export function asBytes(source: Uint8Array | ArrayBuffer): Uint8Array {
  if (source instanceof ArrayBuffer) return new Uint8Array(source);
  check(source instanceof Uint8Array, "bytes, as a Uint8Array or an ArrayBuffer", source);
  return source;
}

/** Reads a container from a copy of its bytes in shared memory, and has `checkData` vouch for it. */
export function decodeContainer<T>(
  source: Uint8Array | ArrayBuffer,
  type: ContentType,
  checkData: DataCheck<T>,
): T {
  const given = asBytes(source);
  if (!startsAsContainer(given)) {
    throw new InputError(`expected a stored ${type.kind}, found other bytes`);
  }
  checkLength(given.length, claimedLength(given));
  const bytes = sharedArray(Uint8Array, given.length);
  bytes.set(given);
  return unpackContainer(bytes, { type, checkData, crc32: portableCrc32 });
}

/** The kind that a container's first bytes claim, before anything is checked. */
export function claimedKind(head: Uint8Array): string | undefined {
  const header = new TextDecoder().decode(head.subarray(PRELUDE_BYTES, 4 * PRELUDE_BYTES));
  return /^\{"kind":"([^"]*)"/.exec(header)?.[1];
}
