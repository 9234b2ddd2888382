// Works out which file of a corpus folder is which.
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { fileError, regularFile } from "../io/bytes.ts";
import {
  chooseDirection,
  type DirectionEvidence,
  type LanguageOptions,
  sideLanguages,
} from "./direction.ts";
import { type FileName, FileNames, pairIn, PART_NAMES } from "./names.ts";

/** Sentences and their translations. */
export interface SetFiles {
  /** The source and each target, or one file with both. */
  readonly paths: readonly string[];
  /** By its name, the one file has the target first. */
  readonly isReversed: boolean;
}

export interface CorpusLayout {
  readonly name: string;
  readonly languages: readonly [string, string];
  readonly train: readonly SetFiles[];
  readonly alignments: string | undefined;
  readonly model: { readonly grammar: string; readonly languageModel: string } | undefined;
  readonly dev: SetFiles | undefined;
  readonly test: SetFiles | undefined;
  /** Whether there is a test set, read or not. */
  readonly hasTest: boolean;
  readonly monolingual: readonly string[];
}

export interface LayoutOptions extends LanguageOptions {
  readonly test?: string | false;
  /** A lexicon has one language, which its files' names may give, as in dut_train.tsv. */
  readonly isLexicon?: boolean;
  /** The languages that a file with both sides says it has, and the source if it tells. */
  languagesIn(path: string): Promise<{ languages: string[]; source?: string }>;
}

/** A folder's files, known by their names without ".gz". */
class Folder {
  readonly name: string;
  readonly paths = new Map<string, string>();

  constructor(readonly path: string, files: readonly string[]) {
    this.name = basename(resolve(path));
    // Sorted, so that a plain file wins over its gzipped twin on every file system.
    for (const file of files.toSorted()) {
      const name = basename(file).replace(/\.gz$/, "");
      if (!this.paths.has(name)) this.paths.set(name, file);
    }
  }

  static async open(path: string): Promise<Folder> {
    if (regularFile(path)) return new Folder(path, [join(dirname(path), basename(path))]);
    try {
      const entries = await Array.fromAsync(Deno.readDir(path));
      const files = entries.filter(({ isDirectory }) => !isDirectory);
      return new Folder(path, files.map(({ name }) => join(path, name)));
    } catch (error) {
      throw fileError(error, path);
    }
  }

  fail(expected: string): never {
    const names = [...this.paths.keys()];
    const found = names.length > 12 ? [...names.slice(0, 6), "…", ...names.slice(-6)] : names;
    const reason = `expected ${expected}, found ${found.join(", ") || "an empty folder"}`;
    throw new InputError(reason, { file: this.path });
  }
}

/** The files of one name in the corpus's languages. `lack` is what they need to be a set. */
interface Candidate extends SetFiles {
  readonly group: string;
  readonly rank: number;
  readonly lack?: string;
  readonly unread: readonly string[];
}

function candidateOf(files: readonly FileName[], [source, target]: readonly string[]): Candidate[] {
  const { group, rank } = files[0];
  const tagged = (tag: string): FileName[] =>
    files.filter((file) => file.tag === tag).sort((a, b) => a.number - b.number);
  const targets = tagged(target).length > 0 ? tagged(target) : tagged("ref");
  const joined = files.filter(({ tag, pair }) =>
    tag === undefined ||
    (tag === pair?.join("-") && [source, target].every((l) => pair.includes(l)))
  );
  const numbered = targets.filter(({ number }) => number >= 0);
  const sides = [...tagged(source).slice(0, 1), ...numbered.length > 1 ? numbered : targets];
  const isJoined = joined.length > 0 && (targets.length === 0 || tagged(source).length === 0);
  const paths = (isJoined ? joined.slice(0, 1) : sides).map(({ path }) => path);
  if (paths.length === 0) return [];
  const unread = [...tagged(source), ...targets, ...joined].map(({ path }) => path)
    .filter((path) => !paths.includes(path));
  const isReversed = isJoined && joined[0].pair?.[0] === target;
  const lack = isJoined || (targets.length > 0 && tagged(source).length > 0)
    ? undefined
    : `${group}.${targets.length > 0 ? source : target}`;
  return [{ paths, isReversed, group, rank, lack, unread }];
}

