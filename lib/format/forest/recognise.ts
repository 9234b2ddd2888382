import { atPlace } from "../../base/errors.ts";
import type { Input } from "../../io/input.ts";
import { forEachLine, type ReadOptions } from "../../io/lines.ts";

/** One format's reader, which is given each line and then asked for the result. */
export interface LineParser<T> {
  line(line: string, lineNumber: number): void;
  end(): T;
}

/**
 * Reads text whose first line that is not blank tells its format, in one pass, so that a pipe works
 * too. The result is undefined if there is no such line.
 */
export async function parseRecognised<T>(
  input: Input,
  recognise: (line: string) => LineParser<T>,
  options: ReadOptions,
): Promise<T | undefined> {
  let parser = undefined as LineParser<T> | undefined;
  await forEachLine(input, (line, lineNumber) => {
    if (parser === undefined && line.trim() !== "") {
      parser = recognise(line);
      for (let earlier = 1; earlier < lineNumber; earlier++) parser.line("", earlier);
    }
    parser?.line(line, lineNumber);
  }, options);
  return atPlace({ file: input.file }, () => parser?.end());
}
