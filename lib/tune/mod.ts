export { type Annealing, gradientTuner, type GradientTunerOptions } from "./gradient_tuner.ts";
export { mert, type MertOptions } from "./mert.ts";
export type { Method } from "./methods.ts";
export { type DescentOptions, optimize, type Optimized, type OptimizeOptions } from "./optimize.ts";
export type { Optimizer, Probe } from "./optimizer.ts";
export {
  type Decode,
  type ForestSource,
  type RoundReport,
  tune,
  type Tuned,
  type TuneOptions,
} from "./tune.ts";
export type { Tuner } from "./tuner.ts";
