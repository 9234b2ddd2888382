import { check, checkChoice } from "../../base/check.ts";
import { InputError, located, quote } from "../../base/errors.ts";
import { warnOfOptions } from "../../base/options.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import { needDeno } from "../../base/runtime.ts";
import { checkWeights, type Weights } from "../../forest/weights.ts";
import {
  formatNumber,
  formatValues,
  type Group,
  groupNames,
  NO_LABEL,
  unwritable,
} from "../feature_text.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/lines.ts";
import {
  contentsOf,
  findSlots,
  isJson,
  oldSectionOf,
  type Slot,
  weightsDialectOf,
} from "./lines.ts";
import { rowsOfSection } from "./moses_ini.ts";
import { parseWeights, readWeightsText, type WeightsText } from "./source.ts";
import { writeLines } from "../../io/write.ts";

/** "moses" is the [weight] section of moses.ini, and "moses-old" its [weight-d], [weight-l], …. */
export type WeightsFormat = "cdec" | "json" | "moses" | "moses-old" | "joshua";

export const WEIGHTS_FORMATS = ["cdec", "json", "moses", "moses-old", "joshua"] as const;

/** Options of {@link writeWeights}. Those for reading apply to the template. */
export interface WriteWeightsOptions extends ReadOptions {
  /** The default is "cdec", or "json" if the path ends in ".json" or a name needs it. */
  readonly format?: WeightsFormat;
  /**
   * A moses.ini, a joshua.config or another weights file, to be copied with these weights in place
   * of its own. Its format overrules `format`, and its other weights and settings stay.
   */
  readonly template?: string;
}

type TextFormat = Exclude<WeightsFormat, "json">;

function jsonLines(weights: Weights): string[] {
  const members = Object.entries(weights)
    .map(([name, value]) => `\n  ${JSON.stringify(name)}: ${formatNumber(value)}`);
  return [`{${members.join(",")}\n}`];
}

function textLines(weights: Weights, format: TextFormat, dense?: readonly Group[]): string[] {
  if (format === "cdec" || format === "joshua") {
    // cdec takes a line's last "=" for the end of the name.
    return Object.entries(weights)
      .map(([name, value]) => `${name}${name.includes("=") ? "=" : " "}${formatNumber(value)}`);
  }
  const groups = groupNames(Object.keys(weights), dense);
  if (format === "moses-old") {
    return groups.flatMap((
      { label, names },
    ) => [`[${oldSectionOf(label)}]`, ...formatValues(weights, names)]);
  }
  const lines = groups.map(({ label, names }) =>
    `${label}= ${formatValues(weights, names).join(" ")}`
  );
  return ["[weight]", ...lines];
}

