// `--ref` takes every name after it, so in `--ref a b` the hypotheses are either b or piped in.
import { basename } from "node:path";
import { InputError, quote } from "../../lib/base/errors.ts";
import { isStandardInput, splitPath, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { withinTime } from "../../lib/io/gather.ts";
import { hasPipedInput, redirectedStart } from "../../lib/io/standard_input.ts";
import { terminalProgress } from "../progress.ts";

/** ssh and many programs leave a pipe open that they never write to. */
const SILENT_MILLISECONDS = 5000;

/** As `test.ref` is, or `test.en.1` after `test.en.0`. */
function isNamedAsReference(path: string, previous: string): boolean {
  const differing = [...path].filter((letter, at) => letter !== previous[at]);
  return /(?<![a-z])ref/i.test(basename(path)) ||
    (path.length === previous.length && differing.length === 1);
}

/** In `while read name; do … done < list`, standard input is the loop's, and names the file. */
function isListedOnInput(path: string): boolean {
  const names = redirectedStart()?.split("\n").map((line) => line.trim()) ?? [];
  const words = [path, basename(path), ...path.split(/[./]/)];
  return names.some((name) => name !== "" && words.includes(name));
}

async function arePiped(last: string, previous: string): Promise<boolean> {
  const { warn } = terminalProgress;
  const remedy = `if ${quote(last)} holds the hypotheses, name it before --ref`;
  if (isNamedAsReference(last, previous)) {
    if (await withinTime(SILENT_MILLISECONDS, hasPipedInput()) === undefined) {
      warn(`waiting for standard input, which is open but silent; ${remedy}`);
    }
    return await hasPipedInput();
  }
  const isPiped = !isListedOnInput(last) && await withinTime(SILENT_MILLISECONDS, hasPipedInput());
  if (isPiped) warn(`scoring standard input, with every --ref as a reference; ${remedy}`);
  if (isPiped === undefined) {
    warn(`scoring ${quote(last)}, since standard input is silent; to wait, name - before --ref`);
  }
  return isPiped ?? false;
}

export interface ScoreFiles {
  readonly hypotheses: string;
  readonly references: readonly string[];
}

/** For a command line, `args`, that names no hypotheses apart from its references. */
export async function findHypotheses(
  { ref: references, baseline }: { readonly ref: readonly string[]; readonly baseline?: string },
  args: readonly string[],
): Promise<ScoreFiles> {
  const last = references.at(-1)!;
  const index = args.lastIndexOf(last);
  const isInDoubt = references.length > 1 && index > 0 && args[index - 1] !== "--ref";
  const isPipeFree = ![...references, baseline ?? ""]
    .some((path) => isStandardInput(splitPath(path).file));
  if (isPipeFree && await (isInDoubt ? arePiped(last, references.at(-2)!) : hasPipedInput())) {
    return { hypotheses: STANDARD_INPUT, references };
  }
  if (isInDoubt) return { hypotheses: last, references: references.slice(0, -1) };
  throw new InputError("expected a file of hypotheses, or some on standard input, found none");
}
