// JSON Lines, with a record on each line, or one JSON document that lists the records.
import { InputError, located, quote } from "../../base/errors.ts";
import type { Input } from "../../io/input.ts";
import { forEachLine, type ReadOptions } from "../../io/lines.ts";
import { languageOf } from "./languages.ts";
import { onOneLine, TextTable } from "./table.ts";

const DEEPEST_NESTING = 100;
/** A document is parsed whole. */
const LONGEST_DOCUMENT = 1 << 28;

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

const STRING_OR_NO_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?Infinity|NaN/g;

/** Undefined for text that is not JSON. Python's NaN and Infinity, which JSON lacks, are null. */
export function parseLenientJson(text: string): unknown {
  try {
    const hasNoNumber = /[:,[] ?(NaN|-?Infinity)\s*[,\]}]/.test(text);
    const mend = (token: string): string => token.startsWith('"') ? token : "null";
    return JSON.parse(hasNoNumber ? text.replace(STRING_OR_NO_NUMBER, mend) : text);
  } catch {
    return undefined;
  }
}

function languageOfKey(name: string): string | undefined {
  return languageOf(name.slice(name.lastIndexOf(".") + 1).replace(/:\d+$/, ""));
}

/** The `messages` of a chat in which each speaks once, so that their roles can name columns. */
function isExchange(list: unknown[]): list is { role: string; content: unknown }[] {
  const roles = list.map((item) => isObject(item) && "content" in item && item.role);
  return roles.every((role) => typeof role === "string") && new Set(roles).size === list.length;
}

/** A value within others is named as in `translation.fr` and `references:2`. */
function addValue(table: TextTable, value: unknown, name: string, depth: number): void {
  if (depth > DEEPEST_NESTING) {
    throw new InputError(`expected JSON nested at most ${DEEPEST_NESTING} deep, found deeper`);
  }
  if (Array.isArray(value)) {
    // Lists of numbers are scores or token ids, and may be long.
    if (name !== "" && !value.flat().some((item) => typeof item !== "number")) return;
    if (isExchange(value)) {
      return value.forEach(({ role, content }) =>
        addValue(table, content, `${name || "messages"}.${role}`, depth + 1)
      );
    }
    value.forEach((item, at) => addValue(table, item, `${name && `${name}:`}${at + 1}`, depth + 1));
  } else if (isObject(value)) {
    for (const key in value) addValue(table, value[key], name ? `${name}.${key}` : key, depth + 1);
  } else if (value !== null) {
    table.column(name || "text", languageOfKey).cells[table.rowCount] = onOneLine(String(value));
  }
}

function addRecord(table: TextTable, record: unknown): void {
  addValue(table, record, "", 0);
  table.rowCount++;
}

/** Those of a file with one value: a list, a list under a key such as "data", or a list a column. */
function recordsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  const lists = Object.entries(isObject(value) ? value : {})
    .filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  if (lists.length === 1 && isObject(lists[0][1][0])) return lists[0][1];
  const isByColumn = lists.length > 1 && lists.length === Object.keys(value as object).length &&
    lists.every(([, list]) => list.length === lists[0][1].length);
  if (!isByColumn) return [value];
  return lists[0][1].map((_, row) => Object.fromEntries(lists.map(([k, list]) => [k, list[row]])));
}

export async function readJsonTable(input: Input, options: ReadOptions): Promise<TextTable> {
  const table = new TextTable(input.file);
  /** The first value waits, in case it is the only one. */
  let held = { text: "", line: 0, value: undefined as unknown };
  await forEachLine(input, (text, line) => {
    if (text.trim() === "") return;
    if (held.line === 0) return void (held = { text, line, value: parseLenientJson(text) });
    if (held.value === undefined) {
      if ((held.text += `\n${text}`).length <= LONGEST_DOCUMENT) return;
      throw new InputError("expected a document of at most 2²⁸ characters; use JSON Lines");
    }
    if (table.rowCount === 0) addRecord(table, held.value);
    const record = parseLenientJson(text);
    if (record === undefined) throw new InputError(`expected a line of JSON, found ${quote(text)}`);
    addRecord(table, record);
  }, options);
  if (table.rowCount > 0 || held.line === 0) return table;
  try {
    const value = held.value ?? parseLenientJson(held.text);
    if (value === undefined) {
      throw new InputError(`expected JSON, found a fault in what starts ${quote(held.text)}`);
    }
    for (const record of recordsOf(value)) addRecord(table, record);
    return table;
  } catch (error) {
    throw located(error, { file: input.file, line: held.line });
  }
}
