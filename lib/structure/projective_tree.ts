import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkSequence } from "./values.ts";

/** The size of a `projectiveTree`. */
export interface ProjectiveTreeOptions {
  /** How many words there are. They count from 1, and 0 is the root. */
  readonly length: number;
  /** Whether exactly one word hangs from the root. The default is true. */
  readonly singleRoot?: boolean;
}

/** Eisner's (1996) algorithm. Its tables are indexed like the arcs, by a head and another word. */
function buildTrees(graph: GraphBuilder, length: number, singleRoot: boolean): number {
  const at = (head: number, other: number): number => head * (length + 1) + other;
  /** A head with all that it governs on one side, which ends at the other word. */
  const complete = new Int32Array((length + 1) ** 2).fill(ABSENT);
  /** An arc, with all that lies under it. */
  const incomplete = complete.slice();

  function extend(head: number, end: number, inside: number): void {
    graph.edge(incomplete[at(head, end)] = graph.node("incomplete"), at(head, end), inside);
    const node = complete[at(head, end)] = graph.node("complete");
    const step = Math.sign(end - head);
    for (let child = head + step; child !== end + step; child += step) {
      graph.edge(node, ABSENT, incomplete[at(head, child)], complete[at(child, end)]);
    }
  }

  for (let width = 1; width <= length; width++) {
    for (let left = singleRoot ? 1 : 0, right = left + width; right <= length; left++, right++) {
      const inside = graph.node("between");
      for (let split = left; split < right; split++) {
        graph.edge(inside, ABSENT, complete[at(left, split)], complete[at(right, split + 1)]);
      }
      extend(left, right, inside);
      if (left > 0) extend(right, left, inside);
    }
  }
  if (!singleRoot) return complete[at(0, length)];
  const root = graph.node("root");
  for (let word = 1; word <= length; word++) {
    graph.edge(root, at(0, word), complete[at(word, 1)], complete[at(word, length)]);
  }
  return root;
}

function checkTree(heads: readonly number[], singleRoot: boolean): void {
  const arc = (i: number): string => `${heads[i]} → ${i + 1} (value[${i}])`;
  const fault = (expected: string, found: string): InputError =>
    new InputError(`expected value to be ${expected}, found ${found}`);
  for (let i = 0; i < heads.length; i++) {
    let above = i + 1;
    for (let steps = 0; above > 0 && steps < heads.length; steps++) above = heads[above - 1];
    if (above > 0) throw fault("a tree", `a cycle through the arc ${arc(above - 1)}`);
  }
  const [firstRoot, lastRoot] = [heads.indexOf(0), heads.lastIndexOf(0)];
  if (singleRoot && firstRoot !== lastRoot) {
    const roots = `${arc(firstRoot)} and ${arc(lastRoot)}`;
    throw fault("a tree with one root word, unless singleRoot is false", roots);
  }
  for (let i = 0; i < heads.length; i++) {
    const [left, right] = [Math.min(heads[i], i + 1), Math.max(heads[i], i + 1)];
    for (let under = left; under < right - 1; under++) {
      if (heads[under] >= left && heads[under] <= right) continue;
      throw fault("a projective tree", `that the arc ${arc(i)} crosses ${arc(under)}`);
    }
  }
}

function describe(
  { length, singleRoot }: Required<ProjectiveTreeOptions>,
): ShapeDescription<"arc", readonly number[]> {
  const size = length + 1;
  return {
    dimensions: { arc: [size, size] },
    graph: (graph) => buildTrees(graph, length, singleRoot),
    encode(heads: readonly number[]): number[] {
      checkSequence(heads, "a head for each word", { length, limit: size });
      checkTree(heads, singleRoot);
      return Array.from(heads, (head, i) => head * size + i + 1);
    },
    decode(arcs: number[]): number[] {
      const heads = new Array<number>(length).fill(0);
      for (const arc of arcs) heads[arc % size - 1] = Math.floor(arc / size);
      return heads;
    },
  };
}

const make = defineShape("projectiveTree", describe, BUILT_IN);

/**
 * Dependency trees whose arcs do not cross. The scores are `arc` [head, dependent], of (length + 1)²
 * entries. A value is a head for each word, as in CoNLL-U.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const arc = [[0, 0, 3], [0, 0, 1], [0, 2, 0]].flat();
 * assert.deepEqual(projectiveTree({ length: 2 }).distribution({ arc }).best().value, [2, 0]);
 * ```
 */
export function projectiveTree(options: ProjectiveTreeOptions): Shape<"arc", readonly number[]> {
  checkOptions("projectiveTree", options, { length: true, singleRoot: true });
  checkInteger(options?.length, "length", 1);
  const { length, singleRoot = true } = options;
  check(typeof singleRoot === "boolean", "singleRoot to be true or false", singleRoot);
  return make({ length, singleRoot });
}
