// The lines of files.
import { warnOfOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { displayName } from "./bytes.ts";
import { type Input, openInput } from "./input.ts";
import {
  lineBatches,
  type LineVisitor,
  READ_OPTIONS,
  type ReadOptions,
  visitLines,
} from "./line_stream.ts";

export * from "./line_stream.ts";

function isOpen(source: string | Input): source is Input {
  return (source as Input)?.head instanceof Uint8Array;
}

/** Streams the lines of a file, or of standard input for "-". */
export async function* readLineBatches(
  source: string | Input,
  options: ReadOptions = {},
): AsyncGenerator<string[]> {
  await using input = isOpen(source) ? source : await openInput(source);
  yield* lineBatches(input, options);
}

/** Visits the lines of a file as they are read, as `visitLines` does. */
export async function forEachLine(
  source: string | Input,
  visit: LineVisitor,
  options: ReadOptions = {},
): Promise<void> {
  const file = isOpen(source) ? source.file : displayName(source);
  let line = 0;
  for await (const lines of readLineBatches(source, options)) {
    line = visitLines(lines, file, visit, line);
  }
}

export async function allLines(source: string | Input, options: ReadOptions): Promise<string[]> {
  const lines: string[] = [];
  await forEachLine(source, (line) => lines.push(line), options);
  return lines;
}

/**
 * All the lines of a text file, which may be gzipped or saved on Windows.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "a cat\r\na dog");
 * assert.deepEqual(await readLines(path), ["a cat", "a dog"]);
 * ```
 */
export function readLines(path: string, options: ReadOptions = {}): Promise<string[]> {
  needDeno("readLines", "pass lines as an array of strings");
  warnOfOptions("readLines", options, READ_OPTIONS);
  return allLines(path, options);
}
