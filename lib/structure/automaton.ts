import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import type { NodeName } from "../forest/builder.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { checkSequence } from "./values.ts";

/** One step of an automaton. */
export interface AutomatonArc {
  /** A state's name or number. */
  readonly from: NodeName;
  /** Another, or the same. */
  readonly to: NodeName;
  /** What the step spells. The default is nothing. */
  readonly label?: string;
  /** The natural logarithm of its weight. The default is 0. */
  readonly score?: number;
}

/** A weighted finite-state automaton. */
export interface AutomatonSpec extends ShapeLimits {
  /** The state in which every path starts. */
  readonly start: NodeName;
  /** They may form cycles. */
  readonly arcs: readonly AutomatonArc[];
  /** The states in which a path may end, and the score of ending there, by default 0. */
  readonly finals: readonly { readonly state: NodeName; readonly score?: number }[];
}

/** The automaton with its states numbered from 0, which is the start. */
export interface NumberedAutomaton {
  readonly states: readonly string[];
  readonly from: readonly number[];
  readonly to: readonly number[];
  readonly finals: readonly number[];
}

export function numberStates({ start, arcs, finals }: AutomatonSpec): NumberedAutomaton {
  const states = new Vocabulary();
  function intern(state: NodeName, place: string): number {
    const isName = typeof state === "string" || typeof state === "number";
    check(isName, `${place} to be a state's name or number`, state);
    return states.intern(String(state));
  }
  intern(start, "start");
  return {
    from: arcs.map((arc, i) => intern(arc?.from, `arcs[${i}].from`)),
    to: arcs.map((arc, i) => intern(arc.to, `arcs[${i}].to`)),
    finals: finals.map((final, i) => intern(final?.state, `finals[${i}].state`)),
    states: states.words,
  };
}

function checkScore(score: number | undefined, place: string): number {
  const isScore = score === undefined || (typeof score === "number" && score < Infinity);
  check(isScore, `${place}.score to be a finite number or -Infinity`, score);
  return score ?? 0;
}

function describe(spec: AutomatonSpec): ShapeDescription<"arc" | "final", readonly number[]> {
  const { arcs } = spec;
  const { states, from, to, finals } = numberStates(spec);
  const finalOf = new Map(finals.map((state, i) => [state, i]));
  const repeat = finals.findIndex((state, i) => finalOf.get(state) !== i);
  const again = finalOf.get(finals[repeat])!;
  check(repeat < 0, `finals[${again}].state to be listed once`, spec.finals[again]?.state);
  return {
    dimensions: { arc: [arcs.length], final: [finals.length] },
    defaults: {
      arc: arcs.map(({ score }) => score!),
      final: spec.finals.map(({ score }) => score!),
    },
    hasCycles: true,
    // A state's node derives the paths from it to an end.
    graph(graph): number {
      for (const state of states) graph.node(`state ${quote(state)}`);
      finals.forEach((state, i) => graph.edge(state, from.length + i));
      from.forEach((state, arc) => graph.edge(state, arc, to[arc]));
      return 0;
    },
    encode(path: readonly number[]): number[] {
      checkSequence(path, "the numbers of arcs", { length: path?.length ?? 0, limit: arcs.length });
      let state = 0;
      for (const [i, arc] of path.entries()) {
        if (from[arc] !== state) {
          check(false, `value[${i}] to be an arc from state ${quote(states[state])}`, arc);
        }
        state = to[arc];
      }
      if (finalOf.has(state)) return [...path, arcs.length + finalOf.get(state)!];
      throw new InputError(`expected value to end in a final state, found ${quote(states[state])}`);
    },
    decode: (parts): readonly number[] => parts.slice(0, -1),
  };
}

const make = defineShape("automaton", describe, BUILT_IN);

/**
 * The paths through an automaton, which may have cycles and so endlessly many. The scores are `arc`
 * and `final`, by default those given here, and a value lists a path's arcs by number. Sums are
 * exact, by closure, and it is an error if they diverge.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const arcs = [{ from: 0, to: 0, label: "a", score: Math.log(0.75) }];
 * const p = automaton({ start: 0, arcs, finals: [{ state: 0 }] }).distribution();
 * assert.equal(Math.exp(p.logZ).toFixed(9), "4.000000000");
 * assert.deepEqual(p.kBest(3).map(({ value }) => value), [[], [0], [0, 0]]);
 * ```
 */
export function automaton(spec: AutomatonSpec): Shape<"arc" | "final", readonly number[]> {
  checkOptions("automaton", spec, { start: true, arcs: true, finals: true, maxEdges: true });
  check(Array.isArray(spec?.arcs), "arcs as an array of { from, to, label, score }", spec?.arcs);
  check(Array.isArray(spec.finals), "finals as an array of { state, score }", spec.finals);
  const arcs = spec.arcs.map((arc, i) => {
    checkOptions(`arcs[${i}]`, arc, { from: true, to: true, label: true, score: true });
    const { from, to, label = "" } = arc ?? {};
    check(typeof label === "string", `arcs[${i}].label to be a string`, label);
    return { from, to, label, score: checkScore(arc?.score, `arcs[${i}]`) };
  });
  const finals = spec.finals.map((final, i) => {
    checkOptions(`finals[${i}]`, final, { state: true, score: true });
    return { state: final?.state, score: checkScore(final?.score, `finals[${i}]`) };
  });
  return make({ start: spec.start, arcs, finals, maxEdges: spec.maxEdges });
}
