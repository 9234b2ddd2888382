import { check, checkInteger } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { pick, warnOfOptions } from "../base/options.ts";
import { seededRandom } from "../base/random.ts";
import { RUN_OPTIONS, warnOnce } from "../base/run.ts";
import { checkWeights, type Weights } from "../forest/weights.ts";
import {
  BIND_OPTIONS,
  type BindOptions,
  type BoundObjective,
  checkObjective,
  type DataSource,
  type Objective,
} from "../objective/objective.ts";
import { STEP_RULES } from "../optimize/adaptive_steps.ts";
import {
  checkDescentOptions,
  MINIMIZE_OPTIONS,
  type MinimizeOptions,
} from "../optimize/minimize.ts";
import { checkTunedFeatures, descend } from "./descent.ts";
import {
  descendInMinibatches,
  MINIBATCH_OPTIONS,
  type MinibatchOptions,
  minibatchSettings,
} from "./minibatches.ts";

/** Options of `optimize`. */
export interface OptimizeOptions extends MinimizeOptions, BindOptions {
  /** `{ forests, references }`, or batches of them. */
  readonly data: DataSource;
  /** Where to start. The default is zeros. */
  readonly weights?: Weights;
  /** Those to tune, while the others keep their weights. The default is all. */
  readonly features?: readonly string[];
}

/** The outcome of `optimize`. */
export interface Optimized {
  /** The best weights found. */
  readonly weights: Weights;
  /** The objective there. */
  readonly value: number;
  /** The objective at the start, and after each step. */
  readonly trace: readonly number[];
  /** Whether the objective had stopped improving. It is false if the steps or epochs ran out first. */
  readonly converged?: boolean;
}

/** Options of `optimize` on minibatches. */
export interface MinibatchOptimizeOptions
  extends MinibatchOptions, Omit<OptimizeOptions, keyof MinimizeOptions> {
  /** For the minibatches and their order. The default is 1. */
  readonly seed?: number;
}

/** An objective with data of its own needs no more. */
type DataOptional<Options> = Omit<Options, "data"> & { readonly data?: DataSource };
type AnyOptions = DataOptional<OptimizeOptions> | DataOptional<MinibatchOptimizeOptions>;

const NO_DATA = { forests: [] };
const COMMON_OPTIONS = { ...BIND_OPTIONS, data: true, weights: true, features: true } as const;

function usesMinibatches(
  options: AnyOptions,
): options is DataOptional<MinibatchOptimizeOptions> {
  return typeof options?.optimizer === "string" && Object.hasOwn(STEP_RULES, options.optimizer);
}

function warnOfUnusedOptions(options: AnyOptions): void {
  const ofMinibatches = { ...MINIBATCH_OPTIONS, seed: true } as const;
  const known = { ...COMMON_OPTIONS, ...MINIMIZE_OPTIONS, ...ofMinibatches };
  warnOfOptions("optimize", options, known);
  const [others, takers] = usesMinibatches(options)
    ? [MINIMIZE_OPTIONS, 'a full-batch optimizer such as "lbfgs"']
    : [ofMinibatches, 'the optimizer "adagrad" or "adam"'];
  for (const name of Object.keys(options ?? {})) {
    if (name === "optimizer" || !Object.hasOwn(others, name)) continue;
    warnOnce(options, `optimize ignores the option ${quote(name)}, which needs ${takers}`);
  }
}

/**
 * Trains on examples, or on forests that do not depend on the weights. For a decoder that prunes,
 * use `tune`. Any objective takes any optimiser. With "adagrad" or "adam", a step of `trace` is an
 * epoch.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, risk } from "../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const data = { forests: [forest], references: [["we agree with you"]] };
 * assert.ok((await optimize(risk(), { data })).weights.TM > 0);
 * ```
 */
export async function optimize(
  objective: Objective,
  options: AnyOptions = {},
): Promise<Required<Optimized>> {
  warnOfUnusedOptions(options);
  checkObjective(objective);
  const hasData = options?.data instanceof Object || objective.hasOwnData === true;
  check(hasData, "{ data: { forests, references } }", options?.data);
  checkWeights(options.weights ?? {});
  const { data = NO_DATA, weights = {}, features } = options;
  const run = pick(options, RUN_OPTIONS);
  const common = { goal: objective.goal, features };
  let descendOn: (bound: BoundObjective) => Promise<Omit<Required<Optimized>, "value">>;
  if (usesMinibatches(options)) {
    const { seed = 1 } = options;
    checkInteger(seed, "seed", 0);
    const settings = { ...minibatchSettings(options), random: seededRandom(seed) };
    descendOn = (bound) => descendInMinibatches(bound, { ...common, ...settings, weights, run });
  } else {
    checkDescentOptions(options);
    const settings = { ...run, ...pick(options, MINIMIZE_OPTIONS) };
    descendOn = (bound) => descend(bound, { ...common, ...settings, start: { weights, scale: 1 } });
  }
  using bound = await objective.bind(data, pick(options, BIND_OPTIONS));
  checkTunedFeatures(features, bound.featureNames);
  const { weights: found, trace, converged } = await descendOn(bound);
  return {
    weights: found,
    value: trace.at(-1)!,
    trace,
    converged: converged && Number.isFinite(trace.at(-1)),
  };
}
