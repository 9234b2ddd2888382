import { check, checkChoice, checkStrings } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { checkOptions, type Names } from "../base/options.ts";
import type { BoundObjective, Goal, Objective } from "./objective.ts";

/** A function of the weights. Every vector is in the order of `features`. */
export interface ObjectiveOptions {
  /** The names of the weights that it depends on. */
  readonly features: readonly string[];
  /** Its value and gradient. It runs on the calling thread, and may be asynchronous. */
  readonly evaluate: (
    weights: Float64Array,
  ) =>
    | { readonly value: number; readonly gradient: ArrayLike<number> }
    | Promise<{ readonly value: number; readonly gradient: ArrayLike<number> }>;
  /** Its Hessian times a vector, for Newton-CG. The default is a difference of gradients. */
  readonly hessianTimes?: (
    weights: Float64Array,
    direction: Float64Array,
  ) => ArrayLike<number> | Promise<ArrayLike<number>>;
  /** The default is "minimize". */
  readonly goal?: Goal;
  /** The default is "own objective". */
  readonly name?: string;
}

const OPTIONS: Names<ObjectiveOptions> = {
  features: true,
  evaluate: true,
  hessianTimes: true,
  goal: true,
  name: true,
};

function checkDistinct(names: readonly string[], what: string): void {
  checkStrings(names, what);
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  check(repeated === undefined, `no name twice in ${what}`, repeated);
}

/**
 * An objective of your own, from a value and a gradient.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { optimize } from "../../mod.ts";
 * const nearThree = defineObjective({
 *   features: ["x"],
 *   evaluate: ([x]) => ({ value: (x - 3) ** 2, gradient: [2 * (x - 3)] }),
 * });
 * assert.equal((await optimize(nearThree)).weights.x.toFixed(6), "3.000000");
 * ```
 */
export function defineObjective(options: ObjectiveOptions): Objective {
  checkOptions("defineObjective", options, OPTIONS);
  check(typeof options?.evaluate === "function", "{ features, evaluate: (weights) => … }", options);
  const { features, evaluate, hessianTimes, goal = "minimize", name = "own objective" } = options;
  checkDistinct(features, "features");
  checkChoice(goal, "goal", ["minimize", "maximize"]);
  check(typeof name === "string", "name to be a string", name);
  const isCallable = hessianTimes === undefined || typeof hessianTimes === "function";
  check(isCallable, "hessianTimes to be a function", hessianTimes);

  function checked(vector: ArrayLike<number>, what: string): Float64Array {
    const whose = `the ${what} of ${quote(name)}`;
    const expected = `${whose} to have ${features.length} numbers, one for each feature`;
    check(vector?.length === features.length, expected, vector?.length ?? vector);
    const fault = features.findIndex((_, i) => !Number.isFinite(vector[i]));
    if (fault < 0) return Float64Array.from(vector);
    check(false, `${whose} to be finite at ${quote(features[fault])}`, vector[fault]);
  }

  const worst = goal === "minimize" ? Infinity : -Infinity;
  const bound: BoundObjective = {
    featureNames: [...features],
    async evaluate({ weights }) {
      const { value, gradient } = await evaluate(weights.slice()) ?? {};
      // A point outside the function's domain makes the line search step back.
      if (value === worst) return { value, gradient: weights.map(() => 0), scaleGradient: 0 };
      check(Number.isFinite(value), `the value of ${quote(name)} to be finite or ${worst}`, value);
      return { value, gradient: checked(gradient, "gradient"), scaleGradient: 0 };
    },
    hessianTimes: hessianTimes &&
      (async ({ weights }, direction) =>
        checked(await hessianTimes(weights.slice(), direction.slice()), "Hessian product")),
    [Symbol.dispose]() {},
  };
  return { name, goal, hasOwnData: true, bind: () => Promise.resolve(bound) };
}