function readsBack(name: string, format: TextFormat): boolean {
  if (/[\n\r]|^\ufeff/.test(name) || !name.isWellFormed()) return false;
  // Joshua takes a line with "=" for a setting.
  if (format === "joshua" && name.includes("=")) return false;
  // In a moses.ini, "#" starts a comment wherever it stands.
  if (format.startsWith("moses") && name.includes("#")) return false;
  const contents = contentsOf(textLines({ [name]: 1 }, format));
  try {
    return !isJson(contents) && findSlots(contents, "").some((slot) => slot.name === name);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function checkedLines(weights: Weights, format: WeightsFormat, dense?: readonly Group[]): string[] {
  if (format === "json") return jsonLines(weights);
  if (format === "joshua" && Object.keys(weights).some((name) => name.startsWith(`${NO_LABEL}_`))) {
    throw new InputError(
      "these weights have only positions, so give joshua.config as the template",
    );
  }
  const misfit = Object.keys(weights).find((name) => !readsBack(name, format));
  if (misfit === undefined) return textLines(weights, format, dense);
  throw unwritable(`the ${format} format`, "weight", misfit);
}

/** `content` is the line without its comment. */
function replaceValue(line: string, content: string, { fromEnd }: Slot, value: number): string {
  const texts = content.split(" ");
  const { index } = [...line.matchAll(/[^ \t]+/g)][texts.length - fromEnd];
  const old = texts[texts.length - fromEnd];
  const start = index + old.lastIndexOf("=") + 1;
  return line.slice(0, start) + formatNumber(value) + line.slice(index + old.length);
}

/** The lines for the weights that a template has no place for. */
function addedLines(
  extras: Weights,
  { contents, slots }: { readonly contents: readonly string[]; readonly slots: readonly Slot[] },
  dense: readonly Group[] | undefined,
): string[] {
  const dialect = weightsDialectOf(contents);
  const needed = groupNames(Object.keys(extras), dense)
    .filter(({ names }) => names.some((name) => Object.hasOwn(extras, name) && extras[name] !== 0));
  const added = Object.entries(extras).filter(([, value]) => value !== 0);
  if (added.length === 0) return [];
  if (dialect === "moses-old" || dialect === "joshua-old") {
    throw new InputError(`expected a place for the weight ${quote(added[0][0])}, found none`);
  }
  if (dialect !== "moses") return checkedLines(Object.fromEntries(added), dialect);
  const sizes = Map.groupBy(slots, ({ label }) => label);
  const { label, names } = needed.find(({ label }) => sizes.has(label)) ?? {};
  if (label === undefined) return checkedLines(Object.fromEntries(added), dialect, needed);
  const found = sizes.get(label)!.length;
  throw new InputError(`expected ${names!.length} weight(s) for ${quote(label)}, found ${found}`);
}

function fillTemplate(template: WeightsText, given: Weights, dense?: readonly Group[]): string[] {
  const { file, linked = { weights: {}, rows: [] } } = template;
  const contents = contentsOf(template.lines);
  if (isJson(contents)) throw new InputError("expected a text template, found JSON");
  const lines = [...template.lines];
  const slots = findSlots(contents, file);
  const old = template.linked && parseWeights(template);
  const extras = new Map(Object.entries({ ...old, ...given }));
  // The linked file is not ours to change, so the copy takes over its weights once any has moved.
  if (Object.keys(linked.weights).every((name) => extras.get(name) === old![name])) {
    for (const name in linked.weights) extras.delete(name);
  } else for (const row of linked.rows) lines[row] = `# ${lines[row]}`;
  for (const slot of slots.filter(({ name }) => extras.has(name))) {
    const { name, row } = slot;
    lines[row] = replaceValue(lines[row], contents[row], slot, extras.get(name)!);
    extras.delete(name);
  }
  const added = addedLines(Object.fromEntries(extras), { contents, slots }, dense);
  const end = rowsOfSection(contents, "weight").at(-1);
  if (end === undefined) return [...lines, ...added];
  return [...lines.slice(0, end + 1), ...added.slice(1), ...lines.slice(end + 1)];
}

export function namesJson(path: string): boolean {
  return /\.json(\.gz)?$/.test(path);
}

function defaultLines(path: string, weights: Weights, options: WarningOptions): string[] {
  if (namesJson(path)) return jsonLines(weights);
  const misfit = Object.keys(weights).find((name) => !readsBack(name, "cdec"));
  if (misfit === undefined) return textLines(weights, "cdec");
  warn(options, `${path}: written as JSON, since plain text cannot hold the name ${quote(misfit)}`);
  return jsonLines(weights);
}

/** {@link WriteWeightsOptions} once the template has been read. */
export interface WeightsLayout extends WarningOptions {
  readonly format?: WeightsFormat;
  readonly template?: WeightsText;
  /** Which weights Moses reads on one line, where that is known and need not be guessed. */
  readonly dense?: readonly Group[];
}

/** The lines that the file at `path` is to hold. */
export function weightsLines(path: string, weights: Weights, layout: WeightsLayout): string[] {
  const { format, template, dense } = layout;
  if (template === undefined) {
    return format ? checkedLines(weights, format, dense) : defaultLines(path, weights, layout);
  }
  try {
    return fillTemplate(template, weights, dense);
  } catch (error) {
    throw located(error, { file: template.file });
  }
}

/**
 * Writes weights so that they read back exactly, by default as lines of `name value`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await writeWeights(path, { TM0_0: 0.2, TM0_1: 0.3 }, { format: "moses" });
 * assert.equal(await Deno.readTextFile(path), "[weight]\nTM0= 0.2 0.3\n");
 * ```
 */
export async function writeWeights(
  path: string,
  weights: Weights,
  options: WriteWeightsOptions = {},
): Promise<void> {
  needDeno("writeWeights", "JSON.stringify gives their text");
  warnOfOptions("writeWeights", options, { ...READ_OPTIONS, format: true, template: true });
  const { format, onWarning } = options;
  check(typeof path === "string", "the path of a file", path);
  checkWeights(weights);
  if (format !== undefined) checkChoice(format, "the format", WEIGHTS_FORMATS);
  const template = options.template === undefined
    ? undefined
    : await readWeightsText(options.template, options);
  await writeLines(path, weightsLines(path, weights, { format, template, onWarning }));
}
