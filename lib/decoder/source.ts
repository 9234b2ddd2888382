// What a parser reads: words between numbered positions. A sentence has one path through them.
import type { Features } from "../forest/forest.ts";

/** One word, into the position that lists it. */
export interface SourceStep {
  readonly from: number;
  readonly word: string;
  /** What taking it adds, in a lattice. */
  readonly features?: Features;
}

export interface Source {
  /** The last position. Steps lead from lower positions to higher ones. */
  readonly length: number;
  readonly stepsInto: readonly (readonly SourceStep[])[];
  /** The words, unless it is a lattice. */
  readonly sentence?: readonly string[];
  /** The features of a lattice's path with no words, if it has one. */
  readonly silence?: Features;
  /** Those that its steps have. */
  readonly featureNames: readonly string[];
  /** The fewest words on a path between two positions, or Infinity. */
  width(start: number, end: number): number;
}

const difference = (start: number, end: number): number => end - start;

export function sentenceSource(sentence: readonly string[]): Source {
  const stepsInto: SourceStep[][] = [[]];
  for (let from = 0; from < sentence.length; from++) {
    stepsInto.push([{ from, word: sentence[from] }]);
  }
  return { length: sentence.length, stepsInto, sentence, featureNames: [], width: difference };
}
