// Notebook cells are not type-checked, so a misspelt option would be ignored in silence.
import { distance } from "npm:fastest-levenshtein@1.0.16";
import { InputError, quote } from "./errors.ts";
import { type WarningOptions, warnOnce } from "./run.ts";

/** The names in a group of options. The compiler checks that they match the group's type. */
export type Names<Options> = Readonly<Record<keyof Options, true>>;

/** The end of a message about a name that is not among `known`. */
export function nearestHint(name: string, known: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : `; the nearest name is ${quote(nearest)}`;
}

function complaints(caller: string, options: unknown, known: object): string[] {
  if (typeof options !== "object" || options === null || Symbol.iterator in options) return [];
  return Object.keys(options).filter((name) => !Object.hasOwn(known, name))
    .map((name) =>
      `${caller} has no option ${quote(name)}${nearestHint(name, Object.keys(known))}`
    );
}

/** Throws at an option that `caller` does not know. */
export function checkOptions<Options>(
  caller: string,
  options: Options,
  known: Names<NoInfer<Options>>,
): void {
  const [complaint] = complaints(caller, options, known);
  if (complaint !== undefined) throw new InputError(complaint);
}

/** Warns instead of throwing, for a function that ignored unknown options when it was released. */
export function warnOfOptions<Options>(
  caller: string,
  options: Options,
  known: Names<NoInfer<Options>>,
): void {
  for (const complaint of complaints(caller, options, known)) {
    warnOnce(options as WarningOptions, complaint);
  }
}

/** One group of a call's options, to hand on without the others. */
export function pick<Options, Name extends keyof Options>(
  options: Options,
  group: Readonly<Record<Name, true>>,
): Pick<Options, Name> {
  const given = (Object.keys(group) as Name[]).filter((name) => options?.[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, options[name]])) as Pick<Options, Name>;
}
