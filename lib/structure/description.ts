import type { Features } from "../forest/forest.ts";
import type { PartedForest } from "../inference/graph.ts";
import type { JoinedScores, OwnInference } from "../inference/inference.ts";
import type { GraphBuilder } from "./graph_builder.ts";
import type { Dimensions, PartNumbering, Scores } from "./parts.ts";

/** Plain data from which `shapeOf` makes a shape again: its function's name, and its arguments. */
export interface ShapeSpec {
  /** Such as "linearChain". */
  readonly kind: string;
  /** Such as `length`. */
  readonly [argument: string]: unknown;
}

/** An option that every shape takes. */
export interface ShapeLimits {
  /** The most edges in the shape's graph. The default is 50 million, which take a few gigabytes. */
  readonly maxEdges?: number;
}

/** For some arrays of scores, a function from a part's indices to its features. */
export type PartFeatureFunctions = Readonly<Record<string, (...indices: number[]) => Features>>;

/** The structures of one kind and size. It has a `graph`, an `inference` or both. */
export interface ShapeDescription<Name extends string, Value> {
  /** The axes of each array of scores. */
  readonly dimensions: Dimensions<Name>;
  /** What arrays that are left out stand for. An empty one is all zeros. */
  readonly defaults?: Scores<Name>;
  /** The features that parts have of their own, which an example uses unless it gives others. */
  readonly features?: PartFeatureFunctions;
  /** Builds a dynamic program in which each structure has one derivation, and returns its root. */
  graph?(graph: GraphBuilder<NoInfer<Name>>): number;
  /** How many edges the graph has, so that one past the limit is refused before it is built. */
  readonly edges?: number;
  /** @internal A graph that is built already. */
  readonly built?: PartedForest;
  /** Whether the graph may have cycles, and so endlessly many structures. It needs `encode`. */
  readonly hasCycles?: boolean;
  /** @internal A faster way to copy and scan checked arrays of scores, if it has one for these. */
  join?(arrays: readonly ArrayLike<number>[]): JoinedScores | undefined;
  /**
   * Passes that need no graph. The arrays of scores lie end to end, each score is finite or −∞, and
   * none may be changed. Undefined leaves these scores to the graph.
   */
  inference?(scores: Float64Array): OwnInference | undefined;
  /**
   * Shifts large scores towards 0, in place, before `inference` sees them. Every structure's score
   * must fall by the same amount, which is returned.
   */
  centre?(scores: Float64Array): number;
  /** Whether some structure has a part. By default the graph says, and with no graph all are used. */
  usesPart?(part: number): boolean;
  /** A structure's value, from its parts in prefix order. By default it lists the parts by name. */
  decode?(parts: number[], numbering: PartNumbering<NoInfer<Name>>): Value;
  /** The inverse of `decode`. Its parts may be in any order, and are checked against an acyclic graph. */
  encode?(value: Value, numbering: PartNumbering<NoInfer<Name>>): number[];
  /** The same structures and edges for scores that have other dimensions, if these scores have. */
  variant?(scores: Scores<NoInfer<Name>>): ShapeDescription<Name, Value> | undefined;
}
