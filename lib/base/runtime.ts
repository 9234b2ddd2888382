import { InputError } from "./errors.ts";

/** For work on files. `instead` says what to do in Node.js or a browser, such as "use f(text)". */
export function needDeno(caller: string, instead?: string): void {
  if ("Deno" in globalThis) return;
  throw new InputError(
    `${caller} needs Deno${instead === undefined ? "" : `; elsewhere, ${instead}`}`,
  );
}
