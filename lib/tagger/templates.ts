// Feature templates, such as "lower[-1] suffix3[0]". A model stores its templates, so it needs no
// code beside it. What a view gives is therefore part of the stored format, and must never change.
import { checkInteger } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";

/** Something that can be seen in a word or in one of its columns. It is "" where it is absent. */
export interface View {
  /** 0 for the word. */
  readonly column: number;
  readonly of: (text: string) => string;
}

/** One view of the word at some distance. */
export interface Term {
  readonly view: string;
  readonly offset: number;
}

const lower = (word: string): string => word.toLowerCase();

/** X for a capital, x for another cased letter, a for an uncased one, and 9 for a digit. */
function pattern(word: string): string {
  return word.replace(/\p{M}/gu, "").replace(/\p{Ll}/gu, "x").replace(/[\p{Lu}\p{Lt}]/gu, "X")
    .replace(/[\p{Lo}\p{Lm}]/gu, "a").replace(/\p{N}/gu, "9");
}

const WORD_VIEWS = new Map<string, View["of"]>([
  ["word", (word) => word],
  ["lower", lower],
  ["pattern", pattern],
  ["shape", (word) => pattern(word).replace(/(.)\1+/gsu, "$1")],
]);

function affix(isPrefix: boolean, size: number): View["of"] {
  return (word) => {
    const text = lower(word);
    const letters = /[\ud800-\udfff]/.test(text) ? [...text] : text;
    if (letters.length < size) return "";
    const cut = isPrefix ? letters.slice(0, size) : letters.slice(-size);
    return typeof cut === "string" ? cut : cut.join("");
  };
}

export function viewNamed(name: string): View {
  const [, kind, number] = /^(prefix|suffix|column)([1-9]\d{0,2})$/.exec(name) ?? [];
  if (kind === "column") return { column: Number(number), of: (text) => text };
  const of = kind ? affix(kind === "prefix", Number(number)) : WORD_VIEWS.get(name);
  if (of !== undefined) return { column: 0, of };
  const known = [...WORD_VIEWS.keys(), "prefixN", "suffixN", "columnN"].join(", ");
  throw new InputError(`expected one of ${known} in a template, found ${quote(name)}`);
}

/** The terms of a template. The template "bias", which every word has, has none. */
export function parseTemplate(template: string): Term[] {
  if (template.trim() === "bias") return [];
  return template.trim().split(/\s+/).map((term) => {
    const [, view, offset] = /^(\w+)\[([-+]?\d{1,3})\]$/.exec(term) ?? [];
    if (view === undefined) {
      throw new InputError(
        `expected a template such as "lower[-1] suffix3[0]", found ${quote(template)}`,
      );
    }
    viewNamed(view);
    return { view, offset: Number(offset) };
  });
}

/** Templates of `size` neighbours in a row, within `reach` of the word. */
function ngrams(view: string, size: number, reach: number): string[] {
  return Array.from(
    { length: 2 * reach + 2 - size },
    (_, i) => Array.from({ length: size }, (_, k) => `${view}[${i + k - reach}]`).join(" "),
  );
}

/**
 * The templates that a tagger has by default, for sentences with some `columns` beside their words.
 * They assume nothing about the language.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.ok(defaultTemplates().includes("suffix3[0]"));
 * assert.ok(defaultTemplates(1).includes("column1[-1] column1[0]"));
 * ```
 */
export function defaultTemplates(columns: number = 0): string[] {
  checkInteger(columns, "columns", 0);
  return [
    "bias",
    "word[0]",
    ...ngrams("lower", 1, 2),
    ...ngrams("lower", 2, 1),
    ...[1, 2, 3, 4].map((size) => `prefix${size}[0]`),
    ...[1, 2, 3, 4, 5].map((size) => `suffix${size}[0]`),
    "pattern[0]",
    ...ngrams("shape", 1, 1),
    ...ngrams("shape", 2, 1),
    ...Array.from({ length: columns }, (_, i) => `column${i + 1}`).flatMap((column) => [
      ...[1, 2, 3].flatMap((size) => ngrams(column, size, 2)),
      `${column}[-1] lower[0]`,
      `lower[0] ${column}[1]`,
    ]),
  ];
}
