/**
 * The part of Coppice that needs no files and no workers: semirings, forests, distributions,
 * structures and objectives. It runs in Deno, in Node.js and in browsers.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { linearChain } from "./core.ts";
 * const p = linearChain({ length: 2, states: 2 })
 *   .distribution({ emission: [1, 0, 0, 1], transition: [0, 0, 0, 0] });
 * assert.deepEqual(p.best(), { value: [0, 1], score: 2 });
 * ```
 *
 * @module
 */
export * from "./lib/base/mod.ts";
export * from "./lib/optimize/mod.ts";
export * from "./lib/semiring/mod.ts";
export * from "./lib/text/mod.ts";
export * from "./lib/forest/mod.ts";
export * from "./lib/inference/mod.ts";
export * from "./lib/distribution/mod.ts";
export * from "./lib/structure/mod.ts";
export * from "./lib/model/mod.ts";
export * from "./lib/objective/mod.ts";
export * from "./lib/train/mod.ts";
export * from "./lib/tagger/mod.ts";
export * from "./lib/lm/mod.ts";
export * from "./lib/format/lm/load.ts";
export * from "./lib/speech/mod.ts";
