import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { denseCtc } from "../inference/ctc/dense_ctc.ts";
import type { CtcProblem } from "../inference/ctc/forward_backward.ts";
import { subtractLargest } from "../inference/large_scores.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkRange, checkSequence } from "./values.ts";

/** The size of a `ctc`, and what it spells. */
export interface CtcOptions extends ShapeLimits {
  /** How many frames there are. */
  readonly frames: number;
  /** How many symbols there are, the blank included. */
  readonly symbols: number;
  /** The symbols to spell, of which none is the blank. */
  readonly labels: ArrayLike<number> | ArrayLike<bigint>;
  /** The blank's index. The default is 0. */
  readonly blank?: number;
}

/** The shortest path that spells the labels, which has a blank only between repeats. */
function shortestPath({ labels, blank }: CtcProblem): number[] {
  const path: number[] = [];
  for (const label of labels) {
    if (label === path[path.length - 1]) path.push(blank);
    path.push(label);
  }
  return path;
}

/** Shifts each frame's scores so that the best that a path can use is 0. */
function centreFrames(scores: Float64Array, problem: CtcProblem, shortest: number[]): number {
  const { frames, symbols, blank } = problem;
  const slack = frames - shortest.length;
  const uses = new Int32Array(symbols);
  uses[blank] = slack;
  let offset = 0;
  for (let frame = 0, row = 0; frame < frames; frame++, row += symbols) {
    if (frame < shortest.length) uses[shortest[frame]]++;
    if (frame > slack) uses[shortest[frame - slack - 1]]--;
    for (let symbol = 0; symbol < symbols; symbol++) {
      if (uses[symbol] === 0) scores[row + symbol] = -Infinity;
    }
    offset += subtractLargest(scores, row, row + symbols);
  }
  return offset;
}

function checkSpelling(value: readonly number[], { labels, blank }: CtcProblem): void {
  const fault = (found: string): InputError =>
    new InputError(`expected value to spell the labels, found ${found}`);
  let spelt = 0;
  value.forEach((symbol, frame) => {
    if (symbol === blank || symbol === value[frame - 1]) return;
    if (symbol === labels[spelt++]) return;
    const due = spelt > labels.length ? "they have ended" : `${labels[spelt - 1]} is due`;
    throw fault(`${symbol} at value[${frame}], where ${due}`);
  });
  if (spelt < labels.length) throw fault(`that it ends before labels[${spelt}]`);
}

function describe(
  options: CtcOptions & { labels: number[] },
): ShapeDescription<"emission", readonly number[]> {
  const { frames, symbols, labels, blank = 0 } = options;
  const problem = { frames, symbols, labels, blank };
  const shortest = shortestPath(problem);
  const expected =
    `frames to be at least ${shortest.length}, for the labels and a blank between repeats`;
  check(frames >= shortest.length, expected, frames);

  function build(graph: GraphBuilder): number {
    const slots = [blank, ...labels.flatMap((label) => [label, blank])];
    /** For each slot, the ways to finish from the next frame in that slot. */
    let rest: number[] = [];
    for (let frame = frames - 1; frame >= 0; frame--) {
      rest = slots.map((symbol, slot) => {
        const [node, part] = [graph.node("frame"), frame * symbols + symbol];
        if (frame === frames - 1 && slot >= slots.length - 2) graph.edge(node, part);
        // A path stays, moves on, or skips the blank between two labels that differ.
        const reach = slots[slot + 2] === symbol ? 2 : 3;
        for (const next of rest.slice(slot, slot + reach)) graph.edge(node, part, next);
        return node;
      });
    }
    const root = graph.node("path");
    for (const first of rest.slice(0, 2)) graph.edge(root, ABSENT, first);
    return root;
  }

  const repeats = shortest.length - labels.length;
  return {
    dimensions: { emission: [frames, symbols] },
    graph: build,
    edges: labels.length === 0 ? frames + 1 : (frames - 1) * (5 * labels.length - repeats) + 4,
    encode(value: readonly number[]): number[] {
      checkSequence(value, "a symbol for each frame", { length: frames, limit: symbols });
      checkSpelling(value, problem);
      return Array.from(value, (symbol, frame) => frame * symbols + symbol);
    },
    decode: (parts): readonly number[] => parts.map((part) => part % symbols),
    inference: (scores) => denseCtc(problem, scores),
    centre: (scores) => centreFrames(scores, problem, shortest),
    usesPart(part: number): boolean {
      // Each symbol of the shortest path can be put off by as many frames as there are to spare.
      const [frame, symbol] = [Math.floor(part / symbols), part % symbols];
      const slack = frames - shortest.length;
      const place = shortest.indexOf(symbol, Math.max(0, frame - slack));
      return (symbol === blank && slack > 0) || (place >= 0 && place <= frame);
    },
  };
}

const make = defineShape("ctc", describe, BUILT_IN);

/**
 * Connectionist temporal classification (Graves et al. 2006): a symbol for each frame, such that
 * merging repeats and then dropping blanks leaves `labels`. The scores are `emission` [frame,
 * symbol]. With log probabilities as scores, −`logZ` is the CTC loss.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = ctc({ frames: 3, symbols: 2, labels: [1, 1] }).distribution({ emission: Array(6).fill(0) });
 * assert.deepEqual(p.kBest(5), [{ value: [1, 0, 1], score: 0 }]);
 * ```
 */
export function ctc(options: CtcOptions): Shape<"emission", readonly number[]> {
  checkOptions("ctc", options, {
    frames: true,
    symbols: true,
    labels: true,
    blank: true,
    maxEdges: true,
  });
  checkInteger(options?.frames, "frames", 1);
  const { frames, symbols, blank = 0 } = options;
  checkInteger(symbols, "symbols", 1);
  checkRange(blank, "blank", 0, symbols - 1);
  const isList = Array.isArray(options.labels) || ArrayBuffer.isView(options.labels);
  check(isList, "labels to be an array of symbols", options.labels);
  const [least, most] = [blank === 0 ? 1 : 0, symbols - (blank === symbols - 1 ? 2 : 1)];
  const labels = Array.from(options.labels as ArrayLike<number | bigint>, (given, i) => {
    const label = typeof given === "bigint" ? Number(given) : given;
    if (Number.isInteger(label) && label >= least && label <= most && label !== blank) return label;
    checkRange(label, `labels[${i}]`, least, most);
    throw new InputError(
      `expected labels[${i}] to be another symbol than the blank, found ${label}`,
    );
  });
  return make({ frames, symbols, labels, ...blank !== 0 && { blank }, maxEdges: options.maxEdges });
}
