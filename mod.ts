/**
 * Coppice: packed forests, semirings and training objectives for machine translation. This module
 * exports the whole public interface. Members marked `@internal` are not part of it.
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
import { listenForInterrupts } from "./lib/base/stop.ts";
import { installViewer } from "./lib/display/viewer.ts";

export * from "./topics/common.ts";
export * from "./topics/semirings.ts";
export * from "./topics/forests.ts";
export * from "./topics/structures.ts";
export * from "./topics/metrics.ts";
export * from "./topics/training.ts";
export * from "./topics/translation.ts";
export * from "./topics/combine.ts";
export * from "./topics/tagger.ts";
export * from "./topics/speech.ts";
export * from "./topics/files.ts";
export * from "./topics/display.ts";
export * from "./topics/experiments.ts";

// This is the only module that acts when it is imported, so that a notebook needs no set-up.
installViewer();
listenForInterrupts();
