import { Forest } from "../forest/forest.ts";
import { BLEU_ORDER, closestLength } from "../metric/bleu.ts";
import { matchReferences, type Referenced } from "../objective/reference_ngrams.ts";
import type { Job } from "../parallel/job.ts";
import { listStatistics } from "../select/list_statistics.ts";

/** BLEU's sufficient statistics for each hypothesis of an n-best list, one after another. */
export function referenceStatistics({ arrays, references }: Referenced): Float64Array {
  const matched = matchReferences(new Forest(arrays), references, { order: BLEU_ORDER });
  const referenceLength = (length: number): number => closestLength(matched.lengths, length);
  return listStatistics(matched.rows, { ...matched, referenceLength });
}

export const statisticsJob: Job<undefined, Referenced, Float64Array> = {
  module: import.meta.url,
  name: "statisticsJob",
  start: () => referenceStatistics,
};
