// An edge's score is linear in the weights. Here are that map and its transpose. In both, a factor
// of 0 cancels an infinite feature value, where floating point would give NaN.
import { InputError } from "../base/errors.ts";
import { atLeast } from "../base/vector.ts";
import { checkForest, type Forest, type ForestArrays } from "./forest.ts";
import { type Weights, weightsFor } from "./weights.ts";

/** Sparse vectors that edges share: edge e has the row `edgeRule[e]`. */
export type SharedRows = Pick<
  ForestArrays,
  "edgeRule" | "firstFeature" | "featureIds" | "featureValues"
>;

let rowBuffer: Float64Array = new Float64Array(0);

function checkedScore(score: number): number {
  if (score < Infinity) return score;
  throw new InputError("an edge scores +Infinity: an infinite feature needs the opposite weight");
}

/** Each row times `weights`, in a buffer that the next call reuses. */
function rowScores(rows: SharedRows, weights: Float64Array): Float64Array {
  const { firstFeature, featureIds, featureValues } = rows;
  const rowCount = firstFeature.length - 1;
  const rowScore = rowBuffer = atLeast(rowBuffer, rowCount);
  for (let row = 0, i = 0; row < rowCount; row++) {
    let score = 0;
    for (const end = firstFeature[row + 1]; i < end; i++) {
      const weight = weights[featureIds[i]];
      if (weight !== 0) score += weight * featureValues[i];
    }
    rowScore[row] = checkedScore(score);
  }
  return rowScore;
}

/** A zero for each row, in the buffer that `rowScores` uses. */
function rowZeros({ firstFeature }: SharedRows): Float64Array {
  rowBuffer = atLeast(rowBuffer, firstFeature.length - 1);
  return rowBuffer.fill(0, 0, firstFeature.length - 1);
}

function addRows(rows: SharedRows, rowMass: Float64Array, sums: Float64Array): void {
  const { firstFeature, featureIds, featureValues } = rows;
  for (let row = 0; row < firstFeature.length - 1; row++) {
    const mass = rowMass[row];
    if (mass === 0) continue;
    for (let i = firstFeature[row], end = firstFeature[row + 1]; i < end; i++) {
      sums[featureIds[i]] += mass * featureValues[i];
    }
  }
}

/** Sets `edgeScore` to each edge's row times `weights`, multiplying each row once. */
export function scoreRows(rows: SharedRows, weights: Float64Array, edgeScore: Float64Array): void {
  const { edgeRule } = rows;
  const rowScore = rowScores(rows, weights);
  for (let edge = 0; edge < edgeRule.length; edge++) edgeScore[edge] = rowScore[edgeRule[edge]];
}

/** Adds each edge's row, times `edgeMass`, to `sums`. */
export function sumRows(rows: SharedRows, edgeMass: Float64Array, sums: Float64Array): void {
  const { edgeRule } = rows;
  const rowMass = rowZeros(rows);
  for (let edge = 0; edge < edgeRule.length; edge++) rowMass[edgeRule[edge]] += edgeMass[edge];
  addRows(rows, rowMass, sums);
}

/** Sets `edgeScore` to θ·Φ(e), with the weights in the order of the forest's feature names. */
export function scoreEdges(
  arrays: ForestArrays,
  weights: Float64Array,
  edgeScore: Float64Array,
): void {
  const { edgeRule, columnFeatures, columns } = arrays;
  if (columnFeatures.length === 0) return scoreRows(arrays, weights, edgeScore);
  const edgeCount = edgeRule.length;
  const rowScore = rowScores(arrays, weights);
  // Most forests have one column, which shares the rows' loop.
  const firstWeight = weights[columnFeatures[0]];
  for (let edge = 0; edge < edgeCount; edge++) {
    edgeScore[edge] = rowScore[edgeRule[edge]] + firstWeight * columns[edge];
  }
  for (let column = 1; column < columnFeatures.length; column++) {
    const weight = weights[columnFeatures[column]];
    const start = column * edgeCount;
    for (let edge = 0; edge < edgeCount; edge++) edgeScore[edge] += weight * columns[start + edge];
  }
}

/** Adds Σ `edgeMass`(e) Φ(e) to `sums`, in the order of the forest's feature names. */
export function sumFeatures(
  arrays: ForestArrays,
  edgeMass: Float64Array,
  sums: Float64Array,
): void {
  const { edgeRule, columnFeatures, columns } = arrays;
  if (columnFeatures.length === 0) return sumRows(arrays, edgeMass, sums);
  const edgeCount = edgeRule.length;
  const rowMass = rowZeros(arrays);
  let firstSum = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    const mass = edgeMass[edge];
    rowMass[edgeRule[edge]] += mass;
    firstSum += mass * columns[edge];
  }
  addRows(arrays, rowMass, sums);
  sums[columnFeatures[0]] += firstSum;
  for (let column = 1; column < columnFeatures.length; column++) {
    const start = column * edgeCount;
    let sum = 0;
    for (let edge = 0; edge < edgeCount; edge++) sum += edgeMass[edge] * columns[start + edge];
    sums[columnFeatures[column]] += sum;
  }
}

/**
 * θ·Φ(e) for each edge (Li and Eisner, equation 15).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S", { features: { TM: -3 } }).edge("S").build();
 * assert.deepEqual([...edgeScores(forest, { TM: 2 })], [-6, 0]);
 * ```
 */
export function edgeScores(forest: Forest, weights: Weights): Float64Array {
  checkForest(forest);
  const edgeScore = new Float64Array(forest.edgeCount);
  scoreEdges(forest.arrays, weightsFor(weights, forest.featureNames), edgeScore);
  return edgeScore;
}

/**
 * How many words each edge adds to a translation.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S", { target: "a rhyme" }).edge("S").build();
 * assert.deepEqual([...edgeLengths(forest)], [2, 0]);
 * ```
 */
export function edgeLengths(forest: Forest): Float64Array {
  checkForest(forest);
  const { edgeRule, firstSymbol, symbols } = forest.arrays;
  const lengths = new Float64Array(forest.edgeCount);
  edgeRule.forEach((rule, edge) => {
    for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
      if (symbols[i] >= 0) lengths[edge]++;
    }
  });
  return lengths;
}
