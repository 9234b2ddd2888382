export { annealedCoBleu, type AnnealedCoBleuOptions } from "./annealed_cobleu.ts";
export { envelopeSemiring, type Line } from "./envelope_semiring.ts";
export { forestMert, type ForestMertOptions } from "./forest_mert.ts";
export { type Annealing, gradientTuner, type GradientTunerOptions } from "./gradient_tuner.ts";
export { mert, type MertOptions } from "./mert.ts";
export type { Method } from "./methods.ts";
export { mira, type MiraOptions } from "./mira.ts";
export type { DescentOptions, Optimized, OptimizeOptions } from "./optimize.ts";
export type { Optimizer, Probe } from "./optimizer.ts";
export { pro, type ProOptions } from "./pro.ts";
export {
  type MinibatchOptimizeOptions,
  type MinibatchOptions,
  minibatchTuner,
  optimize,
} from "./stochastic.ts";
export {
  type Decode,
  type ForestSource,
  type RoundReport,
  tune,
  type Tuned,
  type TuneOptions,
} from "./tune.ts";
export type { Tuner } from "./tuner.ts";
export { estimatePrecisions, type PrecisionOptions } from "./precisions.ts";
