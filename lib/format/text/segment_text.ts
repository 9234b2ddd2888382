// The text of one sentence in XML, gathered from between its tags.
import { InputError } from "../../base/errors.ts";
import { type TextColumn, trimBlanks } from "./table.ts";

/** Scripts that put no spaces between words are left out. */
const WORD_CHARACTER = /[\p{L}\p{N}](?<![\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}ー])/u;

/** Whether these would read as one word, as in "end.Next" but not "3.5". */
function wouldRunOn(last: string, next: string): boolean {
  const endsWord = WORD_CHARACTER.test(last) || (/[.,;:!?]/.test(last) && /\p{L}/u.test(next));
  return endsWord && WORD_CHARACTER.test(next);
}

export class SegmentText {
  #cell: { readonly column: TextColumn; readonly row: number } | undefined;
  #text = "";
  /** The last character so far, since reading it from `#text` would copy all of that. */
  #last = "";
  #isAtWordEnd = false;

  constructor(readonly maxLength: number) {}

  start(column: TextColumn, row: number): void {
    if (this.#cell) throw new InputError("expected a segment to end, found the start of another");
    [this.#cell, this.#text, this.#last] = [{ column, row }, "", ""];
  }

  add(text: string): void {
    if (this.#cell === undefined || text === "") return;
    const runsOn = this.#isAtWordEnd && wouldRunOn(this.#last, text[0]);
    [this.#last, this.#isAtWordEnd] = [text.at(-1)!, false];
    if ((this.#text += runsOn ? ` ${text}` : text).length <= this.maxLength) return;
    throw new InputError(
      `the segment has over ${this.maxLength} characters; raise --max-line-length to read it`,
    );
  }

  /** Keeps a word that ends here apart from one that starts here. */
  endWord(): void {
    this.#isAtWordEnd = true;
  }

  end(): void {
    if (this.#cell === undefined) return;
    const { column, row } = this.#cell;
    column.cells[row] = trimBlanks(this.#text.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " "));
    this.#cell = undefined;
  }
}
