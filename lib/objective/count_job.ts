import { IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import { Forest } from "../forest/forest.ts";
import type { Job } from "../parallel/job.ts";
import { matchReferences, type Referenced } from "../metric/reference_ngrams.ts";
import type { Prepared } from "./sentence.ts";

/** A forest's n-gram rows, with slots only for the reference n-grams that it holds. */
export interface Counted extends Prepared {
  /** For each slot after the totals: the n-gram's id in its ReferenceIndex, order and limit. */
  readonly ids: Int32Array;
  readonly orders: Int32Array;
  readonly limits: Float64Array;
  readonly referenceLengths: readonly number[];
}

export const countJob: Job<{ order: number; maxEdges?: number }, Referenced, Counted> = {
  module: import.meta.url,
  name: "countJob",
  start: (settings) => ({ arrays, references }) => {
    const { order } = settings;
    const { forest, rows, index, limits, lengths } = matchReferences(
      new Forest(arrays),
      references,
      settings,
    );
    const held = new IntList();
    const slotOf = new Int32Array(index.size);
    const slots = rows.featureIds.map((slot) => {
      if (slot < order) return slot;
      if (slotOf[slot - order] === 0) {
        slotOf[slot - order] = order + held.length;
        held.push(slot - order);
      }
      return slotOf[slot - order];
    });
    const ids = held.view().slice();
    return {
      arrays: forest.arrays,
      ngrams: share({ ...rows, featureIds: slots }),
      slotCount: order + ids.length,
      ids,
      orders: ids.map((id) => index.orders.data[id]),
      limits: Float64Array.from(ids, (id) => limits[id]),
      referenceLengths: lengths,
    };
  },
};
