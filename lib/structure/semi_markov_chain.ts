import { check, checkInteger } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkRange, checkTuples } from "./values.ts";

/** The size of a `semiMarkovChain`. */
export interface SemiMarkovChainOptions extends ShapeLimits {
  /** How many positions there are. */
  readonly length: number;
  /** How many states a segment may take. */
  readonly states: number;
  /** The most positions in a segment. */
  readonly maxSegment: number;
}

/** A run of positions in one state. Its end is excluded. */
export type Segment = readonly [start: number, end: number, state: number];

function describe(
  { length, states, maxSegment }: SemiMarkovChainOptions,
): ShapeDescription<"segment" | "transition", readonly Segment[]> {
  const segmentCount = length * maxSegment * states;
  const segment = (start: number, end: number, state: number): number =>
    (start * maxSegment + end - start - 1) * states + state;
  const transition = (from: number, to: number): number => segmentCount + from * states + to;
  const longest = Math.min(length, maxSegment);
  const lastEnd = (start: number): number => Math.min(length, start + maxSegment);

  function build(graph: GraphBuilder): number {
    /** By position and state: the ways to finish, after a segment in that state has ended there. */
    const after = new Int32Array((length + 1) * states).fill(ABSENT);
    const root = graph.node("chain");
    for (let start = length - 1; start >= 0; start--) {
      const starting = Array.from({ length: states }, (_, state) => {
        const node = graph.node("segment");
        for (let end = start + 1; end <= lastEnd(start); end++) {
          graph.edge(node, segment(start, end, state), after[end * states + state]);
        }
        return node;
      });
      if (start === 0) starting.forEach((first) => graph.edge(root, ABSENT, first));
      for (let from = 0; start > 0 && from < states; from++) {
        const node = after[start * states + from] = graph.node("transition");
        starting.forEach((next, to) => graph.edge(node, transition(from, to), next));
      }
    }
    return root;
  }

  return {
    dimensions: { segment: [length, maxSegment, states], transition: [states, states] },
    edges: states * (1 + (length - 1) * states + longest * (length - (longest - 1) / 2)),
    graph: build,
    encode(value: readonly Segment[]): number[] {
      checkTuples(value, ["start", "end", "state"]);
      const parts = value.flatMap(([start, end, state], i) => {
        const due = i === 0 ? 0 : value[i - 1][1];
        check(due < length, `value to stop at the end, ${length}, before value[${i}]`, value);
        checkRange(start, `the start of value[${i}]`, due, due);
        checkRange(end, `the end of value[${i}]`, start + 1, lastEnd(start));
        checkRange(state, `the state of value[${i}]`, 0, states - 1);
        return [...i === 0 ? [] : [transition(value[i - 1][2], state)], segment(start, end, state)];
      });
      checkRange(value.at(-1)![1], `the end of value[${value.length - 1}]`, length, length);
      return parts;
    },
    decode: (parts): readonly Segment[] =>
      parts.filter((part) => part < segmentCount).map((part) => {
        const start = Math.floor(part / (maxSegment * states));
        return [start, start + Math.floor(part / states) % maxSegment + 1, part % states];
      }),
  };
}

const make = defineShape("semiMarkovChain", describe, BUILT_IN);

/**
 * The ways to cut a sequence into segments, each with a state (Sarawagi and Cohen 2004). The scores
 * are `segment` [start, size − 1, state] and `transition` [from, to].
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const chain = semiMarkovChain({ length: 3, states: 1, maxSegment: 2 });
 * const p = chain.distribution({ segment: [0, 0, 0, 5, 0, 0], transition: [0] });
 * assert.deepEqual(p.best().value, [[0, 1, 0], [1, 3, 0]]);
 * ```
 */
export function semiMarkovChain(
  options: SemiMarkovChainOptions,
): Shape<"segment" | "transition", readonly Segment[]> {
  checkOptions("semiMarkovChain", options, {
    length: true,
    states: true,
    maxSegment: true,
    maxEdges: true,
  });
  checkInteger(options?.length, "length", 1);
  const { length, states, maxSegment } = options;
  checkInteger(states, "states", 1);
  checkInteger(maxSegment, "maxSegment", 1);
  return make({ length, states, maxSegment, maxEdges: options.maxEdges });
}
