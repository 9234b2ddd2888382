import { checkDerivation } from "../forest/derivation.ts";
import { checkForest, type Forest } from "../forest/forest.ts";
import { edgesAsParts } from "../inference/graph.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription } from "./description.ts";
import type { Shape } from "./shape.ts";

/**
 * Any forest as a shape, which trains as the other shapes do. The scores are
 * `edge`, and a value is a derivation's edges in prefix order. The edges keep their features.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/builder.ts";
 * const forest = new ForestBuilder().edge("N").edge("N").edge("S", { tails: ["N"] }).build();
 * assert.deepEqual(forestShape(forest).distribution({ edge: [0, 1, 0] }).best().value, [2, 1]);
 * ```
 */
export function forestShape(forest: Forest): Shape<"edge", readonly number[]> {
  checkForest(forest);
  const describe = (): ShapeDescription<"edge", readonly number[]> => ({
    dimensions: { edge: [forest.edgeCount] },
    features: { edge: (edge) => forest.features(edge) },
    built: edgesAsParts(forest),
    encode: (edges) => checkDerivation(forest, edges, "value"),
    decode: (edges) => edges,
  });
  return defineShape("forestShape", describe, BUILT_IN)({ arrays: forest.arrays });
}
