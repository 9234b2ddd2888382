import { check, checkChoice } from "../base/check.ts";
import { Forest, type ForestArrays } from "../forest/forest.ts";
import { automaton } from "./automaton.ts";
import { binaryTree } from "./binary_tree.ts";
import { ctc } from "./ctc.ts";
import { usersShapeOf } from "./define_shape.ts";
import type { ShapeLimits, ShapeSpec } from "./description.ts";
import { forestShape } from "./forest_shape.ts";
import { type ContextFreeGrammar, contextFreeGrammar } from "./grammar.ts";
import { linearChain } from "./linear_chain.ts";
import { monotoneAlignment } from "./monotone_alignment.ts";
import { projectiveTree } from "./projective_tree.ts";
import { semiMarkovChain } from "./semi_markov_chain.ts";
import type { Shape } from "./shape.ts";
import { spanningTree } from "./spanning_tree.ts";

/** The sentences of a corpus share their grammar. */
let last: { text: string; maxEdges?: number; grammar: ContextFreeGrammar } | undefined;

export function grammarOf(
  { text, maxEdges }: Omit<ShapeSpec, "kind"> & ShapeLimits,
): ContextFreeGrammar {
  if (last === undefined || last.text !== text || last.maxEdges !== maxEdges) {
    last = {
      text: text as string,
      maxEdges,
      grammar: contextFreeGrammar(text as string, { maxEdges }),
    };
  }
  return last.grammar;
}

/** The specs of these name no definition. */
const MAKERS: Readonly<Record<string, (options: never) => unknown>> = {
  linearChain,
  semiMarkovChain,
  projectiveTree,
  spanningTree,
  binaryTree,
  monotoneAlignment,
  ctc,
  automaton,
  contextFreeGrammar: (spec: { words: string[] }) => grammarOf(spec).shape(spec.words),
  forestShape: ({ arrays }: { arrays: ForestArrays }) => forestShape(new Forest(arrays)),
};

/**
 * Makes a shape again from its `spec`, which can be sent to a worker.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const shape = shapeOf({ kind: "projectiveTree", length: 4 });
 * assert.deepEqual(shape.dimensions, { arc: [5, 5] });
 * ```
 */
export function shapeOf(recipe: ShapeSpec): Shape {
  check(typeof recipe === "object" && recipe !== null, "a shape's spec", recipe);
  if ("definition" in recipe) return usersShapeOf(recipe);
  const { kind, ...options } = recipe;
  checkChoice(kind, "kind", Object.keys(MAKERS));
  return MAKERS[kind](options as never) as Shape;
}
