import { type Random, seededRandom } from "../base/random.ts";
import { addScaled } from "../base/vector.ts";
import type { Job } from "../parallel/job.ts";
import { type Hypotheses, LineSearch } from "./line_search.ts";

/** Fixed n-best lists, on which BLEU is a function of the tuned weights alone. */
export interface Landscape extends Hypotheses {
  /** Each hypothesis's score under the weights that are not tuned. */
  readonly fixedScores: Float64Array;
  /** The value of tuned feature f on hypothesis h is at f × the number of hypotheses + h. */
  readonly features: Float64Array;
  readonly start: Float64Array;
  readonly seeds: readonly number[];
}

export interface Summit {
  readonly weights: Float64Array;
  readonly bleu: number;
}

const MOST_PASSES = 12;
const LEAST_GAIN = 0.005;
/** A step goes no further than this many times the largest weight. */
const REACH = 100;

function largest(weights: Float64Array): number {
  return weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0) || 1;
}

function randomVector(length: number, random: Random, size: number): Float64Array {
  return Float64Array.from({ length }, () => size * (2 * random() - 1));
}

/** Climbs from the current weights if the restart is 0, and otherwise from random ones. */
export const climbJob: Job<Landscape, number, Summit> = {
  module: import.meta.url,
  name: "climbJob",
  start(landscape) {
    const { fixedScores, features, start, seeds } = landscape;
    const count = fixedScores.length;
    const scores = new Float64Array(count);
    const slopes = new Float64Array(count);
    const search = new LineSearch(landscape, scores, slopes);

    function project(vector: Float64Array, into: Float64Array): void {
      vector.forEach((entry, f) => {
        if (entry !== 0) addScaled(into, entry, features.subarray(f * count, (f + 1) * count));
      });
    }

    return (restart) => {
      const random = seededRandom(...seeds, restart);
      const { length } = start;
      const weights = restart === 0 ? start.slice() : randomVector(length, random, largest(start));
      scores.set(fixedScores);
      project(weights, scores);
      let bleu = -Infinity;
      // The axes take turns. Once all have failed, random directions try the ridges between them.
      for (
        let turn = 0, failures = 0;
        failures < 2 * length && turn < MOST_PASSES * length;
        turn++
      ) {
        const direction = failures < length
          ? start.map((_, f) => Number(f === turn % length))
          : randomVector(length, random, 1);
        project(direction, slopes.fill(0));
        const step = search.best(REACH * largest(weights));
        failures = step.bleu > bleu + LEAST_GAIN ? 0 : failures + 1;
        if (step.bleu <= bleu) continue;
        bleu = step.bleu;
        addScaled(weights, step.length, direction);
        addScaled(scores, step.length, slopes);
      }
      return { weights, bleu };
    };
  },
};
