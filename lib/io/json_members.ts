// JSON.parse keeps only the last of a repeated key and names no line, so objects are split here.
import { InputError, located, quote } from "../base/errors.ts";

/** No format that is read here nests more than five deep. */
const DEEPEST_NESTING = 100;

/** Receives the members of top-level objects, in order, repeated keys included. */
export interface MemberVisitor {
  member(key: string, value: unknown): void;
  endObject(): void;
}

/** The index of the quote that closes the string opened at `start`, or the line's length. */
export function endOfString(line: string, start: number): number {
  let index = start + 1;
  while (index < line.length && line[index] !== '"') index += line[index] === "\\" ? 2 : 1;
  return index;
}

function parseMember(text: string): [string, unknown] {
  try {
    return Object.entries(JSON.parse(`{${text}}`))[0];
  } catch {
    throw new InputError(`expected valid JSON, found a fault in ${quote(text.trim())}`);
  }
}

/** Takes JSON objects a line at a time. */
export class JsonMembers {
  readonly #file: string;
  readonly #visitor: MemberVisitor;
  readonly #maxLength: number;
  #depth = 0;
  /** The part of the open member that earlier lines held, and the line that it starts on. */
  #pending = "";
  #memberLine = 0;
  #lastLine = 0;

  /** A member is held whole, as a line is, and so has at most `maxLength` characters too. */
  constructor(file: string, visitor: MemberVisitor, maxLength = Infinity) {
    this.#maxLength = maxLength;
    this.#file = file;
    this.#visitor = visitor;
  }

  line(line: string, lineNumber: number): void {
    this.#lastLine = lineNumber;
    if (this.#pending === "") this.#memberLine = lineNumber;
    let start = 0;
    for (let index = 0; index < line.length; index++) {
      const character = line[index];
      if (this.#depth === 0) {
        if (character === " " || character === "\t") continue;
        if (character !== "{") {
          throw new InputError(`expected "{" or the end, found ${quote(line.slice(index))}`);
        }
        this.#depth = 1;
        start = index + 1;
      } else if (character === '"') index = endOfString(line, index);
      else if (character === "{" || character === "[") this.#descend();
      else if (this.#depth > 1) this.#depth -= character === "}" || character === "]" ? 1 : 0;
      else if (character === "," || character === "}") {
        this.#endMember(line.slice(start, index));
        start = index + 1;
        if (character === ",") continue;
        this.#depth = 0;
        this.#visitor.endObject();
      }
    }
    const rest = line.slice(start);
    if (this.#depth > 0 && rest.trim() !== "") this.#pending += `${rest}\n`;
    if (this.#pending.length <= this.#maxLength) return;
    throw new InputError(
      `the JSON value has over ${this.#maxLength} characters; raise --max-line-length to read it`,
      { file: this.#file, line: this.#memberLine },
    );
  }

  /** Call this after the last line. */
  end(): void {
    if (this.#depth === 0) return;
    const place = { file: this.#file, line: this.#lastLine };
    throw new InputError("the JSON is cut off: expected a closing brace, found the end", place);
  }

  #descend(): void {
    if (++this.#depth <= DEEPEST_NESTING) return;
    throw new InputError(`expected JSON nested at most ${DEEPEST_NESTING} deep, found deeper`);
  }

  #endMember(tail: string): void {
    const text = this.#pending + tail;
    try {
      if (text.trim() !== "") this.#visitor.member(...parseMember(text));
    } catch (error) {
      throw located(error, { file: this.#file, line: this.#memberLine });
    }
    this.#pending = "";
    this.#memberLine = this.#lastLine;
  }
}
