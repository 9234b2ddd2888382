// A structured loss as the last layer of a neural network, which works on padded batches.
import { check, checkChoice, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import type { StructureStatistic } from "./distribution.ts";
import { type Dimensions, sizeOf } from "./parts.ts";
import { Shape } from "./shape.ts";

/** The numbers of a batch, in either precision. */
export type BatchArray = Float32Array | Float64Array;

/** A padded batch, and what to measure of each item. */
export interface BatchOptions<Name extends string, Value, Numbers extends BatchArray> {
  /** Makes an item's shape. Undefined leaves the item out, with a value and a gradient of 0. */
  readonly shape: (length: number, item: number) => Shape<Name, Value> | undefined;
  /** Each item's length without its padding. */
  readonly lengths: ArrayLike<number> | ArrayLike<bigint>;
  /**
   * Each array has an axis for the item, and then the shape's axes, padded at their ends. Padding
   * is never read. An array without the item's axis is shared by all items.
   */
  readonly scores: { readonly [Kind in NoInfer<Name>]?: Numbers };
  /** The padded sizes of the shape's axes. The default is the largest that any item has. */
  readonly padded?: Partial<Dimensions<NoInfer<Name>>>;
  /** What to measure, as for a distribution's `gradient`. The default is "logZ". */
  readonly statistic?:
    | StructureStatistic<NoInfer<Name>, NoInfer<Value>>
    | ((item: number) => StructureStatistic<NoInfer<Name>, NoInfer<Value>>);
  /** What each item's gradient is multiplied by: one number for all, or one for each. */
  readonly weights?: number | ArrayLike<number>;
}

/** Values and gradients, in the precision of the scores. */
export interface BatchResult<Name extends string, Numbers extends BatchArray> {
  /** Each item's statistic. Weights do not change it. */
  readonly values: Numbers;
  /** The gradient of the values' weighted sum, shaped like the scores, with 0 as padding. */
  readonly gradient: Record<Name, Numbers>;
}

function zerosLike<Numbers extends BatchArray>(
  array: Numbers | undefined,
  length: number,
): Numbers {
  return new (array instanceof Float32Array ? Float32Array : Float64Array)(length) as Numbers;
}

/** One array of scores for a whole batch, and its gradient. */
class PaddedArray<Numbers extends BatchArray> {
  readonly #scores: Numbers;
  readonly #axes: readonly number[];
  /** How far apart the items are, which is 0 if they share the array. */
  readonly #stride: number;
  /** A shared array's gradient is a sum, which is rounded only at the end. */
  readonly #gradient: BatchArray;

  constructor(name: string, scores: Numbers, axes: readonly number[], items: number) {
    const isFloats = scores instanceof Float32Array || scores instanceof Float64Array;
    check(isFloats, `scores.${name} to be a Float32Array or a Float64Array`, scores);
    const size = sizeOf(axes);
    if (scores.length !== items * size && scores.length !== size) {
      throw new InputError(
        `expected scores.${name} to have ${[items, ...axes].join(" × ")} = ${items * size} ` +
          `numbers, or ${size} for all items to share, found ${scores.length}; ` +
          "if it has more padding than the longest item needs, give its sizes in padded",
      );
    }
    this.#scores = scores;
    this.#axes = axes;
    this.#stride = scores.length === size ? 0 : size;
    this.#gradient = zerosLike(this.#stride > 0 ? scores : undefined, scores.length);
  }

  /** An item's scores without their padding. */
  read(item: number, sizes: readonly number[]): BatchArray {
    const { starts, length } = this.#runs(item, sizes);
    if (starts.length === 1) return this.#scores.subarray(starts[0], starts[0] + length);
    const own = new Float64Array(starts.length * length);
    starts.forEach((start, run) => {
      for (let i = 0; i < length; i++) own[run * length + i] = this.#scores[start + i];
    });
    return own;
  }

  addGradient(item: number, sizes: readonly number[], weight: number, own: Float64Array): void {
    const { starts, length } = this.#runs(item, sizes);
    const sums = this.#gradient;
    for (let run = 0; run < starts.length; run++) {
      const [to, from] = [starts[run], run * length];
      for (let i = 0; i < length; i++) sums[to + i] += weight * own[from + i];
    }
  }

  get gradient(): Numbers {
    if (this.#stride > 0) return this.#gradient as Numbers;
    const rounded = zerosLike(this.#scores, this.#scores.length);
    rounded.set(this.#gradient);
    return rounded;
  }

  /** An item's numbers lie in runs of one length, with padding between them. */
  #runs(item: number, sizes: readonly number[]): { starts: number[]; length: number } {
    const axes = this.#axes;
    const lastPadded = Math.max(0, sizes.findLastIndex((size, axis) => size < axes[axis]));
    let starts = [item * this.#stride];
    for (let axis = 0; axis < lastPadded; axis++) {
      const step = sizeOf(axes.slice(axis + 1));
      starts = starts.flatMap((start) =>
        Array.from({ length: sizes[axis] }, (_, i) => start + i * step)
      );
    }
    return { starts, length: sizeOf(sizes.slice(lastPadded)) };
  }
}

function paddedAxes(
  name: string,
  all: readonly (readonly number[])[],
  given?: readonly number[],
): readonly number[] {
  const odd = all.find((sizes) => sizes?.length !== all[0].length);
  check(
    all.every((sizes) => sizes?.length === all[0].length),
    `every item's ${name} to have the same axes`,
    odd,
  );
  const largest = all[0].map((_, axis) =>
    all.reduce((most, sizes) => Math.max(most, sizes[axis]), 0)
  );
  if (given === undefined) return largest;
  check(
    Array.isArray(given) && given.length === largest.length,
    `padded.${name} to be an array of ${largest.length} sizes`,
    given,
  );
  given.forEach((size, axis) => checkInteger(size, `padded.${name}[${axis}]`, largest[axis]));
  return given;
}

function forItem<Result>(item: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`item ${item}: ${error.message}`) : error;
  }
}

function checkNames(argument: string, arrays: object, dimensions: object): void {
  const isNamed = arrays instanceof Object && !(Symbol.iterator in arrays);
  check(isNamed, `${argument} as { ${Object.keys(dimensions).join(", ")} }`, arrays);
  for (const name in arrays) checkChoice(name, `each name in ${argument}`, Object.keys(dimensions));
}

/**
 * A statistic of each item of a padded batch, with the gradient to pass back to the network that
 * made the scores. It takes any shape, and computes in 64 bits.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ctc } from "./ctc.ts";
 * const labels = [[1, 1], [1]];
 * const { values, gradient } = batchGradient({
 *   shape: (frames, item) => ctc({ frames, symbols: 2, labels: labels[item] }),
 *   lengths: [3, 1],
 *   scores: { emission: new Float32Array(2 * 3 * 2).fill(-1) },
 * });
 * assert.deepEqual([...values], [-3, -1]);
 * assert.deepEqual([...gradient.emission.subarray(6)], [0, 1, 0, 0, 0, 0]);
 * ```
 */
export function batchGradient<Name extends string, Value, Numbers extends BatchArray>(
  options: BatchOptions<Name, Value, Numbers>,
): BatchResult<Name, Numbers> {
  checkOptions("batchGradient", options, {
    shape: true,
    lengths: true,
    scores: true,
    padded: true,
    statistic: true,
    weights: true,
  });
  const { shape: makeShape, lengths, scores, padded = {}, statistic = "logZ", weights = 1 } =
    options ?? {};
  check(typeof makeShape === "function", "shape to be a function of an item's length", makeShape);
  check(Array.isArray(lengths) || ArrayBuffer.isView(lengths), "lengths to be an array", lengths);
  const items = lengths.length;
  const weightOf = typeof weights === "number"
    ? Array<number>(items).fill(weights)
    : Array.from(weights ?? []);
  const areWeights = weightOf.length === items && weightOf.every(Number.isFinite);
  check(areWeights, `weights to be a finite number, or ${items} of them`, weights);
  const shapes = Array.from(
    lengths as ArrayLike<number | bigint>,
    (length, item) =>
      forItem(item, () => {
        const shape = makeShape(typeof length === "bigint" ? Number(length) : length, item);
        check(shape === undefined || shape instanceof Shape, "shape to return a shape", shape);
        return shape;
      }),
  );
  const all = shapes.flatMap((shape) => shape?.dimensions ?? []);
  checkNames("scores", scores, all[0] ?? scores ?? {});
  checkNames("padded", padded, all[0] ?? scores);
  const given = (Object.entries(scores) as [Name, Numbers][]).filter(([, array]) =>
    array !== undefined
  );
  const arrays = given.map(([name, array]) => {
    const axes = all.length === 0
      ? [array.length]
      : paddedAxes(name, all.map((one) => one[name]), (padded as Dimensions<Name>)[name]);
    return [name, new PaddedArray(name, array, axes, items)] as const;
  });
  const named = <Result>(
    of: (name: Name, array: PaddedArray<Numbers>) => Result,
  ): Record<Name, Result> =>
    Object.fromEntries(arrays.map(([name, array]) => [name, of(name, array)])) as Record<
      Name,
      Result
    >;

  const values = zerosLike(given[0]?.[1], items);
  shapes.forEach((shape, item) => {
    if (shape === undefined) return;
    const { dimensions } = shape;
    const { value, gradient } = forItem(
      item,
      () =>
        shape.distribution(named((name, array) => array.read(item, dimensions[name])))
          .gradient(typeof statistic === "function" ? statistic(item) : statistic),
    );
    values[item] = value;
    for (const [name, array] of arrays) {
      array.addGradient(item, dimensions[name], weightOf[item], gradient[name]);
    }
  });
  return { values, gradient: named((_, array) => array.gradient) };
}
