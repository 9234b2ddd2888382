import type { Forest, ForestArrays } from "../forest/forest.ts";
import { type NgramTable, tabulateNgrams } from "../forest/ngram_table.ts";
import type { TrainingData } from "../forest/training_data.ts";
import { checkReferences } from "./bleu.ts";
import { NgramIndex } from "../text/ngram_index.ts";
import { splitWords } from "../text/words.ts";

/** The n-grams of one sentence's references. */
export interface ReferenceIndex {
  readonly index: NgramIndex;
  /** Where each is clipped: its largest count in any one reference. */
  readonly limits: Float64Array;
  readonly lengths: readonly number[];
}

export function indexReferences(references: readonly string[], order: number): ReferenceIndex {
  const index = new NgramIndex();
  const sentences = references.map(splitWords);
  const occurrences = sentences.map((words) => index.internSentence(words, order));
  const limits = new Float64Array(index.size);
  const counts = new Int32Array(index.size);
  for (const ids of occurrences) {
    for (const id of ids) limits[id] = Math.max(limits[id], ++counts[id]);
    for (const id of ids) counts[id] = 0;
  }
  return { index, limits, lengths: sentences.map((words) => words.length) };
}

/** Finds the references' n-grams on a forest's edges. */
export function matchReferences(
  forest: Forest,
  references: readonly string[],
  options: { readonly order: number; readonly maxEdges?: number },
): NgramTable & ReferenceIndex {
  const indexed = indexReferences(references, options.order);
  return { ...indexed, ...tabulateNgrams(forest, { ...options, index: indexed.index }) };
}

/** What a worker needs to match one forest against its references. */
export interface Referenced {
  readonly arrays: ForestArrays;
  readonly references: readonly string[];
}

export function withReferences({ forests, references }: TrainingData): Referenced[] {
  checkReferences(references!, forests.length);
  return forests.map(({ arrays }, i) => ({ arrays, references: references![i] }));
}
