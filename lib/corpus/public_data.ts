// Downloads public corpora and lays them out for loadCorpus, loadTreebank and `combine`.
import { basename, join } from "node:path";
import { createTarDecoder } from "npm:modern-tar@0.8.7";
import { InputError } from "../base/errors.ts";
import { type RunOptions, warn } from "../base/run.ts";
import { checkInStep, readBitext } from "../format/text/bitext.ts";
import { readConllu } from "../format/text/conllu.ts";
import { readBytes } from "../io/bytes.ts";
import { readLines } from "../io/lines.ts";
import { OutputFolder } from "../io/output_folder.ts";
import { writeLines, writeWhole } from "../io/write.ts";
import { download, fileSize } from "./download.ts";
import { splitBitext } from "./split.ts";
import type { SharedTask } from "./wmt_outputs.ts";

export const EUROPARL_URL = "https://www.statmt.org/europarl/v7";
export const IWSLT_URL = "https://raw.githubusercontent.com/joshua-decoder/joshua/" +
  "e29c3c489358619081504c2686a100bf311b9041/aexperiment/iwslt";
export const EWT_URL = "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/" +
  "15d613d8447b3478787d4c278730a1e48a945efb";

const EUROPARL_HELD_OUT = 1000;
const IWSLT_REFERENCES = 16;
const IWSLT_SETS = { dev: "devset1_2", test: "devset3" };
const IWSLT_MODEL = {
  "grammar.gz": "models/iwslt.grammar.combined.gz",
  "lm.arpa.gz": "models/corpus.en.lm.gz",
};

export interface FetchOptions extends RunOptions {
  /** The address of the folder that holds the files. */
  readonly url: string;
}

interface Recipe {
  /** The files to download, relative to the address. */
  readonly files: readonly string[];
  /** The files that `prepare` writes. It ends with the last, without which none is of use. */
  readonly written: readonly string[];
  /** Writes the corpus. `downloaded` gives the path of each file. */
  prepare(downloaded: (file: string) => string, corpus: OutputFolder): Promise<void>;
}

async function follow(recipe: Recipe, folder: string, options: FetchOptions): Promise<void> {
  if (await fileSize(join(folder, recipe.written.at(-1)!)) !== undefined) {
    return warn(options, `${folder} is there already; remove it to prepare it again`);
  }
  const corpus = await OutputFolder.open(folder);
  await corpus.check(recipe.written);
  const scratch = join(folder, ".download");
  const downloaded = (file: string): string => join(scratch, basename(file));
  for (const file of recipe.files) {
    await download(`${options.url.replace(/\/+$/, "")}/${file}`, downloaded(file), options);
  }
  try {
    await recipe.prepare(downloaded, corpus);
  } catch (error) {
    const isFaultOfDownload = error instanceof InputError && error.place?.file.startsWith(scratch);
    if (!isFaultOfDownload) throw error;
    throw new InputError(`${error.message}; remove ${scratch} to download it afresh`);
  }
  await Deno.remove(scratch, { recursive: true });
}

