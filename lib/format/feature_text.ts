// How the text formats spell feature values, and name the values that share a label.
import { InputError, quote } from "../base/errors.ts";
import type { Features } from "../forest/forest.ts";
import { parseNumber } from "./number.ts";

/** The label of values that have none, as in Joshua's older lists. */
export const NO_LABEL = "Feature";
/** A number after a label that is this high is taken for a word, as in `deleted_1990`. */
const MOST_VALUES_IN_A_GROUP = 100;

/** The shortest text that reads back as exactly this number. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Unlike a weight, a feature's value may be infinite, which gives an edge weight zero. */
export function parseValue(text: string, what: string): number {
  if (!/^[+-]?inf(inity)?$/i.test(text)) return parseNumber(text, what);
  return text[0] === "-" ? -Infinity : Infinity;
}

/** The name of one of a label's `count` values: `LM0` for the only one, else `tm_0`, `tm_1`, …. */
export function nameInGroup(label: string, position: number, count: number): string {
  return count === 1 && label !== NO_LABEL ? label : `${label}_${position}`;
}

/** A label and the names of its values, in order. */
export interface Group {
  readonly label: string;
  readonly names: readonly string[];
}

/**
 * The inverse of {@link nameInGroup}, with any gaps in a label's numbers filled. As in Moses, a
 * label has no underscore, and any other name is a sparse feature, which stands alone.
 */
export function groupNames(names: readonly string[]): Group[] {
  const labelOf = (name: string): string => name.split("_", 1)[0];
  const sizes = new Map<string, number>();
  for (const name of names) {
    const label = labelOf(name);
    const suffix = name.slice(label.length + 1);
    const size = /^(0|[1-9]\d*)$/.test(suffix) ? Number(suffix) + 1 : Infinity;
    sizes.set(label, Math.max(sizes.get(label) ?? 0, size));
  }
  const groups = new Map<string, Group>();
  for (const name of names) {
    const label = labelOf(name);
    const size = sizes.get(label)!;
    const isDense = size <= MOST_VALUES_IN_A_GROUP && nameInGroup(label, 0, size) !== label;
    if (!isDense) groups.set(name, { label: name, names: [name] });
    else if (!groups.has(label)) {
      groups.set(label, { label, names: Array.from({ length: size }, (_, k) => `${label}_${k}`) });
    }
  }
  return [...groups.values()];
}

/** The values of `names` as text, with 0 for a missing one. */
export function formatValues(features: Features, names: readonly string[]): string[] {
  return names.map((name) => formatNumber(Object.hasOwn(features, name) ? features[name] : 0));
}

/** The refusal of a format that has no escape for a word or a name. */
export function unwritable(format: string, what: string, text: string): InputError {
  return new InputError(`${format} has no way to write the ${what} ${quote(text)}`);
}
