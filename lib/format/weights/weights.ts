import { warnOfOptions } from "../../base/options.ts";
import { needDeno } from "../../base/runtime.ts";
import type { Weights } from "../../forest/weights.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/lines.ts";
import { parseWeights, readWeightsText } from "./source.ts";

export { WEIGHTS_FORMATS, type WeightsFormat, writeWeights } from "./writer.ts";

/**
 * Reads weights from lines of `name value` or `name=value`, a JSON object, a moses.ini or a
 * joshua.config. Features have the names that they get in the same decoder's n-best lists.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "[weight]\nTM0= 0.2 0.3");
 * assert.deepEqual(await readWeights(path), { TM0_0: 0.2, TM0_1: 0.3 });
 * ```
 */
export async function readWeights(path: string, options: ReadOptions = {}): Promise<Weights> {
  needDeno("readWeights", "pass weights as a plain object, such as JSON.parse gives");
  warnOfOptions("readWeights", options, READ_OPTIONS);
  return parseWeights(await readWeightsText(path, options));
}
