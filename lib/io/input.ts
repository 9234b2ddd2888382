// A file that is opened once and looked at before it is read, so that a pipe works like any other.
import { check } from "../base/check.ts";
import { needDeno } from "../base/runtime.ts";
import { displayName, readBytes } from "./bytes.ts";
import { type NamedStream, peek } from "./chunks.ts";
import { startsAsContainer } from "./container_bytes.ts";

export { refuseBinary, refuseUnmarkedUtf16 } from "./binary_files.ts";

/** The bytes of a file, with any gzip undone. `head` has its first line or 32 bytes, at least. */
export interface Input extends NamedStream, AsyncDisposable {
  readonly path: string;
}

const HEAD_BYTES = 32;
const LINE_FEED = 10;

export async function openInput(path: string): Promise<Input> {
  needDeno("reading a file");
  check(typeof path === "string", "the path of a file", path);
  const source = readBytes(path);
  // A pipe's writer may wait for the answer to one short line.
  const peeked = await peek(
    source,
    (head) => head.length >= HEAD_BYTES || head.includes(LINE_FEED),
  );
  return {
    ...peeked,
    path,
    file: displayName(path),
    [Symbol.asyncDispose]: async () => void await source.return(undefined),
  };
}

/** Opens a file for as long as `read` takes. */
export async function withInput<T>(path: string, read: (input: Input) => Promise<T>): Promise<T> {
  await using input = await openInput(path);
  return await read(input);
}

export function isContainer(input: Input): boolean {
  return startsAsContainer(input.head);
}
