import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkRange, checkSequence } from "./values.ts";

/** The size of a `ctc`, and what it spells. */
export interface CtcOptions {
  /** How many frames there are. */
  readonly frames: number;
  /** How many symbols there are, the blank included. */
  readonly symbols: number;
  /** The symbols to spell, each from 1 up. */
  readonly labels: ArrayLike<number>;
}

const BLANK = 0;

function checkSpelling(value: readonly number[], labels: readonly number[]): void {
  const fault = (found: string): InputError =>
    new InputError(`expected value to spell the labels, found ${found}`);
  let spelt = 0;
  value.forEach((symbol, frame) => {
    if (symbol === BLANK || symbol === value[frame - 1]) return;
    if (symbol === labels[spelt++]) return;
    const due = spelt > labels.length ? "they have ended" : `${labels[spelt - 1]} is due`;
    throw fault(`${symbol} at value[${frame}], where ${due}`);
  });
  if (spelt < labels.length) throw fault(`that it ends before labels[${spelt}]`);
}

function describe(
  { frames, symbols, labels }: CtcOptions & { labels: number[] },
): ShapeDescription<"emission", readonly number[]> {
  function build(graph: GraphBuilder): number {
    const slots = [BLANK, ...labels.flatMap((label) => [label, BLANK])];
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

  return {
    dimensions: { emission: [frames, symbols] },
    graph: build,
    encode(value: readonly number[]): number[] {
      checkSequence(value, "a symbol for each frame", { length: frames, limit: symbols });
      checkSpelling(value, labels);
      return Array.from(value, (symbol, frame) => frame * symbols + symbol);
    },
    decode: (parts): readonly number[] => parts.map((part) => part % symbols),
  };
}

const make = defineShape("ctc", describe, BUILT_IN);

/**
 * Connectionist temporal classification (Graves et al. 2006): a symbol for each frame, such that
 * merging repeats and then dropping blanks leaves `labels`. The scores are `emission` [frame,
 * symbol], where symbol 0 is the blank. With log probabilities as scores, −`logZ` is the CTC loss.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = ctc({ frames: 3, symbols: 2, labels: [1, 1] }).distribution({ emission: Array(6).fill(0) });
 * assert.deepEqual(p.kBest(5), [{ value: [1, 0, 1], score: 0 }]);
 * ```
 */
export function ctc(options: CtcOptions): Shape<"emission", readonly number[]> {
  checkOptions("ctc", options, { frames: true, symbols: true, labels: true });
  checkInteger(options?.frames, "frames", 1);
  const { frames, symbols } = options;
  checkInteger(symbols, "symbols", 1);
  const isList = Array.isArray(options.labels) || ArrayBuffer.isView(options.labels);
  check(isList, "labels to be an array of symbols", options.labels);
  const labels = Array.from(options.labels);
  labels.forEach((label, i) => checkRange(label, `labels[${i}]`, 1, symbols - 1));
  const needed = labels.length + labels.filter((label, i) => label === labels[i - 1]).length;
  const expected = `frames to be at least ${needed}, for the labels and a blank between repeats`;
  check(frames >= needed, expected, frames);
  return make({ frames, symbols, labels });
}
