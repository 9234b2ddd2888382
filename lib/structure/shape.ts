import { gather } from "../base/vector.ts";
import type { Forest } from "../forest/forest.ts";
import type { DescribedShape } from "./described_shape.ts";
import type { PartFeatureFunctions, ShapeSpec } from "./description.ts";
import { StructureDistribution } from "./distribution.ts";
import type { Dimensions, NamedPart, PerPart, Scores } from "./parts.ts";
import { checkRange } from "./values.ts";

/**
 * The structures of one kind and size, such as all the ways to tag five words. It serves any number
 * of sentences. Make one with `linearChain`, `projectiveTree` or the like, or with `defineShape`.
 */
export class Shape<Name extends string = string, Value = unknown> {
  /** The axes of each array of scores. */
  readonly dimensions: Dimensions<Name>;
  /** The features that its parts have of their own, as the edges of a `forestShape` do. */
  readonly features: PartFeatureFunctions | undefined;
  /** @internal What arrays that are left out stand for. An empty one is all zeros. */
  readonly defaults: Scores<Name> | undefined;
  readonly #shape: DescribedShape<Name, Value>;

  /** @internal */
  constructor(shape: DescribedShape<Name, Value>) {
    this.dimensions = shape.description.dimensions;
    this.features = shape.description.features;
    this.defaults = shape.description.defaults;
    this.#shape = shape;
  }

  /** What it was made from, as plain data for `shapeOf`. */
  get spec(): ShapeSpec {
    return this.#shape.spec;
  }

  /** A forest with one derivation for each structure, for other semirings. A cycle is an error. */
  get forest(): Forest {
    return this.#shape.graph().asForest().forest;
  }

  /** The part that an edge of `forest` stands for, if any, by which to weigh it in a semiring. */
  partOf(edge: number): NamedPart<Name> | undefined {
    const { edgePart } = this.#shape.graph().asForest();
    checkRange(edge, "an edge", 0, edgePart.length - 1);
    return edgePart[edge] < 0 ? undefined : this.#shape.parts.named(edgePart[edge]);
  }

  /** For each edge of `forest`, its part's score, or 0 if it has no part. */
  edgeScores(scores: Scores<Name> = {}): Float64Array {
    const shape = this.#shape.fitting(scores);
    const partScore = shape.join(scores).scores;
    shape.checkScores(partScore);
    return gather(shape.graph().asForest().edgePart, partScore);
  }

  /**
   * P(value) ∝ exp(the sum of its parts' scores). A score of −∞ forbids a part. The arrays are
   * copied, so they may be reused.
   */
  distribution(scores: Scores<Name> = {}): StructureDistribution<Name, Value> {
    const shape = this.#shape.fitting(scores);
    return new StructureDistribution(shape, shape.join(scores));
  }

  /** @internal The distribution under the scores that the shape came with, or else zeros. */
  plainDistribution(): StructureDistribution<Name, Value> {
    return new StructureDistribution(this.#shape, this.#shape.join({}, []));
  }

  /** @internal These scores, with zeros for absent arrays, less `shift` for every structure. */
  centred(scores: Scores<Name>): { scores: PerPart<Name>; shift: number } {
    const { parts } = this.#shape;
    const joined = parts.join(parts.check(scores, "scores", () => []));
    return { shift: this.#shape.centre(joined), scores: parts.split(joined) };
  }

  /** How often a structure uses each part. It is an error if the shape has no such structure. */
  parts(value: Value): PerPart<Name> {
    return this.#shape.parts.tally(this.#shape.encode(value));
  }
}
