import { join } from "node:path";
import { InputError, quote } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import { fileError } from "../../io/bytes.ts";
import { isStored, OutputFolder, type OwnershipTest } from "../../io/output_folder.ts";
import { STORED_FOREST } from "./stored.ts";

/** The names in a folder such as `0.forest` and `12.json.gz`, in numeric order. */
export async function numberedNames(folder: string): Promise<string[]> {
  try {
    const entries = await Array.fromAsync(Deno.readDir(folder));
    return entries.filter(({ name, isDirectory }) => !isDirectory && /^\d+(\.|$)/.test(name))
      .map(({ name }) => name).sort().sort((a, b) => parseInt(a) - parseInt(b));
  } catch (error) {
    throw fileError(error, folder);
  }
}

/** The paths of a folder's numbered forests, in numeric order. Other files are ignored. */
export async function listForestFiles(
  folder: string,
  options: WarningOptions = {},
): Promise<string[]> {
  const names = await numberedNames(folder);
  const place = { file: folder };
  if (names.length === 0) {
    throw new InputError("expected forests named like 0.forest or 0.json.gz, found none", place);
  }
  const numbers = names.map((name) => parseInt(name));
  const twin = numbers.findIndex((number, index) => number === numbers[index + 1]);
  if (twin >= 0) {
    const found = `${quote(names[twin])} and ${quote(names[twin + 1])}`;
    throw new InputError(`expected one forest for each number, found ${found}`, place);
  }
  const gap = numbers.findIndex((number, index) => number !== numbers[0] + index);
  if (gap >= 0) {
    warn(options, `${folder}: no forest has the number ${numbers[0] + gap}, so later ones move up`);
  }
  return names.map((name) => join(folder, name));
}

/** Our cdec forests have no source words, which cdec's own have. */
const OWN_CDEC_START = /^\{"rules":\[\d+,"\[X\] \|\|\|( \[X\])* \|\|\|/;

const isOwnForest: OwnershipTest = (input, name) =>
  isStored(STORED_FOREST.kind)(input, name) ||
  OWN_CDEC_START.test(new TextDecoder().decode(input.head));

/**
 * Makes a folder for forests, unless it holds one that `isReplaced` would leave among them, or would
 * replace though it is not ours.
 */
export async function prepareFolder(
  path: string,
  isReplaced: (name: string) => boolean,
): Promise<OutputFolder> {
  const folder = await OutputFolder.open(path, isOwnForest);
  const names = await numberedNames(path);
  const stray = names.find((name) => !isReplaced(name));
  if (stray !== undefined) {
    const reason = "would be read as one of the forests; move it, or choose another folder";
    throw new InputError(`${quote(stray)} ${reason}`, { file: path });
  }
  await folder.check(names);
  return folder;
}
