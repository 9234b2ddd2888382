import { basename, join, resolve } from "node:path";
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions, pick } from "../base/options.ts";
import { warn } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import {
  type ConlluBlock,
  readConlluBlocks,
  type TreebankSentence,
} from "../format/text/conllu.ts";
import { fileError } from "../io/bytes.ts";
import { READ_OPTIONS, type ReadOptions } from "../io/lines.ts";

/** Annotated sentences for training, for choosing settings, and for reporting. */
export interface Treebank {
  /** The name of its folder. */
  readonly name: string;
  /** The sentences to learn from. */
  readonly train: readonly TreebankSentence[];
  /** The sentences to choose settings on. */
  readonly dev: readonly TreebankSentence[];
  /** The sentences to report on. */
  readonly test: readonly TreebankSentence[];
}

/** Options of {@link loadTreebank}. */
export interface TreebankOptions extends ReadOptions {
  /** The part to report on, as its file's name spells it. The default is "test". */
  readonly test?: string;
}

const EXTENSION = /\.(?:conllup?|cupt)(?:\.gz)?$/i;
const DEV_NAMES = ["dev", "devel", "valid", "validation", "val"];
/** Where a treebank has no dev set, one in so many training sentences is held out. */
const DEV_STRIDE = 10;

const blocks = new WeakMap<object, ConlluBlock>();

/** The rows behind a sentence that `loadTreebank` read, so that it can be written back. */
export function blockOf(sentence: object): ConlluBlock | undefined {
  return blocks.get(sentence);
}

/** Files that look like a treebank's, in order, with those in folders such as `train/`. */
async function treebankFiles(folder: string, parts: readonly string[]): Promise<string[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder))
    .catch((error) => Promise.reject(fileError(error, folder)));
  const names: string[] = [];
  for (const { name, isDirectory } of entries) {
    if (isDirectory && parts.includes(name)) {
      for (const inner of await treebankFiles(join(folder, name), [])) {
        names.push(`${name}/${inner}`);
      }
    } else if (/\.(conll|cupt)/i.test(name) && !name.startsWith(".")) names.push(name);
  }
  const all = new Set(names);
  return names.filter((name) => !name.endsWith(".gz") || !all.has(name.slice(0, -3))).sort();
}

export async function isTreebankFolder(folder: string): Promise<boolean> {
  return (await treebankFiles(folder, ["train"])).some((file) => EXTENSION.test(file));
}

/** The files of a part, such as `x-ud-train-a` and `x-ud-train-wt0` for "train". */
function filesOfPart(all: readonly string[], part: string): string[] {
  const files = all.filter((file) => EXTENSION.test(file));
  // A treebank's own name may hold any word, so only the last part that is named counts.
  const suffix = String.raw`(?!.*[-_.](?:ud-|(?:train|dev|test)\b))\d*(?:[-_.].*)?`;
  const pattern = new RegExp(`(^|[-_.])${RegExp.escape(part)}(${suffix})$`, "i");
  let found = files.filter((file) => !file.includes("/")).flatMap((file) => {
    const match = pattern.exec(file.replace(EXTENSION, ""));
    return match === null ? [] : { file, prefix: match[1], suffix: match[2] };
  });
  if (found.length === 0) return files.filter((file) => file.startsWith(`${part}/`));
  if (found.some(({ prefix }) => prefix === "")) found = found.filter(({ prefix }) => !prefix);
  // Beside a whole test set, "test-hard" is another set, and "test-b" a piece of the same.
  if (part !== "train" && found.some(({ suffix }) => suffix === "")) {
    found = found.filter(({ suffix }) => /^(-\w(-\d+)?)?$/.test(suffix));
  }
  return found.map(({ file }) => file);
}

/**
 * Reads a folder of CoNLL-U files with names such as `train.conllu` or `en_ewt-ud-dev.conllu.gz`.
 * A part that comes in several files, such as `train-ca` and `train-lt` or those in a folder
 * `train`, is joined in name order. With no dev set, every tenth training sentence is held out. That,
 * and any file that is left unread, gets a warning.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const folder = await Deno.makeTempDir();
 * for (const part of ["train", "dev", "test"]) {
 *   await Deno.writeTextFile(`${folder}/${part}.conllu`, `1\t${part}\t_\tNOUN\t_\t_\t0\troot\t_\t_`);
 * }
 * assert.deepEqual((await loadTreebank(folder)).dev[0].words, ["dev"]);
 * await Deno.remove(folder, { recursive: true });
 * ```
 */
export async function loadTreebank(
  folder: string,
  options: TreebankOptions = {},
): Promise<Treebank> {
  needDeno("loadTreebank");
  checkOptions("loadTreebank", options, { ...READ_OPTIONS, test: true });
  check(typeof folder === "string", "the path of a folder", folder);
  const { test: testName = "test" } = options;
  const files = await treebankFiles(folder, ["train", ...DEV_NAMES, testName]);
  const unread = new Set(files);

  async function read(part: string, found: readonly string[]): Promise<TreebankSentence[]> {
    const sentences: TreebankSentence[] = [];
    for (const file of found) {
      unread.delete(file);
      for await (const block of readConlluBlocks(join(folder, file), pick(options, READ_OPTIONS))) {
        blocks.set(block.sentence, block);
        sentences.push(block.sentence);
      }
    }
    if (sentences.length > 0) return sentences;
    const instead = found.length > 0 ? "none" : files.join(", ") || "no CoNLL-U file";
    const reason = `expected sentences in ${part}.conllu or *-${part}.conllu, found ${instead}`;
    throw new InputError(reason, { file: folder });
  }

  const devFiles = DEV_NAMES.map((name) => filesOfPart(files, name)).find(({ length }) => length);
  let train = await read("train", filesOfPart(files, "train"));
  let dev: TreebankSentence[];
  if (devFiles === undefined && train.length >= DEV_STRIDE) {
    const isDev = (index: number): boolean => (index + 1) % DEV_STRIDE === 0;
    [train, dev] = [train.filter((_, i) => !isDev(i)), train.filter((_, i) => isDev(i))];
    warn(options, `${folder}: it has no dev set, so every tenth training sentence is held out`);
  } else dev = await read("dev", devFiles ?? []);
  const test = await read(testName, filesOfPart(files, testName));
  const others = [...unread].filter((file) => !filesOfPart(files, "test").includes(file));
  if (others.length > 0) {
    warn(options, `${folder}: ${others.join(", ")} is not read as train, dev or ${testName}`);
  }
  return { name: basename(resolve(folder)), train, dev, test };
}
