export { BaseDistribution, type CommonStatistic } from "./base.ts";
export type { MatrixOptions } from "./covariance.ts";
export { Distribution, distribution, type NgramOptions, type Statistic } from "./distribution.ts";
export type { DistributionOptions, Quantity } from "./scored_forest.ts";
export { NamedMatrix } from "./named_matrix.ts";
export { expectedProductOfCounts, type ProductOfCountsOptions } from "./ngrams.ts";