function listed(paths: readonly string[]): string {
  return paths.map((path) => basename(path)).join(", ");
}

/** The sets with the plainest names. Others that could be taken for them are named in a warning. */
function setsOf(
  files: readonly FileName[],
  { folder, languages }: { readonly folder: Folder; readonly languages: readonly string[] },
  options: WarningOptions & { readonly part: string },
): Candidate[] {
  const { part } = options;
  const all = [...Map.groupBy(files, ({ group }) => group).values()]
    .flatMap((group) => candidateOf(group, languages));
  const rank = Math.min(...all.map(({ rank }) => rank));
  const best = all.filter((set) => set.rank === rank);
  const { lack } = best.find((set) => set.lack !== undefined) ?? {};
  if (lack !== undefined) folder.fail(part === "train" ? lack : `${lack} or ${lack}.0`);
  const isOnePart = part === "train" &&
    new Set(best.map(({ group }) => /train/i.test(group) && group.replace(/\d+/g, ""))).size === 1;
  if (best.length > 1 && !isOnePart) {
    const remedy = part === "test" ? "name one with the test option" : "keep one in the folder";
    const found = `${best.map(({ group }) => group).join(", ")}; ${remedy}`;
    throw new InputError(`expected one ${part} set, found ${found}`, { file: folder.path });
  }
  // A corpus may have several test sets, which are asked for by name.
  const rivals = all.filter((set) => set.rank > rank && part !== "test");
  const unread = [...best.flatMap((set) => set.unread), ...rivals.flatMap(({ paths }) => paths)];
  if (unread.length > 0 || best.length > 1) {
    const read = `the ${part} set is ${listed(best.flatMap(({ paths }) => paths))}`;
    const rest = unread.length > 0 ? `, and not ${listed(unread)}` : "";
    warn(options, `${folder.path}: ${read}${rest}`);
  }
  return best;
}

/** One file named after one language is as manythings.org ships it, with English first. */
function withLoneFileJoined(files: readonly FileName[], options: WarningOptions): FileName[] {
  const [{ path, tag, pair, group } = {} as FileName] = files;
  if (files.length > 1 || tag === undefined || pair !== undefined || group !== "") {
    return [...files];
  }
  warn(options, `${path}: read as English, then ${tag}; if that is wrong, name it ${tag}-en.tsv`);
  return [{ ...files[0], tag: undefined, pair: ["en", tag] }];
}

/** Unless the sides are in files of their own, each file has both. A lone file may have any name. */
function lexiconFiles(folder: Folder, train: FileName[], others: FileName[]): FileName[] {
  const all = [...train, ...others];
  if (all.length === 0 && folder.paths.size === 1) {
    const [path] = folder.paths.values();
    return [{ path, tag: undefined, pair: undefined, number: -1, group: "", rank: 0 }];
  }
  if (sideLanguages(all).length === 1) {
    for (const file of all) Object.assign(file, { tag: undefined });
  }
  return train;
}

