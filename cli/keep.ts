// The flag that adds to the text that a translation keeps.
import { InvalidArgumentError, Option } from "./options.ts";

function patterns(source: string, earlier: RegExp[] = []): RegExp[] {
  // Only the Unicode mode has classes such as \p{Lu}, and only the other allows an escape like \-.
  const flags = /\\[pP]\{/.test(source) ? "u" : "";
  try {
    return [...earlier, new RegExp(source, flags)];
  } catch (error) {
    throw new InvalidArgumentError(`${(error as SyntaxError).message}.`);
  }
}

export function keepOption(): Option {
  const summary = "a regular expression for more text to keep unchanged; may be repeated";
  return new Option("--keep <pattern>", summary).argParser(patterns);
}
