import { LARGE_SCORE } from "../inference/large_scores.ts";
import { forEachArcInto } from "../inference/spanning/arcs.ts";
import { SpanningInference } from "../inference/spanning/spanning_inference.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import {
  type DependencyTree,
  type DependencyTreeOptions,
  describeArcs,
  type LabelledArc,
  readTreeOptions,
  type TreeSpec,
} from "./dependency.ts";
import type { ShapeDescription } from "./description.ts";
import type { Shape } from "./shape.ts";

/** Takes the best of some parts' scores from each, if it is large, and returns what was taken. */
function centreParts(scores: Float64Array, parts: readonly number[]): number {
  const best = parts.reduce((most, part) => Math.max(most, scores[part]), -Infinity);
  if (best === -Infinity || Math.abs(best) < LARGE_SCORE) return 0;
  for (const part of parts) scores[part] -= best;
  return best;
}

function describe(spec: TreeSpec): ShapeDescription<"arc", DependencyTree> {
  const { length, singleRoot, labels = 1 } = spec;
  const size = length + 1;
  return {
    ...describeArcs(spec),
    inference: (scores) => new SpanningInference({ scores, size, labels, singleRoot }),
    // A tree has one arc into each word, and perhaps just one from the root.
    centre(scores): number {
      const fromRoot = Array.from(
        { length: singleRoot ? length * labels : 0 },
        (_, i) => labels + i,
      );
      let offset = 0;
      for (let word = 1; word < size; word++) {
        const into: number[] = [];
        forEachArcInto({ size, labels }, word, (part) => into.push(part));
        offset += centreParts(scores, into);
      }
      return offset + centreParts(scores, fromRoot);
    },
  };
}

const make = defineShape("spanningTree", describe, BUILT_IN);

/**
 * Dependency trees whose arcs may cross, by the matrix-tree theorem and the Chu-Liu-Edmonds
 * algorithm. The scores are `arc` [head, dependent], of (length + 1)² entries. A value is a head for
 * each word, as in CoNLL-U.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const arc = [[0, 0, 5, 0], [0, 0, 0, 5], [0, 5, 0, 0], [0, 0, 0, 0]].flat();
 * assert.deepEqual(spanningTree({ length: 3 }).distribution({ arc }).best().value, [2, 0, 1]);
 * ```
 */
export function spanningTree(
  options: DependencyTreeOptions & { readonly labels?: undefined },
): Shape<"arc", readonly number[]>;
/**
 * The same with labels. The scores are `arc` [head, dependent, label], and a value is
 * `[head, label]` for each word.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = spanningTree({ length: 1, labels: 2 }).distribution({ arc: [0, 0, 1, 2, 0, 0, 0, 0] });
 * assert.deepEqual(p.best().value, [[0, 1]]);
 * ```
 */
export function spanningTree(
  options: DependencyTreeOptions & { readonly labels: number },
): Shape<"arc", readonly LabelledArc[]>;
export function spanningTree(options: DependencyTreeOptions): Shape<"arc", DependencyTree> {
  return make(readTreeOptions("spanningTree", options));
}
