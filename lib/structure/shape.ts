import type { Forest } from "../forest/forest.ts";
import type { DescribedShape } from "./described_shape.ts";
import type { ShapeSpec } from "./description.ts";
import { StructureDistribution } from "./distribution.ts";
import type { Dimensions, PerPart, Scores } from "./parts.ts";

/**
 * The structures of one kind and size, such as all the ways to tag five words. It serves any number
 * of sentences. Make one with `linearChain`, `projectiveTree` or the like, or with `defineShape`.
 */
export class Shape<Name extends string = string, Value = unknown> {
  /** The axes of each array of scores. */
  readonly dimensions: Dimensions<Name>;
  /** @internal What arrays that are left out stand for. An empty one is all zeros. */
  readonly defaults: Scores<Name> | undefined;
  readonly #shape: DescribedShape<Name, Value>;

  /** @internal */
  constructor(shape: DescribedShape<Name, Value>) {
    this.dimensions = shape.description.dimensions;
    this.defaults = shape.description.defaults;
    this.#shape = shape;
  }

  /** What it was made from, as plain data for `shapeOf`. */
  get spec(): ShapeSpec {
    return this.#shape.spec;
  }

  /** A forest with one derivation for each structure, for other semirings. A cycle is an error. */
  get forest(): Forest {
    return this.#shape.graph("a graph").asForest().forest;
  }

  /**
   * P(value) ∝ exp(the sum of its parts' scores). A score of −∞ forbids a part. The arrays are
   * copied, so they may be reused.
   */
  distribution(scores: Scores<Name> = {}): StructureDistribution<Name, Value> {
    const shape = this.#shape.fitting(scores);
    return new StructureDistribution(shape, shape.join(scores));
  }

  /** How often a structure uses each part. It is an error if the shape has no such structure. */
  parts(value: Value): PerPart<Name> {
    const counts = new Float64Array(this.#shape.parts.count);
    for (const part of this.#shape.encode(value)) counts[part]++;
    return this.#shape.parts.split(counts);
  }
}
