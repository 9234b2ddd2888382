import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkRange, checkTuples } from "./values.ts";

/** The size of a `binaryTree`. */
export interface BinaryTreeOptions extends ShapeLimits {
  /** How many words there are. They count from 0. */
  readonly length: number;
  /** How many labels a span may take. */
  readonly labels: number;
}

/** A constituent. Both of its words are included. */
export type LabelledSpan = readonly [first: number, last: number, label: number];

/** As many spans as a binary tree has make one, if none repeats or crosses another. */
function checkNesting(spans: readonly LabelledSpan[]): void {
  const order = [...spans.keys()]
    .sort((a, b) => spans[a][0] - spans[b][0] || spans[b][1] - spans[a][1]);
  const open: number[] = [];
  for (const i of order) {
    const [first, last] = spans[i];
    while (open.length > 0 && spans[open.at(-1)!][1] < first) open.pop();
    const around = open.at(-1);
    open.push(i);
    if (around === undefined) continue;
    const repeats = spans[around][0] === first && spans[around][1] === last;
    if (!repeats && last <= spans[around][1]) continue;
    throw new InputError(
      `expected value to be a tree, found that value[${i}], [${spans[i].join(", ")}], ` +
        `${repeats ? "repeats" : "crosses"} value[${around}], [${spans[around].join(", ")}]`,
    );
  }
}

function describe(
  { length, labels }: BinaryTreeOptions,
): ShapeDescription<"span", readonly LabelledSpan[]> {
  const at = (first: number, last: number): number => first * length + last;

  function build(graph: GraphBuilder): number {
    const trees = new Int32Array(length * length);
    for (let width = 0; width < length; width++) {
      for (let first = 0, last = width; last < length; first++, last++) {
        const children = width > 0 ? graph.node("split") : ABSENT;
        for (let split = first; split < last; split++) {
          graph.edge(children, ABSENT, trees[at(first, split)], trees[at(split + 1, last)]);
        }
        const node = trees[at(first, last)] = graph.node("span");
        for (let label = 0; label < labels; label++) {
          graph.edge(node, at(first, last) * labels + label, children);
        }
      }
    }
    return trees[at(0, length - 1)];
  }

  return {
    dimensions: { span: [length, length, labels] },
    edges: (length ** 3 - length) / 6 + labels * length * (length + 1) / 2,
    graph: build,
    encode(value: readonly LabelledSpan[]): number[] {
      checkTuples(value, ["first", "last", "label"]);
      check(value.length === 2 * length - 1, `value to have ${2 * length - 1} spans`, value);
      const parts = value.map(([first, last, label], i) => {
        checkRange(first, `the first word of value[${i}]`, 0, length - 1);
        checkRange(last, `the last word of value[${i}]`, first, length - 1);
        checkRange(label, `the label of value[${i}]`, 0, labels - 1);
        return at(first, last) * labels + label;
      });
      checkNesting(value);
      return parts;
    },
    decode: (parts): readonly LabelledSpan[] =>
      parts.map((part) => {
        const span = Math.floor(part / labels);
        return [Math.floor(span / length), span % length, part % labels];
      }),
  };
}

const make = defineShape("binaryTree", describe, BUILT_IN);

/**
 * Binary trees with a label on each span, by the CKY algorithm. The scores are `span` [first word,
 * last word, label]. A value lists its 2 × length − 1 spans: from the top down and left to right
 * when it is returned, and in any order when it is given.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = binaryTree({ length: 2, labels: 2 }).distribution({ span: [1, 0, 0, 1, 0, 0, 1, 0] });
 * assert.deepEqual(p.best().value, [[0, 1, 1], [0, 0, 0], [1, 1, 0]]);
 * ```
 */
export function binaryTree(options: BinaryTreeOptions): Shape<"span", readonly LabelledSpan[]> {
  checkOptions("binaryTree", options, { length: true, labels: true, maxEdges: true });
  checkInteger(options?.length, "length", 1);
  const { length, labels } = options;
  checkInteger(labels, "labels", 1);
  return make({ length, labels, maxEdges: options.maxEdges });
}
