// What a distribution's edge scores come from, and so what its gradients are in.
import { check } from "../base/check.ts";
import { scatter } from "../base/vector.ts";
import { addFeatures } from "../forest/combine.ts";
import { type Features, forEachFeature, type Forest } from "../forest/forest.ts";
import { tabulateQuantity } from "../forest/quantity.ts";
import { scoreEdges, sumFeatures } from "../forest/scores.ts";
import { byName, scaled, type Weights, weightsFor, weightVector } from "../forest/weights.ts";
import { LARGE_SCORE, pushEdgeScores, type PushedScores } from "../inference/large_scores.ts";

/** A forest with the same derivations as the one given, and the edge that each of its own copies. */
export interface SplitForest {
  readonly forest: Forest;
  readonly origins?: Int32Array;
}

export interface Parameters<Gradient> {
  /** θ, in the order of `slopes`. */
  readonly vector: Float64Array;
  /** Where the edges' scores were too large to sum: those scores, and the ones that are written. */
  readonly pushed?: PushedScores & { readonly given: Float64Array };
  writeScores(split: SplitForest, scale: number, edgeScore: Float64Array): void;
  /** From a gradient in the edges' scores to one in γθ. */
  slopes(split: SplitForest, edgeSlope: Float64Array): Float64Array;
  present(vector: Float64Array): Gradient;
  /** How fast each edge's score moves as θ goes in a direction. */
  scoresAlong(direction: Gradient): Float64Array;
  /** The same model, for code that takes weights. */
  weighted(): { forest: Forest; weights: Weights };
}

export function featureWeights(forest: Forest, given: Weights): Parameters<Features> {
  const names = forest.featureNames;
  const vector = weightsFor(given, names);
  const weights = byName(vector, names);
  return {
    vector,
    writeScores({ forest: { arrays, featureNames } }, scale, edgeScore): void {
      const own = weightVector(weights, featureNames).map((weight) => scaled(weight, scale));
      scoreEdges(arrays, own, edgeScore);
    },
    slopes({ forest: { arrays, featureNames } }, edgeSlope): Float64Array {
      const sums = new Float64Array(featureNames.length);
      sumFeatures(arrays, edgeSlope, sums);
      return featureNames === names ? sums : weightVector(byName(sums, featureNames), names);
    },
    present: (vector) => byName(vector, names),
    scoresAlong(direction): Float64Array {
      const step = weightsFor(direction, names);
      return new Float64Array(forest.edgeCount).map((_, edge) => {
        let sum = 0;
        forEachFeature(forest.arrays, edge, (id, value) => {
          // An infinite feature has no slope: its edge is never used.
          if (Number.isFinite(value)) sum += step[id] * value;
        });
        return sum;
      });
    },
    weighted: () => ({ forest, weights }),
  };
}

export function givenScores(forest: Forest, given: ArrayLike<number>): Parameters<Float64Array> {
  const { edgeCount } = forest;
  check(given.length === edgeCount, `as many scores as the ${edgeCount} edges`, given.length);
  const scores = new Float64Array(given);
  let hasLargeScore = false;
  for (let edge = 0; edge < edgeCount; edge++) {
    if (Math.abs(scores[edge]) < LARGE_SCORE || scores[edge] === -Infinity) continue;
    hasLargeScore = true;
    if (scores[edge] < Infinity) continue;
    check(false, `scores[${edge}] to be a finite number or -Infinity`, scores[edge]);
  }
  const pushed = hasLargeScore ? pushEdgeScores(forest, scores) : undefined;
  const vector = pushed?.edgeScore ?? scores;
  return {
    vector,
    pushed: pushed && { ...pushed, given: scores },
    writeScores({ forest, origins }, scale, edgeScore): void {
      if (origins === undefined && scale === 1) return edgeScore.set(vector);
      for (let edge = 0; edge < forest.edgeCount; edge++) {
        const score = vector[origins ? origins[edge] : edge];
        edgeScore[edge] = score === -Infinity ? score : scale * score;
      }
    },
    slopes({ origins }, edgeSlope): Float64Array {
      return origins ? scatter(origins, edgeSlope, edgeCount) : edgeSlope.slice();
    },
    present: (vector) => vector,
    scoresAlong: (direction) => tabulateQuantity(forest, direction),
    weighted: () => ({
      forest: addFeatures(forest, (edge) => ({ "edge score": vector[edge] })),
      weights: { "edge score": 1 },
    }),
  };
}