/** Unpacks the members of a tar archive that have these paths' names, and no others. */
async function unpack(archive: string, paths: readonly string[]): Promise<void> {
  const missing = new Map(paths.map((path) => [basename(path), path]));
  try {
    const bytes = ReadableStream.from(readBytes(archive));
    for await (const { header, body } of bytes.pipeThrough(createTarDecoder({ strict: true }))) {
      const path = missing.get(basename(header.name));
      await (path === undefined ? body.cancel() : writeWhole(path, body));
      missing.delete(basename(header.name));
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("expected a tar archive, found other data", { file: archive });
  }
  if (missing.size === 0) return;
  const names = [...missing.keys()].join(" and ");
  throw new InputError(`expected the archive to hold ${names}`, { file: archive });
}

/** Cuts a tokenised corpus with about `words` English words from the start of Europarl v7. */
export function fetchEuroparl(
  folder: string,
  options: FetchOptions & { readonly language: string; readonly words: number },
): Promise<void> {
  const { language, words: trainWords, onProgress } = options;
  const archive = `${language}-en.tgz`;
  async function prepare(
    downloaded: (file: string) => string,
    corpus: OutputFolder,
  ): Promise<void> {
    const report = (done: number): void =>
      onProgress?.({ task: `Preparing ${basename(folder)}`, done, total: 3 });
    const sides = [language, "en"].map((side) => downloaded(`europarl-v7.${language}-en.${side}`));
    report(0);
    await unpack(downloaded(archive), sides);
    report(1);
    const { train, dev, test } = splitBitext(await readBitext(sides), {
      ...options,
      heldOut: EUROPARL_HELD_OUT,
      trainWords,
    });
    if (test.sources.length === 0 || train.source.length === 0) {
      throw new InputError("expected enough pairs for train, dev and test", { file: sides[0] });
    }
    report(2);
    await corpus.write(`train.${language}.gz`, (path) => writeLines(path, train.source));
    await corpus.write("train.en.gz", (path) => writeLines(path, train.target));
    for (const [part, { sources, references }] of Object.entries({ dev, test })) {
      await corpus.write(`${part}.en`, (path) => writeLines(path, references.flat()));
      await corpus.write(`${part}.${language}`, (path) => writeLines(path, sources));
    }
  }
  const written = ["train.#.gz", "dev.#", "test.#"]
    .flatMap((name) => ["en", language].map((side) => name.replace("#", side)));
  return follow({ files: [archive], written, prepare }, folder, options);
}

function referenceFiles(set: string): string[] {
  return Array.from({ length: IWSLT_REFERENCES }, (_, number) => `${set}.lc.en${number}`);
}

/** The IWSLT 2005 dev and test sets, with the grammar and language model of Joshua's repository. */
export function fetchIwslt(folder: string, options: FetchOptions): Promise<void> {
  const texts = Object.values(IWSLT_SETS).flatMap((set) => [`${set}.zh`, ...referenceFiles(set)]);
  async function prepare(
    downloaded: (file: string) => string,
    corpus: OutputFolder,
  ): Promise<void> {
    const read = async (file: string): Promise<string[]> =>
      (await readLines(downloaded(file))).map((line) => line.trim());
    // Unpacking and packing again proves that the gzip data is whole.
    for (const [name, file] of Object.entries(IWSLT_MODEL)) {
      await corpus.write(name, (path) => writeWhole(path, readBytes(downloaded(file))));
    }
    for (const [part, set] of Object.entries(IWSLT_SETS)) {
      const sources = await read(`${set}.zh`);
      for (const [number, file] of referenceFiles(set).entries()) {
        const lines = await read(file);
        checkInStep(
          { path: `${set}.zh`, count: sources.length },
          { path: downloaded(file), count: lines.length },
        );
        await corpus.write(`${part}.en.${number}`, (path) => writeLines(path, lines));
      }
      await corpus.write(`${part}.zh`, (path) => writeLines(path, sources));
    }
  }
  const files = [...texts, ...Object.values(IWSLT_MODEL)];
  const written = Object.keys(IWSLT_MODEL).concat(
    ...Object.entries(IWSLT_SETS).map(([part, set]) => [
      ...referenceFiles(set).map((_, number) => `${part}.en.${number}`),
      `${part}.zh`,
    ]),
  );
  return follow({ files, written, prepare }, folder, options);
}

/** The English Web Treebank of Universal Dependencies (Silveira et al. 2014; CC BY-SA 4.0). */
export function fetchEwt(folder: string, options: FetchOptions): Promise<void> {
  const files = ["train", "dev", "test"].map((part) => `en_ewt-ud-${part}.conllu`);
  async function prepare(
    downloaded: (file: string) => string,
    corpus: OutputFolder,
  ): Promise<void> {
    for (const file of files) {
      if ((await readConllu(downloaded(file))).length === 0) {
        throw new InputError("expected sentences, found none", { file: downloaded(file) });
      }
      await corpus.write(file, (path) => writeWhole(path, readBytes(downloaded(file))));
    }
  }
  return follow({ files, written: files, prepare }, folder, options);
}

/** A shared task's outputs and references, as raw text with a file for each. */
export function fetchOutputs(
  folder: string,
  options: FetchOptions & Pick<SharedTask, "files">,
): Promise<void> {
  const entries = Object.entries(options.files);
  async function prepare(
    downloaded: (file: string) => string,
    corpus: OutputFolder,
  ): Promise<void> {
    const texts = await Array.fromAsync(entries, async ([name, file]) => {
      const lines = await readLines(downloaded(file));
      return { name, lines, path: downloaded(file), count: lines.length };
    });
    for (const text of texts) checkInStep(texts.at(-1)!, text);
    for (const { name, lines } of texts) {
      await corpus.write(name, (path) => writeLines(path, lines));
    }
  }
  const [written, files] = [Object.keys(options.files), Object.values(options.files)];
  return follow({ files, written, prepare }, folder, options);
}
