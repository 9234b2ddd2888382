// Examples as plain data in shared memory, which any thread can score.
import { InputError } from "../base/errors.ts";
import { share } from "../base/shared.ts";
import { areEqual } from "../base/vector.ts";
import type { StructureDistribution } from "../structure/distribution.ts";
import type { ShapeSpec } from "../structure/description.ts";
import type { Shape } from "../structure/shape.ts";
import { shapeOf } from "../structure/specs.ts";
import {
  type Arrays,
  type Example,
  featureFunctionsOf,
  indicesOf,
  type ScoredShape,
  supportOf,
  tabulate,
  within,
} from "./example.ts";
import { sizeOf } from "../structure/parts.ts";
import type { FeatureIndex } from "./feature_index.ts";
import { addFeatureSums, addScores, type Pairs, type PartFeatures } from "./part_features.ts";

export interface CompiledShape {
  readonly spec: ShapeSpec;
  readonly features: Readonly<Record<string, PartFeatures>>;
  readonly offsets: Arrays;
}

export interface CompiledExample extends CompiledShape {
  /** Its place among the user's examples. */
  readonly index: number;
  /** A copy of the label as it was given. */
  readonly value?: unknown;
  /** The label's parts, each as often as it is used. */
  readonly label?: Readonly<Record<string, Int32Array>>;
  /** The distribution over the right structures, where the label leaves more than one. */
  readonly observed?: CompiledShape;
  readonly costs?: Arrays;
}

const shared = (arrays: Arrays): Arrays => Object.keys(arrays).length > 0 ? share(arrays) : arrays;

/** Fixed scores that equal the previous example's, such as a chain's constraints, are stored once. */
function sharedOffsets(offsets: Arrays, previous: Arrays = {}): Arrays {
  return Object.fromEntries(
    Object.entries(offsets).map(([name, array]) => {
      const isRepeat = Object.hasOwn(previous, name) && areEqual(previous[name], array);
      return [name, isRepeat ? previous[name] : share({ array }).array];
    }),
  );
}

function compileShape(
  scored: ScoredShape,
  index: FeatureIndex,
  previous?: CompiledShape,
): CompiledShape {
  const [{ shape, scores }, features] = [scored, featureFunctionsOf(scored)];
  const matrices = Object.entries(features)
    .map(([name, given]) => [name, index.matrix(name, shape.dimensions[name], given)]);
  const defaults = Object.entries(shape.defaults ?? {})
    .filter(([name, array]) => !(name in features) && array!.length > 0);
  const offsets = {
    ...tabulate(shape, "scores", Object.fromEntries(defaults) as Arrays),
    ...tabulate(shape, "scores", scores ?? {}),
  };
  return {
    spec: shape.spec,
    features: Object.fromEntries(matrices),
    offsets: sharedOffsets(offsets, previous?.offsets),
  };
}

function compileLabel(shape: Shape, counts: Arrays, offsets: Arrays): Record<string, Int32Array> {
  return Object.fromEntries(
    Object.entries(counts).map(([name, array]) => {
      const parts: number[] = [];
      for (let part = 0; part < array.length; part++) {
        for (let use = 0; use < array[part]; use++) parts.push(part);
      }
      const forbidden = parts.find((part) => offsets[name]?.[part] === -Infinity);
      if (forbidden === undefined) return [name, Int32Array.from(parts)];
      const place = indicesOf(forbidden, shape.dimensions[name]).join(", ");
      throw new InputError(`the label uses ${name} at [${place}], which scores rules out`);
    }),
  );
}

function noteLabel(
  [given, compiled]: readonly [ScoredShape, CompiledShape],
  support: Arrays,
  { pairs }: FeatureIndex,
): void {
  for (const [name, crossed] of Object.entries(featureFunctionsOf(given))) {
    if (typeof crossed !== "function") {
      pairs.noteLabel(crossed, compiled.features[name], support[name]);
    }
  }
}

/** Compiles the example that comes after some `earlier` ones. */
export function compile(
  example: Example,
  earlier: readonly CompiledExample[],
  features: FeatureIndex,
): CompiledExample {
  const { shape, label, allowed, observed } = example;
  const index = earlier.length;
  const free = compileShape(example, features, earlier.at(-1));
  const support = supportOf(example);
  if (label !== undefined || allowed !== undefined) noteLabel([example, free], support, features);
  const costs = example.costs && shared(tabulate(shape, "costs", example.costs));
  const common = { ...free, index, costs };
  if (label !== undefined) {
    const parts = compileLabel(shape, support, free.offsets);
    return { ...common, value: structuredClone(label), label: parts };
  }
  if (observed !== undefined) {
    const right = within("observed", () => compileShape(observed, features));
    noteLabel([observed, right], {}, features);
    return { ...common, observed: right };
  }
  if (allowed === undefined) return common;
  const masks = Object.entries(support).map(([name, array]) => [
    name,
    array.map((isAllowed, part) => isAllowed ? free.offsets[name]?.[part] ?? 0 : -Infinity),
  ]);
  const offsets = { ...free.offsets, ...shared(Object.fromEntries(masks)) };
  const [main] = Object.keys(shape.dimensions);
  const wrong = support[main] && { [main]: support[main].map((isAllowed) => isAllowed ? 0 : 1) };
  return { ...common, observed: { ...free, offsets }, costs: costs ?? (wrong && shared(wrong)) };
}

/** A compiled shape, ready to be scored on this thread. */
export class LinearShape {
  readonly shape: Shape;
  readonly #compiled: CompiledShape;
  readonly #pairs: Pairs;

  constructor(compiled: CompiledShape, pairs: Pairs) {
    this.shape = shapeOf(compiled.spec);
    this.#compiled = compiled;
    this.#pairs = pairs;
  }

  zeros(): Record<string, Float64Array> {
    const arrays: Record<string, Float64Array> = {};
    const { dimensions } = this.shape;
    for (const name in dimensions) arrays[name] = new Float64Array(sizeOf(dimensions[name]));
    return arrays;
  }

  /** Φ times a vector. */
  project(vector: Float64Array, arrays: Arrays = this.zeros()): Arrays {
    const { features } = this.#compiled;
    for (const name in features) addScores(features[name], this.#pairs, vector, arrays[name]);
    return arrays;
  }

  scores(weights: Float64Array): Arrays {
    const [arrays, { offsets }] = [this.zeros(), this.#compiled];
    for (const name in offsets) arrays[name].set(offsets[name]);
    return this.project(weights, arrays);
  }

  distribution(weights: Float64Array): StructureDistribution {
    return this.shape.distribution(this.scores(weights));
  }

  /** Adds Φᵀ times `masses` to `sums`. */
  pullBack(masses: Arrays, sums: Float64Array): void {
    const { features } = this.#compiled;
    for (const name in features) addFeatureSums(features[name], this.#pairs, masses[name], sums);
  }

  /** The same with each feature's value squared. */
  pullBackSquares(masses: Arrays, sums: Float64Array): void {
    for (const [name, matrix] of Object.entries(this.#compiled.features)) {
      const squared = { ...matrix, values: matrix.values.map((value) => value * value) };
      addFeatureSums(squared, this.#pairs, masses[name], sums);
    }
  }
}
