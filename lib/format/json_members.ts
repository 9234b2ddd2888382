// JSON.parse keeps only the last of a repeated key and names no line, so objects are split here.
import { InputError, located, quote } from "../base/errors.ts";

/** Receives the members of top-level objects, in order, repeated keys included. */
export interface MemberVisitor {
  member(key: string, value: unknown): void;
  endObject(): void;
}

/** The index of the quote that closes the string opened at `start`, or the line's length. */
function endOfString(line: string, start: number): number {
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
  #depth = 0;
  /** The part of the open member that earlier lines held, and the line that it starts on. */
  #pending = "";
  #memberLine = 0;
  #lastLine = 0;

  constructor(file: string, visitor: MemberVisitor) {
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
      else if (character === "{" || character === "[") this.#depth++;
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
  }

  /** Call this after the last line. */
  end(): void {
    if (this.#depth === 0) return;
    const place = { file: this.#file, line: this.#lastLine };
    throw new InputError("the JSON is cut off: expected a closing brace, found the end", place);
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
