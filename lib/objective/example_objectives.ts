// Objectives on examples. Each is in nats or in the loss's units, summed, and is minimised.
import { check, checkAtLeastZero, checkChoice } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import type { RunOptions } from "../base/run.ts";
import { times } from "../base/vector.ts";
import type { BoundObjective, Goal, Minibatch, Objective, Point } from "./objective.ts";
import type { CompiledExample } from "../model/compiled.ts";
import { checkExampleSet, type ExampleSet } from "../model/example_set.ts";
import { ExampleSweeps, type Summand } from "./example_sweeps.ts";
import { featuresUsed } from "../model/features_used.ts";
import { forestLikelihood } from "./forest_likelihood.ts";
import { dealIndices, unionOf } from "./minibatch.ts";
import type { ExampleFunction } from "./own_function.ts";
import { slopeOf } from "./sweeps.ts";

function bound(set: ExampleSet, summand: Summand, options: RunOptions): BoundObjective {
  const isClosure = summand.kind === "own";
  const sweeps = new ExampleSweeps(set, isClosure ? { ...options, threads: 1 } : options, summand);
  // Only a divergence at the start is the user's fault.
  let isTrial = false;

  async function hessianTimes(point: Point, direction: Float64Array): Promise<Float64Array> {
    const weights = times(point.scale, point.weights);
    return times(point.scale ** 2, (await sweeps.total({ summand, weights, direction })).sums);
  }

  async function featureUse({ weights, scale }: Point): Promise<Float64Array> {
    return (await sweeps.total({ summand: { kind: "use" }, weights: times(scale, weights) })).sums;
  }

  function minibatchOf(examples: readonly CompiledExample[]): Minibatch {
    return {
      features: unionOf(examples.map((example) => featuresUsed(example, set.pairs))),
      async addGradient(weights, sums) {
        const add = await sweeps.adderFor({ summand, weights });
        for (const example of examples) add(example, sums);
      },
    };
  }

  return {
    featureNames: set.featureNames,
    size: set.size,
    async evaluate(point) {
      const weights = times(point.scale, point.weights);
      const sum = await sweeps.total({ summand, weights, isTrial });
      isTrial = true;
      return slopeOf(point, sum);
    },
    deal: (count, random) =>
      dealIndices(set.size, count, random)
        .map((indices) => minibatchOf(indices.map((index) => set.examples[index]))),
    hessianTimes: isClosure || summand.kind === "module" ? undefined : hessianTimes,
    // Entropy is never trained alone, and its examples would outweigh the labelled ones.
    featureUse: summand.kind === "entropy" ? undefined : featureUse,
    [Symbol.dispose]: () => sweeps[Symbol.dispose](),
  };
}

function objectiveOn(examples: ExampleSet, name: string, summand: Summand): Objective {
  return {
    name,
    goal: "minimize",
    hasOwnData: true,
    bind: (_, options) => Promise.resolve(bound(examples, summand, options)),
  };
}

const NEEDS = {
  "a label, allowed or observed": ({ label, observed }: CompiledExample) => label ?? observed,
  "a label or costs": ({ label, costs }: CompiledExample) => label ?? costs,
};

function checkEachHas(examples: ExampleSet, need: keyof typeof NEEDS): void {
  checkExampleSet(examples);
  const lacking = examples.examples.find((example) => NEEDS[need](example) === undefined);
  if (lacking === undefined) return;
  throw new InputError(`examples[${lacking.index}]: expected ${need}, found none`);
}

/**
 * −Σ log P(label), the conditional likelihood of a CRF. A partial or latent label has the
 * probability of all the structures that agree with it. Without `examples`, it is the likelihood of
 * the references on the forests of `data`, and leaves out any forest that yields none of them.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, exampleSet, linearChain } from "../../mod.ts";
 * const coin = { shape: linearChain({ length: 1, states: 2 }), features: {}, label: [0] };
 * assert.equal((await evaluate(likelihood(exampleSet([coin])), { weights: {} })).value, Math.LN2);
 * ```
 */
export function likelihood(examples?: ExampleSet): Objective {
  if (examples === undefined) return forestLikelihood();
  checkEachHas(examples, "a label, allowed or observed");
  return objectiveOn(examples, "likelihood", { kind: "likelihood", margin: 0 });
}