async function languagesOf(
  folder: Folder,
  [dev, test, train]: readonly FileName[][],
  options: LayoutOptions,
): Promise<[string, string]> {
  const plainest = (files: FileName[]): FileName[] =>
    files.filter(({ rank }) => files.every((other) => other.rank >= rank));
  const all = [dev, test, train].flatMap(plainest);
  const pair = all.find((file) => file.pair)?.pair;
  const referenced = dev.find(({ tag, number }, i) =>
    number >= 0 && dev.some((other, j) => j < i && other.tag === tag && other.number >= 0)
  )?.tag;
  const evidence: Omit<DirectionEvidence, "languages"> = {
    path: folder.path,
    name: folder.name,
    pair,
    referenced,
  };
  const sides = [[dev, test].flatMap(plainest), all].map(sideLanguages).find((l) => l.length > 1);
  if (sides !== undefined) {
    // The name of a file with both sides gives only the order of its columns.
    const { pair } = all.find(({ tag, pair }) => pair && tag !== pair.join("-")) ?? {};
    return chooseDirection({ ...evidence, pair, languages: sides }, options);
  }
  const joined = all.find(({ tag, pair }) => tag === undefined || tag === pair?.join("-")) ??
    folder.fail("train, dev and test files in two languages, such as dev.fr and dev.en");
  const told = await options.languagesIn(joined.path);
  const { source = options.target === undefined ? told.source : undefined, target } = options;
  const languages = pair ?? (told.languages.length > 1 ? told.languages : pairIn(folder.name));
  if (languages === undefined) return [source ?? "source", target ?? "target"];
  const { onWarning } = options;
  const direction = chooseDirection({ ...evidence, languages }, { source, target, onWarning });
  // With nothing but the folder's name to go by, the columns are in its order.
  if (pair === undefined && told.languages.length < 2) {
    for (const file of all) Object.assign(file, { pair: languages });
  }
  return direction;
}

export async function findLayout(path: string, options: LayoutOptions): Promise<CorpusLayout> {
  const folder = await Folder.open(path);
  if (folder.paths.size > 0 && folder.paths.keys().every((name) => /\.pot$/i.test(name))) {
    folder.fail("PO files with translations, which a .pot template lacks");
  }
  const names = new FileNames(folder.paths);
  const [grammar, languageModel] = ["grammar", "lm.arpa"].map((name) => folder.paths.get(name));
  const model = grammar && languageModel ? { grammar, languageModel } : undefined;
  const isNamed = typeof options.test === "string" && options.test !== "test";
  const testFiles = isNamed
    ? names.startingWith(options.test as string)
    : names.called(PART_NAMES.test);
  const devFiles = names.called(PART_NAMES.dev);
  let trainFiles = names.called(PART_NAMES.train);
  if (trainFiles.length === 0 && model === undefined) {
    const unnamed = names.unnamed().filter(({ path }) => !testFiles.some((t) => t.path === path));
    trainFiles = options.isLexicon ? unnamed : withLoneFileJoined(unnamed, options);
  }
  if (options.isLexicon) trainFiles = lexiconFiles(folder, trainFiles, [...devFiles, ...testFiles]);
  const languages = await languagesOf(folder, [devFiles, testFiles, trainFiles], options);
  const [source, target] = languages;
  const sets = (part: string, files: readonly FileName[]): Candidate[] =>
    setsOf(files, { folder, languages }, { part, onWarning: options.onWarning });
  const [dev] = sets("dev", devFiles);
  const [test] = options.test === false ? [] : sets("test", testFiles);
  const train = sets("train", trainFiles);
  if (train.length === 0 && model === undefined) {
    folder.fail(`train.${source} and train.${target}, or grammar and lm.arpa`);
  }
  const lacksTest = test === undefined && options.test !== false;
  if (dev === undefined && train.length === 0) folder.fail(`dev.${source} and dev.${target}`);
  if (lacksTest && (options.test !== undefined || train.length === 0)) {
    folder.fail(`${options.test ?? "test"}.${source} and ${options.test ?? "test"}.${target}`);
  }
  const monolingual = names.called(PART_NAMES.mono)
    .filter(({ tag }) => tag === target || tag === undefined).map(({ path }) => path);
  const alignments = folder.paths.get("train.align");
  const hasTest = test !== undefined || (options.test === false && testFiles.length > 0);
  const { name } = folder;
  return { name, languages, train, alignments, model, dev, test, hasTest, monolingual };
}
