// N-best lists: "id ||| text ||| features ||| score", and perhaps more fields, which are ignored.
import { InputError, quote } from "../../base/errors.ts";
import type { WarningOptions } from "../../base/run.ts";
import type { Forest } from "../../forest/forest.ts";
import { splitWords } from "../../text/words.ts";
import { type Group, nameInGroup, NO_LABEL, parseValue } from "../feature_text.ts";
import { NBEST_ID } from "../signatures.ts";
import { HypothesisLists } from "./hypotheses.ts";
import type { NbestFormat } from "./nbest_writer.ts";
import type { LineParser } from "./recognise.ts";

const SEPARATOR = /(?<![^ \t])\|\|\|(?![^ \t])/;
/** Older cdec writes `a=1;b=2`. */
const SEMICOLON_AFTER_VALUE = /;(?<==[-+.\deE]+;)/;

function isLabel(token: string): boolean {
  return token.endsWith("=") || token.endsWith(":");
}

interface ParsedFeatures {
  readonly entries: readonly [string, number][];
  /** How many values each label has. */
  readonly groups: ReadonlyMap<string, { readonly length: number }>;
}

/** Takes `lm: -4 -5`, `LM0= -4`, `name=value` and bare numbers, in any mixture. */
function parseFeatures(field: string): ParsedFeatures {
  const groups = new Map<string, number[]>();
  let label = NO_LABEL;
  const tokens = splitWords(field)
    .flatMap((token) => token.includes(";") ? token.split(SEMICOLON_AFTER_VALUE) : token);
  const entries: [string, number][] = [];
  for (const token of tokens) {
    const equals = token.lastIndexOf("=");
    if (isLabel(token)) {
      label = token.slice(0, -1);
      if (!groups.has(label)) groups.set(label, []);
    } else if (equals > 0) {
      entries.push([token.slice(0, equals), parseValue(token.slice(equals + 1), "a feature")]);
    } else if (token !== "") {
      if (!groups.has(label)) groups.set(label, []);
      groups.get(label)!.push(parseValue(token, "a feature"));
    }
  }
  for (const [label, values] of groups) {
    if (values.length === 0) {
      throw new InputError(`expected a value for ${quote(label)}, found none`);
    }
    values.forEach((value, k) => entries.push([nameInGroup(label, k, values.length), value]));
  }
  const seen = new Set<string>();
  for (const [name] of entries) {
    if (seen.has(name)) throw new InputError(`expected one value for ${quote(name)}, found two`);
    seen.add(name);
  }
  return { entries, groups };
}

/** How Joshua starts a hypothesis when it is asked for derivations. */
const JOSHUA_TREE = /^[ \t]*\(ROOT(\{\d+-\d+\})? \(/;

function leavesOf(tree: string): string {
  const leaves = splitWords(tree).filter((token) => !/^\([^)]/.test(token));
  return leaves.map((leaf) => leaf.replace(/(?<=^.|[^)])\)+$/, "")).join(" ");
}

/** Links such as `0-0 1-1`, or for each word its attention, such as `0.9,0.1`. */
const MARIAN_ALIGNMENT = /^[-+.,\de \t]*$/;
const MARIAN_WORD_SCORES = /^[ \t]*WordScores=/;

/** The text, the features and the score. Marian may put two other fields before the features. */
function splitFields(rest: string): (string | undefined)[] {
  const spaced = rest.split(SEPARATOR);
  const [text, ...fields] = spaced.length > 1 ? spaced : rest.split("|||");
  if (/^[ \t]*[^ \t]+= /.test(fields[1] ?? "") && MARIAN_ALIGNMENT.test(fields[0])) fields.shift();
  if (MARIAN_WORD_SCORES.test(fields[0])) fields.shift();
  return [text, ...fields];
}

/** What a list says beyond its forests, which keep no feature that is always 0. */
export interface ListForm {
  readonly format: NbestFormat;
  /** The labels on its first line. Every line has all the dense features. */
  readonly dense: readonly Group[];
}

/** Undefined if the line is not from an n-best list. */
export function listFormOf(line: string): ListForm | undefined {
  if (!NBEST_ID.test(line)) return undefined;
  const [, features = ""] = splitFields(line.replace(NBEST_ID, ""));
  const dense = Array.from(parseFeatures(features).groups, ([label, { length }]) => ({
    label,
    names: Array.from({ length }, (_, k) => nameInGroup(label, k, length)),
  }));
  if (/\S=\s/.test(features)) return { format: "moses", dense };
  if (/\S:\s/.test(features)) return { format: "moses-old", dense };
  return { format: features.includes("=") ? "cdec" : "joshua", dense };
}

export function nbestParser(file: string, options: WarningOptions): LineParser<Forest[]> {
  const hypotheses = new HypothesisLists();
  let hasScores = false;
  return {
    line(line): void {
      if (line.trim() === "") return;
      const start = NBEST_ID.exec(line);
      const [text = "", features, score = ""] = splitFields(line.slice(start?.[0].length));
      const hasScore = score.trim() !== "";
      // Where other lines have a score, one without has been cut off.
      if (start === null || features === undefined || (hasScores && !hasScore)) {
        throw new InputError(`expected "id ||| text ||| features ||| score", found ${quote(line)}`);
      }
      hasScores = hasScore;
      const target = JOSHUA_TREE.test(text) ? leavesOf(text) : text;
      hypotheses.add(Number(start[1]), target, Object.fromEntries(parseFeatures(features).entries));
    },
    end: () => hypotheses.forests(file, options),
  };
}
