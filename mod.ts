/**
 * Coppice: packed forests, semirings and training objectives for machine translation. What this
 * module exports is the public interface, but for members marked `@internal`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { bestDerivation, ForestBuilder } from "./mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("N", { target: "rhyme", features: { TM: -1 } })
 *   .edge("N", { target: "time", features: { TM: -3 } })
 *   .edge("S", { tails: ["N"], target: ["once upon a", 0] })
 *   .build();
 * assert.equal(bestDerivation(forest, { TM: 1 }).text, "once upon a rhyme");
 * ```
 *
 * @module
 */
export * from "./lib/base/mod.ts";
export * from "./lib/io/mod.ts";
export * from "./lib/cluster/mod.ts";
export * from "./lib/optimize/mod.ts";
export * from "./lib/semiring/mod.ts";
export * from "./lib/text/mod.ts";
export * from "./lib/forest/mod.ts";
export * from "./lib/inference/mod.ts";
export * from "./lib/metric/mod.ts";
export * from "./lib/select/mod.ts";
export * from "./lib/distribution/mod.ts";
export * from "./lib/structure/mod.ts";
export * from "./lib/model/mod.ts";
export * from "./lib/objective/mod.ts";
export * from "./lib/train/mod.ts";
export * from "./lib/lm/mod.ts";
export * from "./lib/grammar/mod.ts";
export * from "./lib/feature/mod.ts";
export * from "./lib/decoder/mod.ts";
export * from "./lib/tune/mod.ts";
export * from "./lib/format/mod.ts";
export * from "./lib/corpus/mod.ts";
export * from "./lib/system/mod.ts";
export * from "./lib/display/mod.ts";
export * from "./experiments/mod.ts";
