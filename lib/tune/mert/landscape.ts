import { InputError } from "../../base/errors.ts";
import { sharedArray } from "../../base/shared.ts";
import { scoreRows } from "../../forest/scores.ts";
import { weightVector } from "../../forest/weights.ts";
import type { ScoredLists } from "../scored_lists.ts";
import type { Hypotheses } from "./line_search.ts";
import type { PartedWeights } from "./weights.ts";

/** Fixed n-best lists in shared memory, whose score is a function of the tuned weights alone. */
export interface Landscape extends Omit<Hypotheses, "metric"> {
  /** Each hypothesis's score under the weights that are not tuned. */
  readonly fixedScores: Float64Array;
  /** The value of tuned feature f on hypothesis h is at f × the number of hypotheses + h. */
  readonly features: Float32Array;
}

/** The landscape of those hypotheses whose rank it `keeps`, which must include the first. */
export function layOutLandscape(
  { all, featureNames }: ScoredLists,
  { tuned, fixed }: PartedWeights,
  keeps: (rank: number) => boolean,
): Landscape {
  const firstHypothesis = new Int32Array(all.length + 1);
  all.forEach(({ ranks }, i) =>
    firstHypothesis[i + 1] = firstHypothesis[i] + ranks.filter(keeps).length
  );
  const count = firstHypothesis[all.length];
  const width = all[0].statistics.length / all[0].ranks.length;
  const statistics = sharedArray(Float64Array, count * width);
  const fixedScores = sharedArray(Float64Array, count);
  // In single precision, equal values that were summed in different orders give parallel lines.
  const features = sharedArray(Float32Array, count * tuned.length);
  const columns = featureNames.map((name) => tuned.indexOf(name));
  const fixedVector = weightVector(fixed, featureNames);
  let hypothesis = 0;
  for (const list of all) {
    const { firstFeature, featureIds, featureValues, ranks } = list;
    const scores = new Float64Array(ranks.length);
    scoreRows(list, fixedVector, scores);
    for (let row = 0; row < ranks.length; row++) {
      if (!keeps(ranks[row])) continue;
      fixedScores[hypothesis] = scores[row];
      for (let i = 0; i < width; i++) {
        statistics[hypothesis * width + i] = list.statistics[row * width + i];
      }
      for (let i = firstFeature[row]; i < firstFeature[row + 1]; i++) {
        const column = columns[featureIds[i]];
        if (column < 0) continue;
        if (!Number.isFinite(featureValues[i])) {
          throw new InputError("expected finite features for MERT to tune, found an infinite one");
        }
        features[column * count + hypothesis] = featureValues[i];
      }
      hypothesis++;
    }
  }
  return { firstHypothesis, statistics, fixedScores, features };
}
