// What training asks of a forest that has no plan. Each function does as its twin in scaled_passes.ts.
import { scoreEdges, scoreRows, sumFeatures, sumRows } from "../forest/scores.ts";
import {
  addSurprisals,
  findCovariances,
  findMeans,
  insidePass,
  outsidePass,
  Workspace,
} from "./passes.ts";
import type { Annotated } from "./plan.ts";
import { surprisalOf } from "./restricted_passes.ts";
import type { PassValues } from "./scaled_passes.ts";

const work = new Workspace();

/** The inside pass, and E[r]. */
function findMean({ arrays, loss, ngrams }: Annotated, values: PassValues): number {
  const { weights, slots, entropyFactor } = values;
  const { edgeScore, edgeQuantity: quantity } = work.fit(arrays);
  scoreEdges(arrays, weights, edgeScore);
  insidePass(arrays, work);
  if (loss) quantity.set(loss);
  else if (ngrams) scoreRows(ngrams, slots, quantity);
  else quantity.fill(0, 0, arrays.edgeRule.length);
  if (entropyFactor !== 0) addSurprisals(arrays, work, entropyFactor, quantity);
  return findMeans(arrays, work, quantity);
}

export function unplannedCounts({ arrays, ngrams }: Annotated, values: PassValues): number {
  const entropyTerm = findMean({ arrays }, values);
  outsidePass(arrays, work);
  sumRows(ngrams!, work.edgePosterior, values.slots.fill(0));
  return entropyTerm;
}

export function unplannedGradient(forest: Annotated, values: PassValues): number {
  const mean = findMean(forest, values);
  findCovariances(forest.arrays, work);
  sumFeatures(forest.arrays, work.edgeCovariance, values.weights.fill(0));
  if (forest.restrictions === undefined) return mean;
  const { value, slopes } = surprisalOf(forest.arrays, forest.restrictions, work);
  sumFeatures(forest.arrays, slopes, values.weights);
  return mean + value;
}
