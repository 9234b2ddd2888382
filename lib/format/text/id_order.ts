// A batch API answers in any order, which matters wherever its rows pair with others by position.
import type { ReadOptions } from "../../io/lines.ts";
import { quote } from "../../base/errors.ts";
import { askedFor, sayGuess } from "../guess.ts";

let collator: Intl.Collator | undefined;

/** Puts "request-2" before "request-10". */
export function compareIds(a: string, b: string): number {
  return (collator ??= new Intl.Collator("en", { numeric: true })).compare(a, b);
}

/** The order that the user has asked for, if any. */
export function askedOrder(options: ReadOptions): "id-order" | "file-order" | undefined {
  return askedFor(options, ["id-order", "file-order"]);
}

/** Takes a file's ids one at a time, and warns at the first that is out of order. */
export function orderWatcher(file: string, options: ReadOptions): (id: string) => void {
  let previous: string | undefined;
  let isSettled = askedOrder(options) !== undefined;
  return (id) => {
    if (!isSettled && previous !== undefined && compareIds(previous, id) > 0) {
      const taken = "its rows are taken in the file's order, which differs from the order of " +
        `their ids (${quote(id)} follows ${quote(previous)})`;
      sayGuess(options, { file, taken, remedy: "--read-as id-order" });
      isSettled = true;
    }
    previous = id;
  };
}
