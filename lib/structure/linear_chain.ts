import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { DenseChain, joinInKernel, pathParts } from "../inference/chain/dense_chain.ts";
import { subtractLargest } from "../inference/large_scores.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkSequence } from "./values.ts";

/** The size of a `linearChain`. */
export interface LinearChainOptions extends ShapeLimits {
  /** How many positions there are. */
  readonly length: number;
  /** How many states each may take. */
  readonly states: number;
  /** Makes [position, from, to] the axes of `transition`, for features and `parts`. */
  readonly perPosition?: boolean;
}

type ChainDescription = ShapeDescription<"emission" | "transition", readonly number[]>;

function describe(
  { length, states, perPosition }: LinearChainOptions,
  isPerPosition: boolean = perPosition ?? false,
): ChainDescription {
  const sizes = { length, states, isPerPosition };
  const emission = (position: number, state: number): number => position * states + state;
  const transition = (position: number, from: number, to: number): number =>
    length * states + ((isPerPosition ? position : 0) * states + from) * states + to;

  function build(graph: GraphBuilder): number {
    /** For each state, the ways to finish the chain from the next position in that state. */
    let rest: number[] = [];
    for (let position = length - 1; position >= 0; position--) {
      rest = Array.from({ length: states }, (_, state) => {
        const leaving = rest.length > 0 ? graph.node("transition") : ABSENT;
        rest.forEach((next, to) => graph.edge(leaving, transition(position, state, to), next));
        const node = graph.node("emission");
        graph.edge(node, emission(position, state), leaving);
        return node;
      });
    }
    const root = graph.node("chain");
    for (const first of rest) graph.edge(root, ABSENT, first);
    return root;
  }

  return {
    dimensions: {
      emission: [length, states],
      transition: isPerPosition ? [length - 1, states, states] : [states, states],
    },
    edges: states * (1 + length + (length - 1) * states),
    graph: build,
    encode(value: readonly number[]): number[] {
      checkSequence(value, "a state for each position", { length, limit: states });
      return pathParts(value, sizes);
    },
    decode: (parts) => parts.filter((part) => part < length * states).map((part) => part % states),
    variant(scores): ChainDescription | undefined {
      const [size, square] = [scores?.transition?.length, states * states];
      const [own, other] = isPerPosition ? [length - 1, 1] : [1, length - 1];
      if (size === undefined || size === own * square) return undefined;
      if (size === other * square) return describe({ length, states }, !isPerPosition);
      throw new InputError(
        `expected scores.transition to be a flat array of ${states} × ${states} = ${square} ` +
          `numbers, or ${length - 1} × ${square} = ${(length - 1) * square}, found ${size}`,
      );
    },
    join: joinInKernel,
    inference: (scores) => new DenseChain(scores, sizes),
    centre(scores): number {
      let offset = 0;
      for (let i = 0; i < length; i++) {
        offset += subtractLargest(scores, emission(i, 0), emission(i + 1, 0));
      }
      const [matrices, uses] = isPerPosition ? [length - 1, 1] : [1, length - 1];
      for (let i = 0; i < matrices; i++) {
        offset += uses * subtractLargest(scores, transition(i, 0, 0), transition(i, states, 0));
      }
      return offset;
    },
    usesPart: (part) => length > 1 || part < states,
  };
}

const make = defineShape("linearChain", describe, BUILT_IN);

/**
 * A state for each position, as in a hidden Markov model or a CRF tagger. Its scores are `emission`
 * [position, state], and `transition` [from, to] or [position, from, to] with one position fewer.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const chain = linearChain({ length: 3, states: 2 });
 * const p = chain.distribution({ emission: [2, 0, 0, 0, 0, 0], transition: [0, 1, 1, 0] });
 * assert.deepEqual(p.best(), { value: [0, 1, 0], score: 4 });
 * ```
 */
export function linearChain(
  options: LinearChainOptions,
): Shape<"emission" | "transition", readonly number[]> {
  checkOptions("linearChain", options, {
    length: true,
    states: true,
    perPosition: true,
    maxEdges: true,
  });
  checkInteger(options?.length, "length", 1);
  checkInteger(options.states, "states", 1);
  const { perPosition = false } = options;
  check(typeof perPosition === "boolean", "perPosition to be true or false", perPosition);
  return make({
    length: options.length,
    states: options.states,
    ...perPosition && { perPosition },
    maxEdges: options.maxEdges,
  });
}
