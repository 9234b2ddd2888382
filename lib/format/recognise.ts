import { located } from "../base/errors.ts";
import { displayName } from "./bytes.ts";
import { forEachLine, type ReadOptions } from "./lines.ts";

/** One format's reader, which is given each line and then asked for the result. */
export interface LineParser<T> {
  line(line: string, lineNumber: number): void;
  end(): T;
}

/** Picks a parser from a line that is not blank, or returns nothing to see another line first. */
export type Recogniser<T> = (line: string, file: string) => LineParser<T> | undefined;

/**
 * Reads text whose format its first lines tell, in one pass, so that a pipe works too. The chosen
 * parser sees every line, those before the choice as blank. The result is undefined if none is.
 */
export async function parseRecognised<T>(
  path: string,
  recognise: Recogniser<T>,
  options: ReadOptions,
): Promise<T | undefined> {
  let parser = undefined as LineParser<T> | undefined;
  await forEachLine(path, (line, lineNumber) => {
    if (parser === undefined && line.trim() !== "") {
      parser = recognise(line, displayName(path));
      for (let earlier = 1; earlier < lineNumber; earlier++) parser?.line("", earlier);
    }
    parser?.line(line, lineNumber);
  }, options);
  try {
    return parser?.end();
  } catch (error) {
    throw located(error, { file: displayName(path) });
  }
}
