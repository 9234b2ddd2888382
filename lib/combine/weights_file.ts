// A combination's weights as a file of JSON.
import { check } from "../base/check.ts";
import { InputError, located } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { checkWeights } from "../forest/weights.ts";
import { displayName } from "../io/bytes.ts";
import { READ_OPTIONS, readLines, type ReadOptions } from "../io/lines.ts";
import { writeWhole } from "../io/write.ts";
import { checkCombinationWeights, type CombinationWeights } from "./weights.ts";

const FORMAT = "coppice combination weights";
/** Weights hold only for the features that they were trained on, so a change to those raises it. */
const VERSION = 1;

function checkWhole(weights: CombinationWeights): CombinationWeights {
  checkCombinationWeights(weights);
  checkWeights(weights.matches);
  const { systems, forest, matches } = weights;
  return { ...systems && { systems }, forest, matches };
}

/**
 * Saves the weights of a combination, whole or not at all.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await writeCombinationWeights(path, { matches: {}, forest: { Words: 1 } });
 * assert.equal(JSON.parse(await Deno.readTextFile(path)).version, 1);
 * ```
 */
export async function writeCombinationWeights(
  path: string,
  weights: CombinationWeights,
): Promise<void> {
  needDeno("writeCombinationWeights", "JSON.stringify gives their text");
  check(typeof path === "string", "the path of a file", path);
  const stored = { format: FORMAT, version: VERSION, ...checkWhole(weights) };
  await writeWhole(path, [JSON.stringify(stored, undefined, 2), "\n"]);
}

function parse(text: string): CombinationWeights {
  const expected = "expected the weights that `combine train` writes";
  let stored;
  try {
    stored = JSON.parse(text);
  } catch {
    const found = text.includes(FORMAT)
      ? "a file of them that is damaged or cut short"
      : "other text";
    throw new InputError(`${expected}, found ${text.trim() === "" ? "an empty file" : found}`);
  }
  if (stored?.format !== FORMAT) throw new InputError(`${expected}, found other JSON`);
  check(
    stored.version === VERSION,
    `version ${VERSION} of a combination's weights`,
    stored.version,
  );
  return checkWhole(stored);
}

/**
 * Reads what `writeCombinationWeights` or `coppice combine train` wrote.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const [path, weights] = [await Deno.makeTempFile(), { matches: {}, forest: { Words: 1 } }];
 * await writeCombinationWeights(path, weights);
 * assert.deepEqual(await readCombinationWeights(path), weights);
 * ```
 */
export async function readCombinationWeights(
  path: string,
  options: ReadOptions = {},
): Promise<CombinationWeights> {
  checkOptions("readCombinationWeights", options, READ_OPTIONS);
  const lines = await readLines(path, options);
  try {
    return parse(lines.join("\n"));
  } catch (error) {
    throw located(error, { file: displayName(path) });
  }
}
