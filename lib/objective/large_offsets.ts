// An example's fixed scores may hold masks such as −1e30, beside which its features would be
// rounded away.
import { InputError } from "../base/errors.ts";
import { largestScore, SWAMPING_SCORE } from "../inference/large_scores.ts";
import { type CompiledExample, type CompiledShape, LinearShape } from "../model/compiled.ts";
import { type Arrays, indicesOf } from "../model/example.ts";
import type { Pairs } from "../model/part_features.ts";
import { shapeOf } from "../structure/specs.ts";

export function hasLargeOffset({ offsets }: CompiledShape): boolean {
  return Object.values(offsets).some((array) => largestScore(array) >= 0);
}

/** Whether the right structures are those of the example's own shape that a partial label allows. */
export function isPartlyLabelled({ observed, features }: CompiledExample): boolean {
  return observed?.features === features;
}

/** The same example, in which every structure's fixed score is lower by `shift`. */
export function centreOffsets(given: CompiledExample): { example: CompiledExample; shift: number } {
  const { observed } = given;
  if (!hasLargeOffset(given) || (observed && !isPartlyLabelled(given))) {
    return { example: given, shift: 0 };
  }
  const { scores: offsets, shift } = shapeOf(given.spec).centred(given.offsets);
  const allowed = Object.entries(offsets).map(([name, array]) => [
    name,
    array.map((offset, part) => observed?.offsets[name]?.[part] === -Infinity ? -Infinity : offset),
  ]);
  const right = observed && { ...observed, offsets: Object.fromEntries(allowed) };
  return { example: { ...given, offsets, observed: right }, shift };
}

/** A shape that refuses to train features which its fixed scores round away. */
export class GuardedShape extends LinearShape {
  readonly #compiled: CompiledShape;
  readonly #swamped: [name: string, part: number][] = [];

  constructor(compiled: CompiledShape, pairs: Pairs) {
    super(compiled, pairs);
    this.#compiled = compiled;
    for (const [name, { firstEntry, labelCount }] of Object.entries(compiled.features)) {
      compiled.offsets[name]?.forEach((offset, part) => {
        if (offset === -Infinity || Math.abs(offset) < SWAMPING_SCORE) return;
        const row = Math.floor(part / Math.max(1, labelCount));
        if (firstEntry[row + 1] > firstEntry[row]) this.#swamped.push([name, part]);
      });
    }
  }

  override pullBack(masses: Arrays, sums: Float64Array): void {
    const used = this.#swamped.find(([name, part]) => Math.abs(masses[name][part]) > 1e-9);
    if (used) throw this.#fault(...used);
    super.pullBack(masses, sums);
  }

  /** Throws if the fixed scores have made a logarithm too large to subtract another from. */
  checkLogWeight(logWeight: number): void {
    if (Math.abs(logWeight) < SWAMPING_SCORE) return;
    for (const [name, array] of Object.entries(this.#compiled.offsets)) {
      const part = largestScore(array);
      if (part >= 0) throw this.#fault(name, part);
    }
  }

  #fault(name: string, part: number): InputError {
    const place = indicesOf(part, this.shape.dimensions[name]).join(", ");
    return new InputError(
      "expected scores that can be summed without rounding the others away, " +
        `found scores.${name} at [${place}] to be ${this.#compiled.offsets[name][part]}`,
    );
  }
}
