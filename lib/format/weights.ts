import { distance } from "npm:fastest-levenshtein@1.0.16";
import { check } from "../base/check.ts";
import { InputError, located, quote } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import type { Weights } from "../forest/weights.ts";
import { displayName } from "./bytes.ts";
import { JsonMembers } from "./json_members.ts";
import { readLines, type ReadOptions } from "./lines.ts";
import { contentOf, dialectOf, findSlots, isJson } from "./weight_lines.ts";

export {
  WEIGHTS_FORMATS,
  type WeightsFormat,
  writeWeights,
  type WriteWeightsOptions,
} from "./weights_writer.ts";

function parseJsonWeights(lines: readonly string[], file: string): Weights {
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
  lines.forEach((line, row) => {
    try {
      if (contentOf(line) !== "") json.line(line, row + 1);
    } catch (error) {
      throw located(error, { file, line: row + 1 });
    }
  });
  json.end();
  return Object.fromEntries(weights);
}

/**
 * Reads weights from lines of `name value` or `name=value`, a JSON object, a moses.ini or a
 * joshua.config. Features have the names that they get in the same decoder's n-best lists.
 */
export async function readWeights(path: string, options: ReadOptions = {}): Promise<Weights> {
  return parseWeights(await readLines(path, options), displayName(path));
}

export function parseWeights(lines: readonly string[], file: string): Weights {
  const contents = lines.map(contentOf);
  if (isJson(contents)) return parseJsonWeights(lines, file);
  const slots = findSlots(contents, file);
  if (slots.length === 0 && dialectOf(contents) !== "cdec" && !contents.includes("[weight]")) {
    throw new InputError("expected weights, found only a decoder's other settings", { file });
  }
  return Object.fromEntries(slots.map(({ name, value }) => [name, value]));
}

const MOST_WARNINGS = 10;

function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** Warns of each weight other than 0 that no feature has, and suggests the nearest name. */
export function warnOfUnknownWeights(
  weights: Weights,
  featureNames: Iterable<string>,
  options: WarningOptions = {},
): void {
  const known = new Set(featureNames);
  const unknown = Object.keys(weights).filter((name) => !known.has(name) && weights[name] !== 0);
  for (const name of unknown.slice(0, MOST_WARNINGS)) {
    const nearest = nearestName(name, known);
    const hint = nearest === undefined ? "" : `; the nearest name is ${quote(nearest)}`;
    warn(options, `no feature is named ${quote(name)}, so its weight has no effect${hint}`);
  }
  if (unknown.length > MOST_WARNINGS) {
    warn(options, `${unknown.length - MOST_WARNINGS} more weights name no feature`);
  }
}