/** Options of `softmaxMargin`. */
export interface SoftmaxMarginOptions {
  /** What the costs are multiplied by. The default is 1, and 0 gives `likelihood`. */
  readonly margin?: number;
}

/**
 * The likelihood with each rival's cost added to its score, so that the label must beat a costly
 * rival by more (Gimpel and Smith 2010).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, exampleSet, linearChain } from "../../mod.ts";
 * const coin = { shape: linearChain({ length: 1, states: 2 }), features: {}, label: [0] };
 * const { value } = await evaluate(softmaxMargin(exampleSet([coin])), { weights: {} });
 * assert.equal(value.toFixed(9), Math.log(1 + Math.E).toFixed(9));
 * ```
 */
export function softmaxMargin(examples: ExampleSet, options: SoftmaxMarginOptions = {}): Objective {
  checkOptions("softmaxMargin", options, { margin: true });
  const { margin = 1 } = options;
  checkAtLeastZero(margin, "margin");
  checkEachHas(examples, "a label, allowed or observed");
  checkEachHas(examples, "a label or costs");
  return objectiveOn(examples, "softmax-margin", { kind: "likelihood", margin });
}

/**
 * The risk: the expected sum of the costs of a structure's parts. It is not convex, so start it
 * from weights that `likelihood` found.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, exampleSet, linearChain } from "../../mod.ts";
 * const coin = { shape: linearChain({ length: 1, states: 2 }), features: {}, label: [0] };
 * assert.equal((await evaluate(expectedCost(exampleSet([coin])), { weights: {} })).value, 0.5);
 * ```
 */
export function expectedCost(examples: ExampleSet): Objective {
  checkEachHas(examples, "a label or costs");
  return objectiveOn(examples, "expected cost", { kind: "cost" });
}

/**
 * The entropy of the structure given each input, which needs no labels. Added to `likelihood`, it
 * is entropy regularisation (Grandvalet and Bengio 2004; Jiao et al. 2006).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, exampleSet, linearChain } from "../../mod.ts";
 * const coins = exampleSet([{ shape: linearChain({ length: 1, states: 2 }), features: {} }]);
 * assert.equal((await evaluate(conditionalEntropy(coins), { weights: {} })).value, Math.LN2);
 * ```
 */
export function conditionalEntropy(examples: ExampleSet): Objective {
  checkExampleSet(examples);
  return objectiveOn(examples, "conditional entropy", { kind: "entropy" });
}

/** Options of `exampleObjective`. */
export interface ExampleObjectiveOptions<Value = unknown> {
  /**
   * A function, which runs on the calling thread, or the URL of a module with one as its default
   * export, which runs on them all.
   */
  readonly evaluate: ExampleFunction<Value> | URL;
  /** The default is "minimize". */
  readonly goal?: Goal;
  /** The default is "own objective". */
  readonly name?: string;
}

/**
 * An objective of your own: the sum of a function of each example's distribution. Give its gradient
 * in the scores, and Coppice carries that back to the weights.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, exampleSet, linearChain } from "../../mod.ts";
 * const coin = { shape: linearChain({ length: 1, states: 2 }), features: {}, label: [0] };
 * const spread = exampleObjective(exampleSet([coin]), {
 *   evaluate: (p, { costs }) => p.gradient({ variance: costs! }),
 * });
 * assert.equal((await evaluate(spread, { weights: {} })).value, 0.25);
 * ```
 */
export function exampleObjective<Value>(
  examples: ExampleSet<Value>,
  options: ExampleObjectiveOptions<Value>,
): Objective {
  checkOptions("exampleObjective", options, { evaluate: true, goal: true, name: true });
  checkExampleSet(examples);
  const { evaluate, goal = "minimize", name = "own objective" } = options ?? {};
  const isUsable = typeof evaluate === "function" || evaluate instanceof URL;
  check(isUsable, "evaluate to be a function, or a module's URL object", evaluate);
  checkChoice(goal, "goal", ["minimize", "maximize"]);
  check(typeof name === "string", "name to be a string", name);
  const summand: Summand = evaluate instanceof URL
    ? { kind: "module", module: evaluate.href }
    : { kind: "own", evaluate: evaluate as ExampleFunction };
  return { ...objectiveOn(examples, name, summand), goal };
}
