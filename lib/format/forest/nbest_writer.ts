import { check, checkChoice, checkInteger } from "../../base/check.ts";
import { quote } from "../../base/errors.ts";
import { warnOfOptions } from "../../base/options.ts";
import { needDeno } from "../../base/runtime.ts";
import { checkFeatures } from "../../forest/builder.ts";
import type { Features } from "../../forest/forest.ts";
import { formatNumber, formatValues, type Group, groupNames, unwritable } from "../feature_text.ts";
import { writeLines } from "../../io/write.ts";

/**
 * How features are spelt: `a=1 tm_0=2 tm_1=3` in cdec (and Joshua from version 5), `a= 1 tm= 2 3`
 * in moses, `a: 1 tm: 2 3` in moses-old, and `1 2 3` in joshua.
 */
export type NbestFormat = "cdec" | "moses" | "moses-old" | "joshua";

const NBEST_FORMATS: readonly NbestFormat[] = ["cdec", "moses", "moses-old", "joshua"];

/** One line of an n-best list. */
export interface Hypothesis {
  /** The translation, with a space between words. */
  readonly text: string;
  /** Its features, of which those that are 0 may be left out. */
  readonly features: Features;
  /** Its model score. */
  readonly score: number;
}

/** Options of {@link writeNbestLists}. */
export interface WriteNbestOptions {
  /** The default is "cdec". */
  readonly format?: NbestFormat;
}

function checkHypothesis(hypothesis: Hypothesis): void {
  check(typeof hypothesis?.text === "string", "{ text, features, score }", hypothesis);
  const { text, features, score } = hypothesis;
  const isNumber = (value: number): boolean => typeof value === "number" && !Number.isNaN(value);
  check(isNumber(score), "a score", score);
  checkFeatures(features, "features");
  for (const [name, value] of Object.entries(features)) {
    if (!isNumber(value)) check(false, `a number for the feature ${quote(name)}`, value);
    if (/^$|[ \t\n\r]|\|\|\||=[-+.\deE]+;/.test(name)) {
      throw unwritable("an n-best list", "feature", name);
    }
  }
  const word = text.split(/[ \t]/).find((word) => /[\n\r]|\|\|\|/.test(word));
  if (word !== undefined) throw unwritable("an n-best list", "word", word);
}

/** Writes lines in which each dense feature among `names` has a fixed place. */
function lineFormatter(
  names: readonly string[],
  format: NbestFormat,
  known?: readonly Group[],
): (id: number, hypothesis: Hypothesis) => string {
  const dense = format === "cdec" ? [] : groupNames(names, known)
    .filter(({ label, names }) => format === "joshua" || names.length > 1 || !label.includes("_"));
  const denseNames = new Set(dense.flatMap((group) => group.names));
  const mark = { "cdec": "=", "moses": "= ", "moses-old": ": ", "joshua": undefined }[format];
  return (id, { text, features, score }) => {
    const sparse = Object.keys(features).filter((name) => !denseNames.has(name))
      .map((name) => ({ label: name, names: [name] }));
    const groups = [...dense, ...sparse].map(({ label, names }) =>
      (mark === undefined ? "" : label + mark) + formatValues(features, names).join(" ")
    );
    return `${id} ||| ${text} ||| ${groups.join(" ")} ||| ${formatNumber(score)}`;
  };
}

/**
 * One line of an n-best list. Only cdec's form lets lines differ in their features, so write whole
 * lists in the others with {@link writeNbestLists}.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const line = formatNbestLine(0, { text: "a cat", features: { LM: -4 }, score: -2 });
 * assert.equal(line, "0 ||| a cat ||| LM=-4 ||| -2");
 * ```
 */
export function formatNbestLine(id: number, hypothesis: Hypothesis, format?: NbestFormat): string {
  format ??= "cdec";
  checkInteger(id, "the id", 0);
  checkChoice(format, "the format", NBEST_FORMATS);
  checkHypothesis(hypothesis);
  return lineFormatter(Object.keys(hypothesis.features), format)(id, hypothesis);
}

/** The lines of a list for each sentence, with the same dense features in the same order on each. */
export function* nbestLines(
  lists: readonly (readonly Hypothesis[])[],
  format: NbestFormat = "cdec",
  dense?: readonly Group[],
): Generator<string> {
  check(Array.isArray(lists) && lists.every(Array.isArray), "an array for each sentence", lists);
  checkChoice(format, "the format", NBEST_FORMATS);
  const names = new Set<string>();
  for (const hypothesis of lists.flat()) {
    checkHypothesis(hypothesis);
    for (const name in hypothesis.features) names.add(name);
  }
  const formatLine = lineFormatter([...names], format, dense);
  for (const [id, list] of lists.entries()) {
    for (const hypothesis of list) yield formatLine(id, hypothesis);
  }
}

/**
 * Writes a list of hypotheses for each sentence, with ids from 0.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await writeNbestLists(path, [[{ text: "a cat", features: { LM: -4 }, score: -2 }]]);
 * assert.equal(await Deno.readTextFile(path), "0 ||| a cat ||| LM=-4 ||| -2\n");
 * ```
 */
export async function writeNbestLists(
  path: string,
  lists: readonly (readonly Hypothesis[])[],
  options: WriteNbestOptions = {},
): Promise<void> {
  needDeno("writeNbestLists", "formatNbestLine gives each line");
  warnOfOptions("writeNbestLists", options, { format: true });
  check(typeof path === "string", "the path of a file", path);
  await writeLines(path, nbestLines(lists, options.format));
}
