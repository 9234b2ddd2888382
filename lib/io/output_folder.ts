// A folder that the user named, in which we choose the files' names. Only our own are replaced.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { needDeno } from "../base/runtime.ts";
import { fileError, rawChunks, regularFile } from "./bytes.ts";
import { claimedKind } from "./container.ts";
import { type Input, isContainer, withInput } from "./input.ts";

/** Whether a file's content shows that Coppice wrote it. `name` is relative to the folder. */
export type OwnershipTest = (input: Input, name: string) => boolean | Promise<boolean>;

/** Lists the files that their content does not show to be ours, as `sha256sum` would. */
const RECORD_NAME = ".coppice-files";
const RECORD_HEADER = "# Files that Coppice wrote here, and so may replace. Version 1.";
const RECORD_LINE = /^([\da-f]{64}) {2}(.+)$/gm;

/** Recognises Coppice's binary files of one kind, such as "forest", of any version. */
export function isStored(kind: string): OwnershipTest {
  return (input) => isContainer(input) && claimedKind(input.head) === kind;
}

async function hashOf(path: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of rawChunks(path)) hash.update(chunk);
  return hash.digest("hex");
}

export class OutputFolder {
  readonly #isOwn: OwnershipTest;
  /** The hash of each recorded file as it was last written. */
  readonly #recorded = new Map<string, string>();

  private constructor(readonly path: string, isOwn: OwnershipTest) {
    this.#isOwn = isOwn;
  }

  /** Makes the folder if need be. A file is ours if `isOwn` says so, or it is as we wrote it. */
  static async open(path: string, isOwn: OwnershipTest = () => false): Promise<OutputFolder> {
    needDeno("writing to a folder");
    check(typeof path === "string", "the path of a folder", path);
    const folder = new OutputFolder(path, isOwn);
    const record = join(path, RECORD_NAME);
    try {
      await Deno.mkdir(path, { recursive: true });
      const text = regularFile(record) ? await Deno.readTextFile(record) : "";
      for (const [, hash, name] of text.matchAll(RECORD_LINE)) folder.#recorded.set(name, hash);
    } catch (error) {
      throw fileError(error, path);
    }
    return folder;
  }

  /** Throws if one of these files may not be replaced. Call it before long work. */
  async check(names: Iterable<string>): Promise<void> {
    for (const name of names) {
      const file = join(this.path, name);
      if (!regularFile(file)?.size || await this.#isRecognised(name)) continue;
      const recorded = this.#recorded.get(name);
      if (recorded !== undefined && recorded === await hashOf(file)) continue;
      const cause = recorded === undefined
        ? "Coppice has no record of writing this file"
        : "this file has changed since Coppice wrote it";
      const reason = `${cause}, and will not overwrite it; move it, or choose another folder`;
      throw new InputError(reason, { file });
    }
  }

  /** Checks a file, and then has `writeTo` write it. `name` may start with subfolders. */
  async write(name: string, writeTo: (path: string) => Promise<void>): Promise<void> {
    await this.check([name]);
    const file = join(this.path, name);
    await writeTo(file);
    if (regularFile(file) && !await this.#isRecognised(name)) await this.#record(name);
  }

  async #isRecognised(name: string): Promise<boolean> {
    try {
      return await withInput(
        join(this.path, name),
        async (input) => await this.#isOwn(input, name),
      );
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  }

  /** Lines are only ever added, so that runs may share a folder. */
  async #record(name: string): Promise<void> {
    const record = join(this.path, RECORD_NAME);
    try {
      const hash = await hashOf(join(this.path, name));
      if (this.#recorded.get(name) === hash) return;
      this.#recorded.set(name, hash);
      const header = regularFile(record) ? "" : `${RECORD_HEADER}\n`;
      await Deno.writeTextFile(record, `${header}${hash}  ${name}\n`, { append: true });
    } catch (error) {
      throw fileError(error, record);
    }
  }
}
