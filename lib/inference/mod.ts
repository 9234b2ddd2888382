export { Distribution, distribution, type DistributionOptions } from "./distribution.ts";
export { NamedMatrix } from "./named_matrix.ts";
export { pruneForest, type PruneOptions } from "./prune.ts";
