import { BUILT_IN, defineShape } from "./define_shape.ts";
import {
  type DependencyTree,
  type DependencyTreeOptions,
  describeArcs,
  type LabelledArc,
  nameArc,
  notATree,
  readTreeOptions,
  type TreeSpec,
} from "./dependency.ts";
import type { ShapeDescription } from "./description.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import type { Shape } from "./shape.ts";

/** The size of a `projectiveTree` without labels. */
export interface ProjectiveTreeOptions extends DependencyTreeOptions {
  /** There are none. */
  readonly labels?: undefined;
}

/** Eisner's (1996) algorithm. Its tables are indexed like the arcs, by a head and another word. */
function buildTrees(graph: GraphBuilder, { length, singleRoot, labels = 1 }: TreeSpec): number {
  const at = (head: number, other: number): number => head * (length + 1) + other;
  /** A head with all that it governs on one side, which ends at the other word. */
  const complete = new Int32Array((length + 1) ** 2).fill(ABSENT);
  /** An arc, with all that lies under it. */
  const incomplete = complete.slice();

  function addArc(node: number, arc: number, first: number, second?: number): void {
    for (let label = 0; label < labels; label++) {
      graph.edge(node, arc * labels + label, first, second);
    }
  }

  function extend(head: number, end: number, inside: number): void {
    addArc(incomplete[at(head, end)] = graph.node("incomplete"), at(head, end), inside);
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
    addArc(root, at(0, word), complete[at(word, 1)], complete[at(word, length)]);
  }
  return root;
}

function checkProjective(heads: readonly number[]): void {
  for (let i = 0; i < heads.length; i++) {
    const [left, right] = [Math.min(heads[i], i + 1), Math.max(heads[i], i + 1)];
    for (let under = left; under < right - 1; under++) {
      if (heads[under] >= left && heads[under] <= right) continue;
      const found = `that the arc ${nameArc(heads, i)} crosses ${nameArc(heads, under)}`;
      throw notATree("a projective tree", `${found}; spanningTree allows that`);
    }
  }
}

function describe(spec: TreeSpec): ShapeDescription<"arc", DependencyTree> {
  const { length, singleRoot, labels = 1 } = spec;
  return {
    ...describeArcs(spec, checkProjective),
    edges: (length ** 3 - length) / 2 + labels * length ** 2 +
      (singleRoot ? 0 : length * (length + 1)),
    graph: (graph) => buildTrees(graph, spec),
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
export function projectiveTree(options: ProjectiveTreeOptions): Shape<"arc", readonly number[]>;
/**
 * The same with labels. The scores are `arc` [head, dependent, label], and a value is
 * `[head, label]` for each word.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = projectiveTree({ length: 1, labels: 2 }).distribution({ arc: [0, 0, 1, 2, 0, 0, 0, 0] });
 * assert.deepEqual(p.best().value, [[0, 1]]);
 * ```
 */
export function projectiveTree(
  options: DependencyTreeOptions & { readonly labels: number },
): Shape<"arc", readonly LabelledArc[]>;
export function projectiveTree(options: DependencyTreeOptions): Shape<"arc", DependencyTree> {
  return make(readTreeOptions("projectiveTree", options));
}
