import type { ForestArrays } from "../forest/forest.ts";
import type { SharedRows } from "../forest/scores.ts";

/** A forest with what an objective has worked out about it beforehand, in shared memory. */
export interface Prepared {
  readonly arrays: ForestArrays;
  /** L(e), for an expected loss. */
  readonly loss?: Float64Array;
  /** The rows of an NgramTable, for a function of expected counts. */
  readonly ngrams?: SharedRows;
  /** How many slots those rows use. */
  readonly slotCount?: number;
}

/** A prepared forest, placed among the others. */
export interface Sentence extends Prepared {
  /** For each of the forest's features, its index among those of all the forests. */
  readonly featureMap: Int32Array;
  readonly firstSlot: number;
}
