export { automaton, type AutomatonArc, type AutomatonSpec } from "./automaton.ts";
export { binaryTree, type BinaryTreeOptions, type LabelledSpan } from "./binary_tree.ts";
export { ctc, type CtcOptions } from "./ctc.ts";
export { defineShape, type DefineShapeOptions } from "./define_shape.ts";
export type { DependencyTreeOptions, LabelledArc } from "./dependency.ts";
export type {
  PartFeatureFunctions,
  ShapeDescription,
  ShapeLimits,
  ShapeSpec,
} from "./description.ts";
export { type Scored, StructureDistribution, type StructureStatistic } from "./distribution.ts";
export { forestShape } from "./forest_shape.ts";
export { ContextFreeGrammar, contextFreeGrammar, type ParseTree } from "./grammar.ts";
export type { Production } from "./grammar_text.ts";
export type { GraphBuilder } from "./graph_builder.ts";
export { linearChain, type LinearChainOptions } from "./linear_chain.ts";
export {
  type AlignedCell,
  monotoneAlignment,
  type MonotoneAlignmentOptions,
} from "./monotone_alignment.ts";
export type { Dimensions, NamedPart, PartNumbering, PerPart, Scores } from "./parts.ts";
export { projectiveTree, type ProjectiveTreeOptions } from "./projective_tree.ts";
export { type Segment, semiMarkovChain, type SemiMarkovChainOptions } from "./semi_markov_chain.ts";
export { Shape } from "./shape.ts";
export { spanningTree } from "./spanning_tree.ts";
export { shapeOf } from "./specs.ts";
export { type BatchArray, batchGradient, type BatchOptions, type BatchResult } from "./batch.ts";
