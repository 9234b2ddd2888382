export type { MinimizeOptions } from "./minimize.ts";
export type { Optimizer, Probe } from "./optimizer.ts";
export type { DescentOptions } from "./minimize.ts";
export { adaptiveGradientOptimizer } from "./adaptive_gradient.ts";
