// Finds the weights in a weights file or a decoder's configuration, and where each value stands.
import { check } from "../../base/check.ts";
import { atPlace, InputError, quote } from "../../base/errors.ts";
import { visitLines } from "../../io/lines.ts";
import { splitWords } from "../../text/words.ts";
import { nameInGroup, NO_LABEL } from "../feature_text.ts";
import { parseNumber } from "../number.ts";
import { namesUnderMask, SECTION, tuneableComponents } from "./moses_ini.ts";

/** "joshua-old" names its weights by position, and so can be written only from a template. */
export type WeightsDialect = "cdec" | "moses" | "moses-old" | "joshua" | "joshua-old";

/** A weight, whose value is the `fromEnd`th token from the end of the line, the last being 1. */
export interface Slot {
  readonly name: string;
  /** What the file calls it and any values that go with it. */
  readonly label: string;
  readonly value: number;
  /** From 0. */
  readonly row: number;
  readonly fromEnd: number;
}

/** The sections of an old moses.ini that are not named after their label in n-best lists. */
const OLD_SECTIONS = new Map([
  ["lm", "weight-l"],
  ["tm", "weight-t"],
  ["g", "weight-generation"],
  ["I", "weight-i"],
]);
const JOSHUA_SETTING =
  /^((lm|tm)\s*=\s*[a-z]\S*\s+\S|((lm|tm|weights)[-_]?file|feature[-_]?function)\s*=)/;
/** Settings that hold weights in a place where they could not be written back. */
const STRAY_WEIGHTS = {
  moses: /^\[weight-overwrite\]$/,
  joshua: /^(weight[-_]?overwrite|tm_\w+_\d+|lm_\d+|WordPenalty|OOVPenalty) ?=/,
};
const JOSHUA_OLD_WEIGHT = /^phrasemodel\s+\S+\s+\d+\s+\S/;

export function oldSectionOf(label: string): string {
  return OLD_SECTIONS.get(label) ?? `weight-${label}`;
}

function labelOfOldSection(section: string): string {
  return [...OLD_SECTIONS].find(([, name]) => name === section)?.[0] ??
    section.slice("weight-".length);
}

function isOldSection(section: string): boolean {
  return /^weight-(?!file$|add$|overwrite$)/.test(section);
}

/** A line without its comment, and with single spaces between its tokens. */
function contentOf(line: string): string {
  const tokens = splitWords(line);
  if (tokens[0]?.startsWith("//")) return "";
  const comment = tokens.findIndex((token) => token.startsWith("#"));
  return (comment < 0 ? tokens : tokens.slice(0, comment)).join(" ");
}

/** Each line without its comment. In a moses.ini, one may start inside a token. */
export function contentsOf(lines: readonly string[]): string[] {
  const contents = lines.map(contentOf);
  if (!contents.some((text) => SECTION.test(text))) return contents;
  return contents.map((text) => text.split("#", 1)[0]);
}

export function isJson(contents: readonly string[]): boolean {
  return contents.find((text) => text !== "")?.startsWith("{") ?? false;
}

export function weightsDialectOf(contents: readonly string[]): WeightsDialect {
  const sections = contents.flatMap((text) => SECTION.exec(text)?.[1] ?? []);
  if (sections.length > 0) {
    return sections.some(isOldSection) && !sections.includes("weight") ? "moses-old" : "moses";
  }
  if (contents.some((text) => JOSHUA_OLD_WEIGHT.test(text))) return "joshua-old";
  return contents.some((text) => JOSHUA_SETTING.test(text)) ? "joshua" : "cdec";
}

type Value = Omit<Slot, "name" | "label">;

/** Values that share a label, before they are named. */
interface Labelled {
  readonly label: string;
  readonly values: Value[];
}

function valuesOf(label: string, texts: readonly string[], row: number): Value[] {
  return texts.map((text, position, { length }) => {
    const name = length === 1 ? label : nameInGroup(label, position, length);
    const value = parseNumber(text, `the weight of ${quote(name)}`);
    return { value, row, fromEnd: length - position };
  });
}

/** Takes `name value`, `name=value`, `name = value` and Moses's `name= value value …`. */
function labelledOf(text: string, row: number): Labelled {
  const match = /^([^ ]+)= (.+)$/.exec(text) ?? /^([^ ]+?)(?: = ?|=| )([^ =]+)$/.exec(text);
  check(match !== null, '"name value" or "name=value"', text);
  return { label: match[1], values: valuesOf(match[1], match[2].split(" "), row) };
}

function findLabelled(
  contents: readonly string[],
  file: string,
  dialect: WeightsDialect,
): Labelled[] {
  const found: Labelled[] = [];
  const byLabel = new Map<string, Labelled>();
  const isJoshua = dialect.startsWith("joshua");
  // Moses's tuning script writes a value to a line, each under its feature's label.
  const isDenseFile = contents.every((text) => /^([^ =]+= [^ ]+)?$/.test(text));
  let section = "";

  function append(label: string, texts: readonly string[], row: number): void {
    if (!byLabel.has(label)) found.push(byLabel.set(label, { label, values: [] }).get(label)!);
    for (const value of valuesOf(label, texts, row)) byLabel.get(label)!.values.push(value);
  }

  function visit(text: string, row: number): void {
    if (STRAY_WEIGHTS[isJoshua ? "joshua" : "moses"].test(text)) {
      const place = isJoshua ? 'as "name value"' : "in [weight]";
      throw new InputError(`expected every weight ${place}, found ${quote(text)}`);
    }
    if (text === "" || (isJoshua && text.includes("="))) return;
    if (SECTION.test(text)) section = text.slice(1, -1);
    else if (dialect === "joshua-old") append(NO_LABEL, text.split(" ").slice(-1), row);
    else if (isOldSection(section)) {
      check(dialect === "moses-old", "[weight] alone, not mixed with older sections", section);
      append(labelOfOldSection(section), text.split(" "), row);
    } else if (
      ["weight", "weight-add"].includes(section) || (section === "" && dialect !== "moses-old")
    ) {
      const next = labelledOf(text, row);
      if (isDenseFile && found.at(-1)?.label === next.label) {
        found.at(-1)!.values.push(...next.values);
      } else found.push(next);
    }
  }

  visitLines(contents, file, (text, line) => visit(text, line - 1));
  return found;
}

/** The weights among `contents`, which come from {@link contentsOf}. */
export function findSlots(contents: readonly string[], file: string): Slot[] {
  const dialect = weightsDialectOf(contents);
  const masks = tuneableComponents(contents);
  const slots = new Map<string, Slot>();
  for (const { label, values } of findLabelled(contents, file, dialect)) {
    atPlace({ file, line: values[0].row + 1 }, () => {
      const { length } = values;
      const names = masks.has(label)
        ? namesUnderMask(label, masks.get(label)!, length)
        : values.map((_, k) =>
          length === 1 && dialect !== "joshua-old" ? label : nameInGroup(label, k, length)
        );
      for (const [k, name] of names.entries()) {
        if (slots.has(name)) {
          throw new InputError(`expected one weight for ${quote(name)}, found a second`);
        }
        slots.set(name, { name, label, ...values[k] });
      }
    });
  }
  return [...slots.values()];
}
