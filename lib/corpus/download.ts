import { basename, dirname } from "node:path";
import { InputError } from "../base/errors.ts";
import type { RunOptions } from "../base/run.ts";
import { onStop } from "../base/stop.ts";
import { fileError } from "../io/bytes.ts";
import { writeWhole } from "../io/write.ts";

const STALL_MILLISECONDS = 60_000;
const MEGABYTE = 1e6;

/** The size of a file, or undefined if there is none. */
export async function fileSize(path: string): Promise<number | undefined> {
  try {
    return (await Deno.stat(path)).size;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw fileError(error, path);
  }
}

/** Names the file and the version of it that a response carries. */
function versionOf(url: string, { headers }: Response): string {
  return JSON.stringify([url, headers.get("etag"), headers.get("last-modified")]);
}

interface Transfer {
  readonly response: Response;
  /** Where in the file the response's body starts. */
  readonly offset: number;
  /** The whole file's, where the server states it. */
  readonly length: number | undefined;
}

/** A 206 may hold less than was asked for (RFC 9110, 15.3.7), so it must state the whole length. */
function transferOf(response: Response): Transfer | undefined {
  const { status, headers } = response;
  const length = Number(headers.get("content-length") ?? NaN);
  if (status === 200) return { response, offset: 0, length: length >= 0 ? length : undefined };
  const range = /^bytes (\d+)-\d+\/(\d+)$/i.exec(headers.get("content-range") ?? "");
  if (status === 206 && range) return { response, offset: +range[1], length: +range[2] };
}

/** Asks for the rest of the file, or for all of it if the part at hand cannot be continued. */
async function request(url: string, path: string, signal: AbortSignal): Promise<Transfer> {
  // Offsets count the file's own bytes, so the server must not compress them again.
  const headers = { "accept-encoding": "identity" };
  const offset = await fileSize(`${path}.version`) && await fileSize(`${path}.part`);
  if (offset) {
    const range = `bytes=${offset}-`;
    const response = await fetch(url, { headers: { ...headers, range }, signal });
    const rest = transferOf(response);
    const isSameFile = versionOf(url, response) === await Deno.readTextFile(`${path}.version`);
    if (rest?.offset === offset && isSameFile) return rest;
    await response.body?.cancel();
  }
  const response = await fetch(url, { headers, signal });
  const whole = transferOf(response);
  if (whole?.offset === 0) return whole;
  await response.body?.cancel();
  const reason =
    `expected a file, found HTTP status ${response.status}; --url names another address`;
  throw new InputError(reason, { file: url });
}

/** Adds one response to the part at hand. Returns that part's size, and the whole file's. */
async function receive(url: string, path: string, options: RunOptions): Promise<[number, number]> {
  const end = new AbortController();
  using _ = onStop(options, (reason) => end.abort(reason));
  const giveUp = (): void => end.abort(new TypeError("the server has stopped answering"));
  let timer = setTimeout(giveUp, STALL_MILLISECONDS);
  try {
    const { response, offset, length } = await request(url, path, end.signal);
    const total = length && Math.ceil(length / MEGABYTE);
    await Deno.mkdir(dirname(path), { recursive: true });
    const mode = offset > 0 ? { append: true } : { write: true, create: true, truncate: true };
    using file = await Deno.open(`${path}.part`, mode);
    await writeWhole(`${path}.version`, [versionOf(url, response)]);
    const task = `Downloading ${basename(path)} (MB)`;
    let bytes = offset;
    for await (const chunk of response.body ?? []) {
      clearTimeout(timer);
      timer = setTimeout(giveUp, STALL_MILLISECONDS);
      for (let done = 0; done < chunk.length;) done += await file.write(chunk.subarray(done));
      bytes += chunk.length;
      options.onProgress?.({ task, done: Math.ceil(bytes / MEGABYTE), total });
    }
    await file.syncData();
    return [bytes, length ?? bytes];
  } finally {
    clearTimeout(timer);
  }
}

function explain(error: unknown, url: string, path: string): unknown {
  if (error instanceof Deno.errors.NotCapable) {
    return new InputError("downloading needs the network; run this command as `deno task data`");
  }
  // Fetch reports every failure of the network as a TypeError.
  if (!(error instanceof TypeError)) return fileError(error, path);
  const cause = error.cause instanceof Error ? error.cause : error;
  const reason = `the download failed (${cause.message}); run the command again to resume it`;
  return new InputError(reason, { file: url });
}

/** Downloads a file unless it is there already. A download that was cut off is resumed. */
export async function download(url: string, path: string, options: RunOptions): Promise<void> {
  if (await fileSize(path) !== undefined) return;
  try {
    for (let before = 0;;) {
      const [bytes, length] = await receive(url, path, options);
      if (bytes === length) return await Deno.rename(`${path}.part`, path);
      if (bytes > length) await Deno.remove(`${path}.part`);
      if (bytes > length || bytes <= before) {
        throw new TypeError(`expected ${length} bytes, found ${bytes}`);
      }
      before = bytes;
    }
  } catch (error) {
    throw explain(error, url, path);
  }
}
