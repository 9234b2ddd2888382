import { IntList } from "../base/lists.ts";
import { SequenceTable } from "../base/sequence_table.ts";

/** A table that has grown past this is dropped, because clearing it would cost more. */
const MOST_REUSED = 512;

/** Counts sequences of integers, such as the translations of one source side. */
export class Tally {
  /** The sum of the counts. */
  total = 0;
  #sequences = new SequenceTable();
  readonly #counts = new IntList();

  get size(): number {
    return this.#counts.length;
  }

  /** Counts a sequence once more. Ids go in the order that sequences are first seen. */
  add({ data, length }: IntList): number {
    const id = this.#sequences.intern(data, length);
    if (id === this.size) this.#counts.push(0);
    this.#counts.data[id]++;
    this.total++;
    return id;
  }

  count(id: number): number {
    return this.#counts.data[id];
  }

  /** Replaces the contents of `list` with one sequence, and returns the list. */
  read(id: number, list: IntList): IntList {
    const { first, items } = this.#sequences;
    list.length = 0;
    for (let at = first.data[id]; at < first.data[id + 1]; at++) list.push(items.data[at]);
    return list;
  }

  /** The least count among the `limit` most frequent sequences. */
  cutoff(limit: number): number {
    return this.size <= limit ? 1 : this.#counts.view().toSorted()[this.size - limit];
  }

  clear(): void {
    if (this.size > MOST_REUSED) this.#sequences = new SequenceTable();
    else if (this.size > 0) this.#sequences.clear();
    this.#counts.length = this.total = 0;
  }
}

/** A translation with its lexical weights. */
export interface TalliedTranslation {
  /** Its id in the tally. */
  readonly id: number;
  readonly sourceGivenTarget: number;
  readonly targetGivenSource: number;
}

/** The best by count, then by the product of the lexical weights, then the first seen. */
export function bestTranslations<T extends TalliedTranslation>(
  tally: Tally,
  limit: number,
  weigh: (id: number) => T,
): T[] {
  const cutoff = tally.cutoff(limit);
  const translations: T[] = [];
  for (let id = 0; id < tally.size; id++) {
    if (tally.count(id) >= cutoff) translations.push(weigh(id));
  }
  translations.sort((a, b) =>
    tally.count(b.id) - tally.count(a.id) ||
    b.sourceGivenTarget * b.targetGivenSource - a.sourceGivenTarget * a.targetGivenSource
  );
  if (translations.length > limit) translations.length = limit;
  return translations;
}
