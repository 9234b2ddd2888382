// How the text formats spell feature values, and name the values that share a label.
import { InputError, quote } from "../base/errors.ts";
import { groupBy } from "../base/group.ts";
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

/** As in Moses, a label has no underscore. */
function labelOf(name: string): string {
  return name.split("_", 1)[0];
}

/** How many dense values each label has, going by the names alone. */
function denseSize(label: string, names: readonly string[]): number {
  const numbers = names.map((name) => name.slice(label.length + 1))
    .filter((suffix) => /^(0|[1-9]\d*)$/.test(suffix)).map(Number);
  const highest = numbers.reduce((a, b) => Math.max(a, b), -1);
  if (numbers.length === names.length) return highest < MOST_VALUES_IN_A_GROUP ? highest + 1 : 0;
  // Beside sparse features, a number after a gap is a word.
  const taken = new Set(numbers);
  let size = 0;
  while (taken.has(size)) size++;
  return size;
}

function guessGroups(names: readonly string[]): Group[] {
  return [...groupBy(names, labelOf)].flatMap(([label, members]) => {
    const length = denseSize(label, members);
    if (nameInGroup(label, 0, length) === label) return [];
    return { label, names: Array.from({ length }, (_, k) => `${label}_${k}`) };
  });
}

/**
 * The inverse of {@link nameInGroup}, with any gaps in a label's numbers filled. The `dense` groups
 * come first if they are known. Any other name is a sparse feature, which stands alone.
 */
export function groupNames(names: readonly string[], dense: readonly Group[] = []): Group[] {
  const groupOf = new Map<string, Group>();
  for (const group of dense.length > 0 ? dense : guessGroups(names)) {
    for (const name of group.names) groupOf.set(name, group);
  }
  const groups = [...new Set(names)]
    .map((name) => groupOf.get(name) ?? { label: name, names: [name] });
  return [...new Set([...dense, ...groups])];
}

/** The values of `names` as text, with 0 for a missing one. */
export function formatValues(features: Features, names: readonly string[]): string[] {
  return names.map((name) => formatNumber(Object.hasOwn(features, name) ? features[name] : 0));
}

/** The refusal of a format that has no escape for a word or a name. */
export function unwritable(format: string, what: string, text: string): InputError {
  return new InputError(`${format} has no way to write the ${what} ${quote(text)}`);
}
