// JSON Lines, with a record on each line, or one JSON document that lists the records.
import { InputError, located, type Place, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { Input } from "../../io/input.ts";
import { forEachLine } from "../../io/lines.ts";
import { type ColumnOptions, isRoleName } from "./columns.ts";
import { languageOf } from "./languages.ts";
import {
  isJsonObject,
  type JsonObject,
  replyOf,
  type ServerReply,
  warnOfLacking,
} from "./replies.ts";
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

/** A record of the user's own may have a key such as "error" beside its sentence. */
function isUsersOwn(record: JsonObject, { choiceCount, id }: ServerReply): boolean {
  const holdsText = (key: string): boolean =>
    typeof record[key] === "string" && (isRoleName(key) || languageOf(key) !== undefined);
  if (choiceCount > 0) return false;
  return Object.keys(record).some((key) => key !== "id" && holdsText(key)) ||
    (id === undefined && !isJsonObject(record.error) && !("choices" in record));
}

/** Adds records to a table. A server's reply gives the column "hyp", and its request's name. */
class RecordGatherer {
  /** The row of each request. */
  readonly #rows = new Map<string, number>();

  constructor(readonly table: TextTable, readonly options: ColumnOptions) {}

  add(record: unknown, place: Place): void {
    const { table, options } = this;
    const reply = replyOf(record);
    if (reply === undefined || isUsersOwn(record as JsonObject, reply)) {
      addValue(table, record, "", 0);
      return void table.rowCount++;
    }
    warnOfLacking(reply, place, options);
    const hypotheses = table.column("hyp");
    // A request that failed may have been sent again, and its reply added to the file.
    const earlier = reply.id === undefined ? undefined : this.#rows.get(reply.id);
    if (earlier !== undefined && reply.texts.length === 0) return;
    const isRetry = earlier !== undefined && hypotheses.cells[earlier] === undefined;
    const row = isRetry ? earlier : table.rowCount;
    if (reply.id !== undefined) this.#rows.set(reply.id, row);
    reply.texts.forEach((text, at) =>
      (at === 0 ? hypotheses : table.column(`hyp:${at + 1}`)).cells[row] = onOneLine(text)
    );
    if (isRetry) return;
    // The rest is the server's bookkeeping, unless the user has named it or added it.
    for (const [key, value] of Object.entries(record as JsonObject)) {
      const isAdded = key === "id"
        ? typeof value === "number"
        : key !== "output" && isRoleName(key);
      if (isAdded || options.columns !== undefined) addValue(table, value, key, 1);
    }
    table.rowCount++;
  }

  finish(): TextTable {
    const { table } = this;
    if (this.#rows.size === table.rowCount) table.requestIds = [...this.#rows.keys()];
    else if (this.#rows.size > 0) {
      warn(
        this.options,
        `${table.file}: not every reply has an id of its own, so they go in order`,
      );
    }
    return table;
  }
}

/** Those of a file with one value: a list, a list under a key such as "data", or a list a column. */
export function recordsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (replyOf(value)?.choiceCount) return [value];
  const lists = Object.entries(isObject(value) ? value : {})
    .filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  if (lists.length === 1 && isObject(lists[0][1][0])) return lists[0][1];
  const isByColumn = lists.length > 1 && lists.length === Object.keys(value as object).length &&
    lists.every(([, list]) => list.length === lists[0][1].length);
  if (!isByColumn) return [value];
  return lists[0][1].map((_, row) => Object.fromEntries(lists.map(([k, list]) => [k, list[row]])));
}

export async function readJsonTable(input: Input, options: ColumnOptions): Promise<TextTable> {
  const { file } = input;
  const records = new RecordGatherer(new TextTable(file), options);
  let hasLines = false;
  /** The first value waits, in case it is the only one. */
  let held = { text: "", line: 0, value: undefined as unknown };
  await forEachLine(input, (text, line) => {
    if (text.trim() === "") return;
    if (held.line === 0) return void (held = { text, line, value: parseLenientJson(text) });
    if (held.value === undefined) {
      if ((held.text += `\n${text}`).length <= LONGEST_DOCUMENT) return;
      throw new InputError("expected a document of at most 2²⁸ characters; use JSON Lines");
    }
    if (!hasLines) records.add(held.value, { file, line: held.line });
    hasLines = true;
    const record = parseLenientJson(text);
    if (record === undefined) throw new InputError(`expected a line of JSON, found ${quote(text)}`);
    records.add(record, { file, line });
  }, options);
  if (hasLines || held.line === 0) return records.finish();
  try {
    const value = held.value ?? parseLenientJson(held.text);
    if (value === undefined) {
      throw new InputError(`expected JSON, found a fault in what starts ${quote(held.text)}`);
    }
    for (const record of recordsOf(value)) records.add(record, { file });
    return records.finish();
  } catch (error) {
    throw located(error, { file, line: held.line });
  }
}
