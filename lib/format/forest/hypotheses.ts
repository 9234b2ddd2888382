// Gathers the hypotheses of an n-best list, whoever wrote it, into a forest for each sentence.
import { InputError } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import { ForestBuilder } from "../../forest/builder.ts";
import type { Features, Forest } from "../../forest/forest.ts";
import { emptyForest } from "./lattice.ts";

/** Each id that a list skips still takes a place, so a stray number must not be believed. */
const MOST_MISSING_IDS = 1_000_000;

export class HypothesisLists {
  readonly #builders = new Map<number, ForestBuilder>();
  #highestId = -1;

  add(id: number, target: string, features: Features): void {
    if (id - this.#builders.size > MOST_MISSING_IDS) {
      throw new InputError(`expected ids that count sentences from 0, found "${id}"`);
    }
    this.#highestId = Math.max(this.#highestId, id);
    if (!this.#builders.has(id)) this.#builders.set(id, new ForestBuilder());
    this.#builders.get(id)!.edge("Goal", { target, features });
  }

  has(id: number): boolean {
    return this.#builders.has(id);
  }

  /**
   * A forest with an edge for each hypothesis, in the order of the ids from `firstId`. An id with
   * no hypothesis gets an empty translation, so that the rest stay beside their references.
   */
  forests(file: string, options: WarningOptions, firstId = 0): Forest[] {
    const empty = emptyForest();
    const forests = Array.from(
      { length: this.#highestId + 1 - firstId },
      (_, index) => this.#builders.get(firstId + index)?.build() ?? empty,
    );
    const missing = forests.length - this.#builders.size;
    if (missing > 0) {
      warn(
        options,
        `${file}: ${missing} of the ids from ${firstId} to ${this.#highestId} have no hypothesis ` +
          `(first ${firstId + forests.indexOf(empty)}), and get an empty translation`,
      );
    }
    return forests;
  }
}
