// A file of weights, together with the file of more weights that a configuration may name.
import { dirname, resolve } from "node:path";
import { check } from "../../base/check.ts";
import { describePlace, InputError, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { Weights } from "../../forest/weights.ts";
import { regularFile } from "../../io/bytes.ts";
import { type Input, withInput } from "../../io/input.ts";
import { JsonMembers } from "../../io/json_members.ts";
import { allLines, type ReadOptions, visitLines } from "../../io/lines.ts";
import { expectContent, type ExpectOptions } from "../content.ts";
import type { Group } from "../feature_text.ts";
import { contentsOf, findSlots, isJson, weightsDialectOf } from "./lines.ts";
import { rowsOfSection } from "./moses_ini.ts";

export interface WeightsText {
  readonly lines: readonly string[];
  readonly file: string;
  /** Those of Moses's [weight-file] or Joshua's weights-file, and the rows that name it. */
  readonly linked?: { readonly weights: Weights; readonly rows: readonly number[] };
}

const JOSHUA_LINK = /^weights[-_]?file ?= ?/;

function parseJsonWeights({ lines, file }: WeightsText, contents: readonly string[]): Weights {
  const weights = new Map<string, number>();
  const json = new JsonMembers(file, {
    member(name, value): void {
      check(Number.isFinite(value), `a finite number as the weight of ${quote(name)}`, value);
      if (weights.has(name)) {
        throw new InputError(`expected one weight for ${quote(name)}, found a second`);
      }
      weights.set(name, value as number);
    },
    endObject(): void {},
  });
  visitLines(lines, file, (text, line) => contents[line - 1] !== "" && json.line(text, line));
  json.end();
  return Object.fromEntries(weights);
}

/** Moses adds a linked weight to its own of that name, and Joshua lets its own win. */
export function parseWeights(text: WeightsText): Weights {
  const { lines, file, linked } = text;
  const contents = contentsOf(lines);
  if (isJson(contents)) return parseJsonWeights(text, contents);
  const [slots, dialect] = [findSlots(contents, file), weightsDialectOf(contents)];
  if (slots.length === 0 && !linked && dialect !== "cdec" && !contents.includes("[weight]")) {
    throw new InputError("expected weights, found only a decoder's other settings", { file });
  }
  const more = new Map(Object.entries(linked?.weights ?? {}));
  const own = slots.map(({ name, label, value, row }): [string, number] => {
    const other = more.get(name);
    more.delete(name);
    if (other === undefined || dialect.startsWith("joshua")) return [name, value];
    if (label === name && name.includes("_")) return [name, value + other];
    const reason = `expected only sparse weights in the [weight-file], found ${quote(name)}`;
    throw new InputError(reason, { file, line: row + 1 });
  });
  return Object.fromEntries([...own, ...more]);
}

/** The file's labels, if any has several values, and so tells dense features from sparse ones. */
export function groupsOf({ lines, file }: WeightsText): Group[] {
  const contents = contentsOf(lines);
  const slots = isJson(contents) ? [] : findSlots(contents, file);
  if (slots.every(({ name, label }) => name === label)) return [];
  return Array.from(
    Map.groupBy(slots, ({ label }) => label),
    ([label, members]) => ({ label, names: members.map(({ name }) => name) }),
  );
}

async function unlinkedText(opened: Input, options: ExpectOptions): Promise<WeightsText> {
  const { input } = await expectContent(opened, "weights", options);
  return { lines: await allLines(input, options), file: input.file };
}

export async function weightsTextFrom(input: Input, options: ExpectOptions): Promise<WeightsText> {
  const text = await unlinkedText(input, options);
  const contents = contentsOf(text.lines);
  if (contents.includes("[alternate-weight-setting]")) {
    warn(options, `${text.file}: the weights of [alternate-weight-setting] are not read`);
  }
  const rows = [
    ...rowsOfSection(contents, "weight-file"),
    ...contents.flatMap((line, row) => JOSHUA_LINK.test(line) ? [row] : []),
  ];
  const [row, second] = rows.filter((row) => contents[row] !== "[weight-file]");
  if (row === undefined) return text;
  const place = { file: text.file, line: (second ?? row) + 1 };
  if (second !== undefined) throw new InputError("expected one file of weights, found two", place);
  const name = contents[row].replace(JOSHUA_LINK, "");
  const path = [name, resolve(dirname(input.path), name)].find(regularFile);
  if (path === undefined) {
    // A configuration that was copied from another machine still serves as a template.
    const missing = `there is no file ${quote(name)}, so the weights that it holds are not read`;
    warn(options, `${describePlace(place)}: ${missing}`);
    return text;
  }
  const weights = parseWeights(await withInput(path, (other) => unlinkedText(other, options)));
  return { ...text, linked: { weights, rows } };
}

export function readWeightsText(path: string, options: ReadOptions): Promise<WeightsText> {
  return withInput(path, (input) => weightsTextFrom(input, options));
}
