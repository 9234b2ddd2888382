import { kthBestScore } from "../../lib/forest/kth_best.ts";
import { assert } from "../support/assert.js";
import { enumerateDistribution, weightedForests } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";

Deno.test("the kth best score is the one that sorting all derivations gives, ties included", () => {
  forAll(fc.oneof(weightedForests(), weightedForests({ extreme: true })), ({ forest, weights }) => {
    const scores = enumerateDistribution(forest, weights).derivations
      .map(({ score }) => score).sort((a, b) => b - a);
    for (const k of [1, 2, 3, 4, 7, 30, scores.length, scores.length + 1]) {
      assert.equal(kthBestScore(forest, weights, k), scores[k - 1]);
    }
  }, 200);
});
