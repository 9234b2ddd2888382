// Cuts JSON into records as it is read, whether they are on lines, indented or in one list.
import { InputError, type Place } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { Input } from "../../io/input.ts";
import { endOfString } from "../../io/json_members.ts";
import { DEFAULT_MAX_LINE_LENGTH, readLineBatches, type ReadOptions } from "../../io/lines.ts";

/** Text that should be one JSON value. It is not checked here. */
export interface JsonRecord {
  readonly text: string;
  readonly place: Place;
}

/** A line that starts an object and does not go on is a whole record, or a faulty one. */
const ON_ONE_LINE = /^\s*\{.*[^\s,:[{]\s*$/s;

class RecordCutter {
  #depth = 0;
  #isInList = false;
  /** Whether the open record is just "[", which may yet prove to be a list of records. */
  #isUndecided = false;
  /** What earlier lines held of the open record, and where it starts. */
  #held = "";
  #place: Place;

  constructor(readonly file: string, readonly maxLength: number) {
    this.#place = { file };
  }

  *line(text: string, line: number): Generator<JsonRecord> {
    const place = { file: this.file, line };
    if (this.#depth === 0 && !this.#isInList && ON_ONE_LINE.test(text)) {
      return yield { text, place };
    }
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const character = text[at];
      if (character.trim() === "") continue;
      const opens = character === "{" || character === "[";
      if (this.#isUndecided && opens) [this.#isInList, this.#depth] = [true, 0];
      this.#isUndecided = false;
      if (this.#depth > 0) {
        if (character === '"') at = endOfString(text, at);
        else if (opens) this.#depth++;
        else if ("]}".includes(character) && --this.#depth === 0) {
          yield { text: this.#held + text.slice(start, at + 1), place: this.#place };
        }
      } else if (opens) {
        [this.#depth, this.#held, this.#place, start] = [1, "", place, at];
        this.#isUndecided = character === "[" && !this.#isInList;
      } else if (this.#isInList && ",]".includes(character)) this.#isInList = character === ",";
      else return yield { text: text.slice(at), place };
    }
    if (this.#depth === 0 || (this.#held += `${text.slice(start)}\n`).length <= this.maxLength) {
      return;
    }
    const reason = `the object has over ${this.maxLength} characters; raise --max-line-length`;
    throw new InputError(`${reason} to read it`, this.#place);
  }

  *end(): Generator<JsonRecord> {
    if (this.#depth > 0) yield { text: this.#held, place: this.#place };
    if (!this.#isInList) return;
    throw new InputError(
      'expected "]" after this record, found the end; is it cut off?',
      this.#place,
    );
  }
}

export async function* jsonRecords(input: Input, options: ReadOptions): AsyncGenerator<JsonRecord> {
  const cutter = new RecordCutter(input.file, options.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH);
  let [line, previous] = [0, ""];
  let emptyLine: number | undefined;
  for await (const texts of readLineBatches(input, options)) {
    for (const text of texts) {
      line++;
      // An empty line between two lines of JSON may have been meant as an input.
      if (text === "" && previous.startsWith('{"')) emptyLine = line;
      else if (text.trim() !== "" && emptyLine !== undefined) {
        warn(options, `${input.file}:${emptyLine}: an empty line is no input, and gets no output`);
        emptyLine = undefined;
      }
      previous = text;
      yield* cutter.line(text, line);
    }
  }
  yield* cutter.end();
}
