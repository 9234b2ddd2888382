export { type EmOptions, expectationMaximization } from "./em.ts";
export {
  type MinibatchOptimizeOptions,
  optimize,
  type Optimized,
  type OptimizeOptions,
} from "./optimize.ts";
export type { MinibatchOptions } from "./minibatches.ts";
