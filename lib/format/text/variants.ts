// Columns in one language, which may be in several of its variants, such as zh-CN and zh-TW.
import { quote } from "../../base/errors.ts";
import { languageOfCode } from "./languages.ts";
import type { TextColumn } from "./table.ts";

/** What follows the language in a name such as `zh-Hant-TW` or `translation.pt_BR`. */
function subtagsOf(name: string): string[] {
  const tag = name.slice(name.lastIndexOf(".") + 1).replace(/:\d+$/, "").toLowerCase();
  return languageOfCode(tag) === undefined ? [] : tag.split(/[-_]/).slice(1);
}

const isScript = (subtag: string): boolean => /^[a-z]{4}$/.test(subtag);
const isRegion = (subtag: string): boolean => /^([a-z]{2}|\d{3})$/.test(subtag);

/** A region implies a script, as TW does traditional characters. */
function scriptOf(language: string, subtags: readonly string[]): string | undefined {
  const [script, region] = [subtags.find(isScript), subtags.find(isRegion)];
  if ((script ?? region) === undefined) return undefined;
  return new Intl.Locale(language, { script, region }).maximize().script;
}

/** Of a language's columns, those in the variant that `name` has, or else in no other variant. */
export function inVariant(columns: readonly TextColumn[], name: string): TextColumn[] {
  const wanted = subtagsOf(name);
  const named = columns.filter((column) => wanted.every((s) => subtagsOf(column.name).includes(s)));
  if (named.length > 0) return named;
  const agree = (a?: string, b?: string): boolean => a === undefined || b === undefined || a === b;
  return columns.filter(({ name, language }) => {
    const own = subtagsOf(name);
    return agree(own.find(isRegion), wanted.find(isRegion)) &&
      agree(scriptOf(language!, own), scriptOf(language!, wanted));
  });
}

/**
 * Columns that never share a row are one, as are "en" and "EN-us". In a translation memory they are
 * one in any case, and a unit that has several gives its first.
 */
export function merged(columns: readonly TextColumn[]): TextColumn[] {
  if (columns.length < 2) return [...columns];
  const [cells, ranks]: [TextColumn["cells"], number[]] = [[], []];
  let rivals = 0;
  for (const column of columns) {
    rivals += column.rivals ?? 0;
    column.cells.forEach((cell, row) => {
      const rank = column.ranks?.[row] ?? 0;
      if (cells[row] !== undefined) rivals++;
      if (cells[row] === undefined || rank < ranks[row]) [cells[row], ranks[row]] = [cell, rank];
    });
  }
  if (rivals > 0 && !columns.some((column) => column.ranks)) return [...columns];
  const variants = columns.filter(({ name, cells }) => cells.length && subtagsOf(name).length);
  const names = new Map(variants.map(({ name }) => [subtagsOf(name).join(), name]));
  return [{ ...columns[0], cells, rivals, variants: [...names.values()] }];
}

/** What a reader of this column should be told of how it was put together. */
export function* remarksOn(
  { name, language, rivals = 0, variants = [] }: TextColumn,
): Generator<string> {
  if (variants.length > 1) {
    yield `${variants.map(quote).join(" and ")} are read as one language; ` +
      `to take one alone, name it, as in ${quote(`FILE#${variants[0]}`)}`;
  }
  if (rivals > 0) {
    yield `left out ${rivals} segment(s) in ${
      quote(language ?? name)
    } whose unit has an earlier one`;
  }
}
