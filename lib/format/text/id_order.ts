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

/** What ids such as "request-2" and "request-10" share, and hashes do not. */
export function patternOfId(id: string): string {
  return id.replace(/\d+/g, "0");
}

/** The one number in each id, if they differ in nothing else. */
function numbersIn(ids: readonly string[]): string[] | undefined {
  const patterns = new Set(ids.map(patternOfId));
  if (patterns.size !== 1 || !/^\D*0\D*$/.test([...patterns][0])) return undefined;
  return ids.map((id) => /\d+/.exec(id)![0].replace(/^0+/, ""));
}

/**
 * A file's ids as another file spells them, if the two have the very same numbers, as in "request-7"
 * and "7". Numbers that only overlap may have been counted from 0 in one and from 1 in the other.
 */
export function respeltIds(
  own: { readonly file: string; readonly ids: readonly string[] },
  other: typeof own,
  options: ReadOptions,
): string[] | undefined {
  const [numbers, theirs] = [own.ids, other.ids].map(numbersIn);
  if (!numbers || !theirs || askedOrder(options) === "file-order") return undefined;
  const spellings = new Map(theirs.map((number, row) => [number, other.ids[row]]));
  const isSame = new Set(numbers).size === spellings.size &&
    numbers.every((number) => spellings.has(number));
  if (!isSame) return undefined;
  const ids = numbers.map((number) => spellings.get(number)!);
  const taken = `its ids pair with those of ${other.file} by their numbers, ` +
    `as ${quote(own.ids[0])} does with ${quote(ids[0])}`;
  sayGuess(options, { file: own.file, taken, remedy: "--read-as file-order" });
  return ids;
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
