import { check, checkStrings } from "../../base/check.ts";
import { InputError } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import { displayName } from "../../io/bytes.ts";
import type { ReadOptions } from "../../io/lines.ts";
import type { TestSet } from "../../text/test_set.ts";
import { readParallel } from "./bitext.ts";
import { byPosition, countFault, filledCount } from "./in_step.ts";
import { readSide } from "./sentences.ts";
import type { Cells } from "./table.ts";

/** Options of {@link readReferences}. */
export interface ReferenceOptions extends ReadOptions {
  /** What the references go with, and how many sentences that has. */
  readonly expected: { readonly file: string; readonly count: number };
}

function checkPaths(paths: readonly string[]): void {
  checkStrings(paths, "the paths of the references");
  check(paths.length > 0, "at least one file of references", paths);
}

/** Reads files of references in any format of text, and lists each sentence's references. */
export async function readReferences(
  paths: readonly string[],
  options: ReferenceOptions,
): Promise<string[][]> {
  checkPaths(paths);
  const { file, count } = options.expected;
  const columns: Cells[] = [];
  let isMarkup = false;
  for (const path of paths) {
    const side = byPosition(await readSide(path, options, { role: "reference" }), count);
    if (side.count < count || filledCount(side) > count) {
      throw countFault(side, { file: displayName(file), count });
    }
    columns.push(...side.columns);
    isMarkup ||= side.ids !== undefined;
  }
  const references = Array.from(
    { length: count },
    (_, row) => columns.flatMap((cells) => cells[row] ?? []),
  );
  const lacking = references.findIndex(({ length }) => length === 0);
  if (lacking < 0) return references;
  const reason = `expected a reference for each sentence, found none for number ${lacking + 1}`;
  if (!isMarkup) throw new InputError(reason, { file: displayName(paths[0]) });
  warn(options, `${displayName(paths[0])}: ${reason}; such a sentence gets an empty one`);
  return references.map((list) => list.length > 0 ? list : [""]);
}

/** Reads sources together with their references, each in any format of text. */
export async function readTestSet(
  path: string,
  references: readonly string[],
  options: ReadOptions,
): Promise<TestSet> {
  checkPaths(references);
  return testSetOf(await readParallel([path, ...references], options));
}

export function testSetOf([sources, ...targets]: readonly Cells[]): TestSet {
  const references = sources.map((_, row) => targets.flatMap((cells) => cells[row] ?? []));
  return { sources: sources as string[], references };
}
