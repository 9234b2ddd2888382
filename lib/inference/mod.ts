export type { Measured, OwnInference } from "./inference.ts";
export { pruneForest, type PruneOptions } from "./prune.ts";
