import { distance } from "npm:fastest-levenshtein@1.0.16";
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { checkWeights, type Weights } from "../forest/weights.ts";
import { JsonMembers } from "./json_members.ts";
import type { ReadOptions } from "./lines.ts";
import { parseNumber } from "./number.ts";
import { type LineParser, parseRecognised } from "./recognise.ts";
import { writeLines } from "./write.ts";

function add(weights: Map<string, number>, name: string, value: number): void {
  if (weights.has(name)) throw new InputError(`expected one weight for ${quote(name)}, found two`);
  weights.set(name, value);
}

function jsonParser(file: string): LineParser<Weights> {
  const weights = new Map<string, number>();
  const json = new JsonMembers(file, {
    member(name, value): void {
      check(Number.isFinite(value), `a finite number as the weight of ${quote(name)}`, value);
      add(weights, name, value as number);
    },
    endObject(): void {},
  });
  return {
    line: (line, lineNumber) => json.line(line, lineNumber),
    end(): Weights {
      json.end();
      return Object.fromEntries(weights);
    },
  };
}

function textParser(): LineParser<Weights> {
  const weights = new Map<string, number>();
  return {
    line(line): void {
      const text = line.replace(/(^|[ \t])#.*/s, "").trim();
      if (text === "") return;
      const match = /^([^ \t]+?)(?:[ \t]*=[ \t]*|[ \t]+)([^ \t=]+)$/.exec(text);
      check(match !== null, '"name value" or "name=value"', text);
      add(weights, match[1], parseNumber(match[2], `the weight of ${quote(match[1])}`));
    },
    end: () => Object.fromEntries(weights),
  };
}

/** Reads weights: lines of `name value` or `name=value` with `#` comments, or a JSON object. */
export async function readWeights(path: string, options: ReadOptions = {}): Promise<Weights> {
  const recognise = (line: string, file: string): LineParser<Weights> =>
    /^\s*\{/.test(line) ? jsonParser(file) : textParser();
  return await parseRecognised(path, recognise, options) ?? {};
}

/** Writes lines of `name value`, or JSON if the path ends in ".json" or a name needs it. */
export async function writeWeights(path: string, weights: Weights): Promise<void> {
  checkWeights(weights);
  const entries = Object.entries(weights);
  const fitsText = entries.every(([name]) => /^[^\s#{]\S*$/.test(name) && !name.endsWith("="));
  const lines = fitsText && !path.endsWith(".json")
    ? entries.map(([name, value]) => `${name} ${value}`)
    : [JSON.stringify(weights, null, 2)];
  await writeLines(path, lines);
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
