// A tagger's file. It holds the bytes of `toBytes`, which the core loads too.
import { check } from "../base/check.ts";
import { InputError, located } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { readChecked, writeContainer } from "../io/container.ts";
import { isContainer, openInput } from "../io/input.ts";
import { checkTaggerModel, TAGGER_CONTENT } from "../tagger/model.ts";
import { checkFeaturesOption, type LoadTaggerOptions, Tagger } from "../tagger/tagger.ts";

/**
 * Saves a tagger as one file, whole or not at all.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { readTagger, trainTagger } from "../../mod.ts";
 * const path = await Deno.makeTempFile();
 * await writeTagger(path, await trainTagger([{ words: ["cats", "purr"], tags: ["N", "V"] }]));
 * assert.deepEqual((await readTagger(path)).tag(["cats", "purr"]), ["N", "V"]);
 * await Deno.remove(path);
 * ```
 */
export async function writeTagger(path: string, tagger: Tagger): Promise<void> {
  needDeno("writeTagger", "use the tagger's toBytes()");
  check(typeof path === "string", "the path of a file", path);
  check(tagger instanceof Tagger, "a tagger, such as trainTagger gives", tagger);
  await writeContainer(path, { ...TAGGER_CONTENT, data: tagger.model });
}

/**
 * Loads a tagger that `writeTagger` or `coppice tagger train` saved.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * await assert.rejects(readTagger("README.md"), /expected a stored tagger/);
 * ```
 */
export async function readTagger(path: string, options: LoadTaggerOptions = {}): Promise<Tagger> {
  needDeno("readTagger", "taggerFromBytes takes the bytes");
  checkOptions("readTagger", options, { features: true });
  checkFeaturesOption(options.features);
  await using input = await openInput(path);
  try {
    if (!isContainer(input)) {
      throw new InputError("expected a stored tagger, found another kind of file");
    }
    return new Tagger(await readChecked(input, TAGGER_CONTENT, checkTaggerModel), options.features);
  } catch (error) {
    throw located(error, { file: input.file });
  }
}
