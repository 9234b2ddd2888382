// The one line reader, on which every text format sits. The core loads this file.
import { check } from "../base/check.ts";
import { InputError, located } from "../base/errors.ts";
import type { Names } from "../base/options.ts";
import { warn, WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import { refuseBinary, refuseUnmarkedUtf16 } from "./binary_files.ts";
import type { NamedStream } from "./chunks.ts";
import { Utf8Stream } from "./utf8.ts";

/** The ways to read a file whose content leaves a doubt. */
export type Reading =
  | "text"
  | "tsv"
  | "csv"
  | "bars"
  | "header"
  | "no-header"
  | "acceptor"
  | "transducer"
  | "id-order"
  | "file-order"
  | "keep-subwords";

export const READINGS: readonly Reading[] = [
  ...["text", "tsv", "csv", "bars", "header", "no-header", "acceptor", "transducer"] as const,
  ...["id-order", "file-order", "keep-subwords"] as const,
];

/** Options of everything that reads text. */
export interface ReadOptions extends WarningOptions {
  /** Such as "latin1" or "gbk". The default is UTF-8, and a byte-order mark overrules both. */
  readonly encoding?: string;
  /** The most characters in one line. The default is 2²⁴. */
  readonly maxLineLength?: number;
  /** Decides what the content leaves in doubt. The default is to guess, and say so. */
  readonly readAs?: Reading | readonly Reading[];
}

export const READ_OPTIONS: Names<ReadOptions> = {
  ...WARNING_OPTIONS,
  encoding: true,
  maxLineLength: true,
  readAs: true,
};

export const DEFAULT_MAX_LINE_LENGTH = 1 << 24;
const CARRIAGE_RETURN = 13;

export function markedEncoding(head: Uint8Array): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  return head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? "utf-8" : undefined;
}

export function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    check(false, "an encoding such as utf-8, latin1 or gbk", encoding);
  }
}

/** How many lines of a chunk end before its first undecodable byte. `previous` leads up to it. */
function linesBeforeFault(encoding: string, previous: Uint8Array, chunk: Uint8Array): number {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let lines = 0;
  try {
    // Only a character cut by the chunk's edge matters in what went before.
    if (!encoding.startsWith("utf-16")) {
      let start = previous.length;
      while (start > 0 && previous[start - 1] >= 0x30) start--;
      decoder.decode(previous.subarray(start), { stream: true });
    }
    for (let i = 0; i < chunk.length; i++) {
      if (decoder.decode(chunk.subarray(i, i + 1), { stream: true }).endsWith("\n")) lines++;
    }
  } catch {
    // The fault has been reached.
  }
  return lines;
}

function withoutReturn(line: string): string {
  return line.charCodeAt(line.length - 1) === CARRIAGE_RETURN ? line.slice(0, -1) : line;
}

/** The lines of a stream, as they arrive. Only LF ends one. */
export async function* lineBatches(
  input: NamedStream,
  options: ReadOptions,
): AsyncGenerator<string[]> {
  const { maxLineLength = DEFAULT_MAX_LINE_LENGTH } = options;
  const asked = strictDecoder(options.encoding ?? "utf-8");
  const { file, head, chunks } = input;
  refuseBinary(input);
  if (options.encoding === undefined) refuseUnmarkedUtf16(input);
  const decoder = strictDecoder(markedEncoding(head) ?? asked.encoding);
  const utf8 = decoder.encoding === "utf-8" ? new Utf8Stream() : undefined;
  let linesRead = 0;
  let unfinished = "";
  let previous: Uint8Array = new Uint8Array(0);

  function decode(chunk: Uint8Array, stream: boolean): string {
    try {
      return utf8?.decode(chunk, stream) ?? decoder.decode(chunk, { stream });
    } catch {
      throw new InputError(
        `expected ${decoder.encoding.toUpperCase()} text, found other bytes; ` +
          "name the file's encoding with --encoding (such as latin1)",
        { file, line: linesRead + 1 + linesBeforeFault(decoder.encoding, previous, chunk) },
      );
    }
  }

  function checkLength(line: string, index: number): void {
    if (line.length <= maxLineLength) return;
    throw new InputError(
      `the line has over ${maxLineLength} characters; raise --max-line-length to read it`,
      { file, line: linesRead + index + 1 },
    );
  }

  for await (const chunk of chunks) {
    const lines = decode(chunk, true).split("\n");
    previous = chunk;
    lines[0] = unfinished + lines[0];
    lines.forEach(checkLength);
    unfinished = lines.pop()!;
    linesRead += lines.length;
    if (lines.length > 0) yield lines.map(withoutReturn);
  }
  unfinished += decode(new Uint8Array(0), false);
  if (linesRead === 0 && /\r./s.test(unfinished)) {
    warn(
      options,
      `${file}: read as one line, since only LF ends one; if CR does here, use tr '\\r' '\\n'`,
    );
  }
  if (unfinished !== "") yield [withoutReturn(unfinished)];
}

export type LineVisitor = (line: string, lineNumber: number) => void;

/** Calls `visit` on each line, numbered from 1. An InputError that it throws gains the place. */
export function visitLines(
  lines: Iterable<string>,
  file: string,
  visit: LineVisitor,
  line = 0,
): number {
  try {
    for (const text of lines) visit(text, ++line);
    return line;
  } catch (error) {
    throw located(error, { file, line });
  }
}
