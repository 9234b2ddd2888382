// Language models as files.
import { warnOfOptions } from "../../base/options.ts";
import { needDeno } from "../../base/runtime.ts";
import { readChecked } from "../../io/container.ts";
import { type Input, isContainer, withInput } from "../../io/input.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/lines.ts";
import type { LanguageModel } from "../../lm/language_model.ts";
import { expectContent, type ExpectOptions } from "../content.ts";
import { parseArpaStream } from "./arpa_parser.ts";
import { storedLanguageModel } from "./stored.ts";

export { parseArpa } from "./arpa_parser.ts";
export { writeArpa } from "./arpa_writer.ts";

/** The language model of an open file. */
export async function languageModelFrom(
  input: Input,
  options: ExpectOptions,
): Promise<LanguageModel> {
  if (isContainer(input)) return storedLanguageModel((...how) => readChecked(input, ...how));
  return await parseArpaStream((await expectContent(input, "lm", options)).input, options);
}

/**
 * Reads a language model of any order from an ARPA file, or one from `writeCompiled`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "\\data\\\nngram 1=1\n\\1-grams:\n-1 <unk>\n\\end\\");
 * assert.equal((await readArpa(path)).order, 1);
 * ```
 */
export function readArpa(path: string, options: ReadOptions = {}): Promise<LanguageModel> {
  needDeno("readArpa", "loadLanguageModel takes the bytes");
  warnOfOptions("readArpa", options, READ_OPTIONS);
  return withInput(path, (input) => languageModelFrom(input, options));
}
