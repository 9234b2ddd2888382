import { check, checkAtLeastZero, checkChoice, checkInteger } from "../base/check.ts";
import { breathe } from "../base/stop.ts";
import { adaptiveGradient } from "./adaptive_gradient.ts";
import { lbfgs } from "./lbfgs.ts";
import { newtonCg } from "./newton_cg.ts";
import type { Optimizer, Probe } from "./optimizer.ts";
import { owlQn, withL1 } from "./owl_qn.ts";

const OPTIMIZERS = { "lbfgs": lbfgs, "adaptive-gradient": adaptiveGradient, "newton-cg": newtonCg };
export const OPTIMIZER_NAMES: readonly string[] = Object.keys(OPTIMIZERS);

/** How to follow a gradient. */
export interface DescentOptions {
  /** The default is "lbfgs". "adaptive-gradient" is Pauls et al.'s. */
  readonly optimizer?: "lbfgs" | "adaptive-gradient" | "newton-cg" | Optimizer;
  /** The most steps on one set of forests, at one temperature. The default is 100. */
  readonly maxSteps?: number;
}

export const DESCENT_OPTIONS = { optimizer: true, maxSteps: true } as const;

/** What a descent that runs to its end may also be told. */
export interface MinimizeOptions extends DescentOptions {
  /** Makes the objective worse by this times ‖θ‖₁, and turns L-BFGS into OWL-QN. */
  readonly l1?: number;
  /**
   * It ends once five steps together, or two of Newton-CG, gain under this fraction of the value. The
   * default is 10⁻⁵.
   */
  readonly tolerance?: number;
}

export const MINIMIZE_OPTIONS = { ...DESCENT_OPTIONS, l1: true, tolerance: true } as const;

const WINDOW = 5;
/** A Newton step costs dozens of passes, and gains most of what is left. */
const NEWTON_WINDOW = 2;
export const TOLERANCE = 1e-5;

/** Whether the latest of these falling values have stopped paying for their steps. */
export function hasSettled(
  values: readonly number[],
  tolerance: number,
  steps: number = WINDOW,
): boolean {
  const last = values[values.length - 1];
  return values.length > steps && values.at(-1 - steps)! - last <= tolerance * Math.abs(last);
}

export function checkDescentOptions(options: MinimizeOptions): void {
  const { optimizer = "lbfgs", maxSteps = 1, l1 = 0, tolerance = 0 } = options;
  if (typeof optimizer !== "function") checkChoice(optimizer, "optimizer", OPTIMIZER_NAMES);
  checkInteger(maxSteps, "maxSteps", 1);
  checkAtLeastZero(tolerance, "tolerance");
  checkAtLeastZero(l1, "l1");
  check(l1 === 0 || optimizer === "lbfgs", 'the optimizer "lbfgs" with l1', optimizer);
}

interface Search extends MinimizeOptions {
  readonly origin: Float64Array;
  readonly signal?: AbortSignal;
  readonly onStep?: (done: number, value: number) => void;
}

/** Returns the lowest point found, and the lowest value at the start and after each step. */
export async function minimize(
  smooth: (point: Float64Array) => Promise<Probe>,
  search: Search,
): Promise<{ point: Float64Array; values: number[]; converged: boolean }> {
  const { origin, optimizer = "lbfgs", maxSteps = 100, l1 = 0, tolerance = TOLERANCE } = search;
  const probe = l1 > 0 ? withL1(smooth, l1) : smooth;
  const named = typeof optimizer === "function" ? optimizer : OPTIMIZERS[optimizer];
  const window = optimizer === "newton-cg" ? NEWTON_WINDOW : WINDOW;
  let best = await probe(origin);
  const values = [best.value];
  for await (const step of (l1 > 0 ? owlQn(l1) : named)(probe, best)) {
    if (step.value < best.value) best = step;
    const done = values.push(best.value) - 1;
    search.onStep?.(done, best.value);
    if (hasSettled(values, tolerance, window)) break;
    if (done === maxSteps) return { point: best.point, values, converged: false };
    await breathe(search);
  }
  return { point: best.point, values, converged: true };
}
