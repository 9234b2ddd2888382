import { check, checkStrings } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { type Weights, weightsNeeded, weightVector } from "../forest/weights.ts";
import type { StructureDistribution } from "../structure/distribution.ts";
import { compile, type CompiledExample, LinearShape } from "./compiled.ts";
import { type Example, forEachExample, within } from "./example.ts";
import { FeatureIndex } from "./feature_index.ts";
import type { Pairs } from "./part_features.ts";

/** Examples with their features worked out, to train on or to predict. `exampleSet` makes one. */
export class ExampleSet<Value = unknown> {
  /** The features that have weights. */
  readonly featureNames: readonly string[];
  /** @internal */
  readonly examples: readonly CompiledExample[];
  /** @internal */
  readonly pairs: Pairs;
  readonly #formerNames: ReadonlyMap<number, string>;

  /** @internal */
  constructor(
    examples: readonly CompiledExample[],
    featureNames: readonly string[],
    pairs: Pairs,
    formerNames: ReadonlyMap<number, string> = new Map(),
  ) {
    this.examples = examples;
    this.featureNames = featureNames;
    this.pairs = pairs;
    this.#formerNames = formerNames;
  }

  /** How many examples there are. */
  get size(): number {
    return this.examples.length;
  }

  /** The examples whose index passes a test, with the same features. Nothing is copied. */
  filter(keep: (index: number) => boolean): ExampleSet<Value> {
    check(typeof keep === "function", "a function of an example's index", keep);
    const kept = this.examples.filter((_, index) => keep(index));
    return new ExampleSet(kept, this.featureNames, this.pairs, this.#formerNames);
  }

  /** Asks the same of each example's distribution under some weights. Labels play no part. */
  map<Answer>(
    weights: Weights,
    ask: (p: StructureDistribution<string, Value>, index: number) => Answer,
  ): Answer[] {
    check(typeof ask === "function", "a function such as (p) => p.best().value", ask);
    const vector = weightVector(weightsNeeded(weights, [this]), this.featureNames);
    for (const [id, name] of this.#formerNames) {
      if (!Object.hasOwn(weights, this.featureNames[id])) vector[id] = weights[name] ?? 0;
    }
    return this.examples.map((example, index) => {
      const linear = new LinearShape(example, this.pairs);
      const p = within(`examples[${example.index}]`, () => linear.distribution(vector));
      return ask(p as StructureDistribution<string, Value>, index);
    });
  }

  /** @internal */
  [Symbol.for("Deno.customInspect")](): string {
    return `ExampleSet: ${this.size} examples, ${this.featureNames.length} features`;
  }
}

export function checkExampleSet(examples: ExampleSet): void {
  check(examples instanceof ExampleSet, "examples made by exampleSet", examples);
}

/** Options of `exampleSet`. */
export interface ExampleSetOptions {
  /** The only features to keep, such as those of the training set. The default is all. */
  readonly featureNames?: readonly string[];
}

/**
 * Checks some examples and works out their features, so the functions in them are called only now.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { linearChain } from "../../mod.ts";
 * const words = ["cats", "purr"];
 * const examples = exampleSet([{
 *   shape: linearChain({ length: 2, states: 2 }),
 *   features: { emission: { attributes: (i) => [words[i]], labels: ["NOUN", "VERB"] } },
 * }]);
 * const weights = { "cats/NOUN": 1, "purr/VERB": 1 };
 * assert.deepEqual(examples.map(weights, (p) => p.best().value), [[0, 1]]);
 * ```
 */
export function exampleSet<Value>(
  examples: Iterable<Example<Value>>,
  options: ExampleSetOptions = {},
): ExampleSet<Value> {
  checkOptions("exampleSet", options, { featureNames: true });
  if (options.featureNames !== undefined) checkStrings(options.featureNames, "featureNames");
  const index = new FeatureIndex(options.featureNames);
  const compiled: CompiledExample[] = [];
  forEachExample(examples, (example) => compiled.push(compile(example, compiled, index)));
  const pairs = index.pairs.finish();
  return new ExampleSet(compiled, index.features.words, pairs, index.pairs.formerNames);
}
