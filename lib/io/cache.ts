import { join } from "node:path";
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import { type ContentType, readContainer, type Stored, writeContainer } from "./container.ts";
import { digest } from "./digest.ts";

/** Part of every key. Raise it when the same key would now give another result. */
const ENTRY: ContentType = { kind: "cache entry", version: 1 };
const DIGITS_IN_A_NAME = 32;

/** Whether the disk is at fault, or Deno's permissions, and not the value to be kept. */
function isFileFault(error: unknown): error is Error {
  return error instanceof Deno.errors.NotCapable ||
    (error instanceof InputError && error.place !== undefined);
}

/** If the folder is out of reach, the failure to write will say so. */
function exists(path: string): Promise<boolean> {
  return Deno.stat(path).then(() => true, () => false);
}

/**
 * Keeps the results of slow work in a folder, by content and settings. Runs may share a folder,
 * and any file in it may be deleted at any time. A fault of the disk is a warning, never an error.
 */
export class Cache {
  readonly #folder: string | undefined;
  readonly #options: WarningOptions;
  #hasFailedToWrite = false;

  /** With no folder, nothing is kept. */
  constructor(folder: string | undefined, options: WarningOptions = {}) {
    check(folder === undefined || typeof folder === "string", "the path of a folder", folder);
    if (folder !== undefined) needDeno("the option cache", "leave it out");
    this.#folder = folder;
    this.#options = options;
  }

  /**
   * The result kept for `kind` and `key`, or else that of `make`, which is then kept. The key must
   * hold all that the result depends on. Both are plain data: JSON values and typed arrays. Arrays
   * that come from the disk are in shared memory.
   */
  async get<T>(kind: string, key: unknown, make: () => Promise<T> | T): Promise<T> {
    check(typeof kind === "string", 'a kind such as "alignment"', kind);
    check(typeof make === "function", "a function that makes the result", make);
    if (this.#folder === undefined) return await make();
    const path = this.#pathOf(kind, key);
    const kept = await this.#read(path);
    if (kept !== undefined) return kept.data as T;
    const data = await make();
    await this.#write(path, data);
    return data;
  }

  /** @internal Whether there is an entry, which `get` may still find damaged or deleted. */
  async has(kind: string, key: unknown): Promise<boolean> {
    return this.#folder !== undefined && await exists(this.#pathOf(kind, key));
  }

  #pathOf(kind: string, key: unknown): string {
    const hash = digest([ENTRY.version, kind, key]).slice(0, DIGITS_IN_A_NAME);
    return join(this.#folder!, `${kind.replace(/\W+/g, "-")}-${hash}.cache`);
  }

  async #read(path: string): Promise<Stored | undefined> {
    if (!await exists(path)) return undefined;
    try {
      const kept = await readContainer(path, ENTRY);
      if (kept !== undefined) return kept;
      throw new InputError("the file is damaged: it is not a cache entry", { file: path });
    } catch (error) {
      if (!isFileFault(error)) throw error;
      warn(this.#options, `${error.message}; making it again`);
      return undefined;
    }
  }

  async #write(path: string, data: unknown): Promise<void> {
    try {
      await writeContainer(path, { ...ENTRY, data });
    } catch (error) {
      if (!isFileFault(error)) throw error;
      if (!this.#hasFailedToWrite) {
        warn(this.#options, `${error.message}; going on without caching`);
      }
      this.#hasFailedToWrite = true;
    }
  }
}
