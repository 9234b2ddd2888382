import { join } from "node:path";
import type { Forest } from "../../forest/forest.ts";
import { fileError } from "../../io/bytes.ts";
import { numberedNames, prepareFolder } from "./folder.ts";
import { writeStoredForest } from "./stored.ts";

function isStoredName(name: string): boolean {
  return name === `${parseInt(name)}.forest`;
}

/** Fills a folder with numbered forests as they come, in place of those of an earlier run. */
export class ForestStore {
  #count = 0;

  private constructor(readonly folder: string) {}

  static async open(folder: string): Promise<ForestStore> {
    await prepareFolder(folder, isStoredName);
    return new ForestStore(folder);
  }

  add(forest: Forest): Promise<void> {
    return writeStoredForest(join(this.folder, `${this.#count++}.forest`), forest);
  }

  /** Removes what is left of a longer run, which would be read as part of this one. */
  async finish(): Promise<void> {
    for (const name of await numberedNames(this.folder)) {
      if (!isStoredName(name) || parseInt(name) < this.#count) continue;
      await Deno.remove(join(this.folder, name)).catch((error) => {
        throw fileError(error, this.folder);
      });
    }
  }
}
