import { check } from "../base/check.ts";
import { needDeno } from "../base/runtime.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { isLanguageModel, type LanguageModel } from "../lm/language_model.ts";
import { writeContainer } from "../io/container.ts";
import { STORED_GRAMMAR } from "./grammar/stored.ts";
import { STORED_LANGUAGE_MODEL } from "./lm/stored.ts";

/**
 * Writes a grammar or a language model in Coppice's binary form, which `readGrammar` and `readArpa`
 * recognise, and load without parsing.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseGrammar, readGrammar } from "@coppice/coppice";
 * const path = await Deno.makeTempFile();
 * await writeCompiled(path, parseGrammar(["[X] ||| chat ||| cat ||| 1"]));
 * assert.deepEqual((await readGrammar(path)).targetWords, ["cat"]);
 * ```
 */
export async function writeCompiled(path: string, model: Grammar | LanguageModel): Promise<void> {
  needDeno("writeCompiled");
  check(typeof path === "string", "the path of a file", path);
  const isGrammar = (model as Grammar)?.trie instanceof Int32Array;
  const isKnown = isGrammar || isLanguageModel(model);
  check(isKnown, "a grammar or a language model", model);
  await writeContainer(path, {
    ...isGrammar ? STORED_GRAMMAR : STORED_LANGUAGE_MODEL,
    data: model,
  });
}

/** Whether a command is to compile what it writes, by the format asked for or else the name. */
export function isCompiled(path: string, format?: string): boolean {
  return format === undefined ? /\.bin(\.gz)?$/.test(path) : format === "coppice";
}
