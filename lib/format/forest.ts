import { InputError, quote } from "../base/errors.ts";
import type { Forest } from "../forest/forest.ts";
import { displayName } from "./bytes.ts";
import { cdecForestParser } from "./cdec_forest.ts";
import type { ReadOptions } from "./lines.ts";
import { type LineParser, parseRecognised } from "./recognise.ts";

/** A whole forest may be one line. */
const DEFAULT_MAX_LINE_LENGTH = 1 << 28;

function recognise(line: string, file: string): LineParser<Forest[]> {
  if (/^\s*\{/.test(line)) return cdecForestParser(file);
  throw new InputError(`expected a forest, found ${quote(line)}`);
}

/** Reads a file that holds one forest. Its format is recognised from its content. */
export async function readForest(path: string, options: ReadOptions = {}): Promise<Forest> {
  const maxLineLength = options.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH;
  const forests = await parseRecognised(path, recognise, { ...options, maxLineLength }) ?? [];
  if (forests.length === 1) return forests[0];
  throw new InputError(`expected one forest, found ${forests.length}`, { file: displayName(path) });
}
