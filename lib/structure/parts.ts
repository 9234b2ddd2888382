// Users give and get an array for each kind of part. Inside, these lie end to end in one.
import { check, checkChoice } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { nearestHint } from "../base/options.ts";

/** A number for each part, in flat, row-major arrays: scores, costs or a direction. */
export type Scores<Name extends string> = { readonly [Kind in Name]?: ArrayLike<number> };

/** A number for each part, shaped like the scores. */
export type PerPart<Name extends string> = Record<Name, Float64Array>;

/** The size of each array along each of its axes. */
export type Dimensions<Name extends string> = Readonly<Record<Name, readonly number[]>>;

/** The numbers that are allowed. */
interface Range {
  /** Only scores may be −∞. */
  readonly least: number;
  /** Whether a part's number, which is out of range, can have no effect. */
  readonly isIdle: (part: number) => boolean;
}

/** Stands in for an array that is left out, where an empty one means zeros. */
type Fallback<Name extends string> = (name: Name) => ArrayLike<number> | undefined;

/** An edge takes as much memory as this many scores. */
const SCORES_PER_EDGE = 5;

/** How many entries an array with these axes has. */
export const sizeOf = (axes: readonly number[]): number => axes.reduce((a, b) => a * b, 1);

function firstOutOfRange(values: Float64Array, from: number, least: number): number {
  for (let i = from; i < values.length; i++) {
    if (!(values[i] >= least && values[i] < Infinity)) return i;
  }
  return -1;
}

/** A part by name: its array of scores, and its indices there. */
export type NamedPart<Name extends string = string> = readonly [name: Name, ...indices: number[]];

/** The parts of a shape are numbered from 0 through all of its arrays of scores. */
export interface PartNumbering<Name extends string = string> {
  /** The number of the part at these indices of an array. */
  part(name: Name, ...indices: number[]): number;
  /** The inverse of `part`. */
  named(part: number): NamedPart<Name>;
}

export class Parts<Name extends string> implements PartNumbering<Name> {
  readonly count: number;
  readonly dimensions: Dimensions<Name>;
  readonly #mostParts: number;
  readonly #names: Name[];
  readonly #starts: number[] = [0];

  constructor(dimensions: Dimensions<Name>, maxEdges: number) {
    this.#mostParts = SCORES_PER_EDGE * maxEdges;
    this.dimensions = dimensions;
    this.#names = Object.keys(dimensions) as Name[];
    let count = 0;
    for (const name of this.#names) this.#starts.push(count += sizeOf(dimensions[name]));
    this.count = count;
  }

  part(name: Name, ...indices: number[]): number {
    const kind = this.#names.indexOf(name);
    if (kind < 0) checkChoice(name, "a part's name", this.#names);
    const axes = this.dimensions[name];
    let index = 0;
    for (let axis = 0; axis < axes.length; axis++) {
      const fits = Number.isInteger(indices[axis]) && indices[axis] >= 0 &&
        indices[axis] < axes[axis];
      index = fits ? index * axes[axis] + indices[axis] : NaN;
    }
    if (index >= 0 && indices.length === axes.length) return this.#starts[kind] + index;
    throw new InputError(
      `expected indices within [${axes.join(", ")}] for ${name}, found [${indices.join(", ")}]`,
    );
  }

  named(part: number): NamedPart<Name> {
    const kind = this.#starts.findLastIndex((start) => start <= part);
    const [axes, index] = [this.dimensions[this.#names[kind]], part - this.#starts[kind]];
    const place = axes.map((size, i) => Math.floor(index / sizeOf(axes.slice(i + 1))) % size);
    return [this.#names[kind], ...place];
  }

  /** Checks the arrays' names and sizes, and lists them for `join`. Errors call them `argument`. */
  check(arrays: Scores<Name>, argument: string, fallback: Fallback<Name>): ArrayLike<number>[] {
    const names = this.#names;
    if (typeof arrays !== "object" || arrays === null || Symbol.iterator in arrays) {
      check(false, `${argument} as { ${names.join(", ")} }`, arrays);
    }
    for (const name in arrays) {
      if (names.includes(name as Name)) continue;
      throw new InputError(`${argument} has no array ${quote(name)}${nearestHint(name, names)}`);
    }
    return names.map((name, kind) => {
      const array = arrays[name] ?? fallback(name);
      if (arrays[name] === undefined && array?.length === 0) return array;
      this.#checkArray(array, kind, argument);
      return array;
    });
  }

  /** Copies the arrays into one. */
  join(checked: readonly ArrayLike<number>[]): Float64Array {
    const values = this.#zeros();
    checked.forEach((array, kind) => values.set(array, this.#starts[kind]));
    return values;
  }

  /** Throws at a number that is out of range, unless its part is idle, and then sets it to 0. */
  checkRange(values: Float64Array, argument: string, { least, isIdle }: Range): void {
    for (let part = 0; (part = firstOutOfRange(values, part, least)) >= 0; values[part] = 0) {
      if (isIdle(part)) continue;
      const range = least === -Infinity ? "a finite number or -Infinity" : "a finite number";
      check(false, `${argument}.${this.describe(part)} to be ${range}`, values[part]);
    }
  }

  /** The inverse of `join`, as views. */
  split(values: Float64Array): PerPart<Name> {
    const arrays = {} as PerPart<Name>;
    this.#names.forEach((name, kind) => {
      arrays[name] = values.subarray(this.#starts[kind], this.#starts[kind + 1]);
    });
    return arrays;
  }

  /** From the indices of some parts in each flat array to their numbers. */
  numbers(indices: Scores<Name>): number[] {
    return this.#names.flatMap((name, kind) =>
      Array.from(indices[name] ?? [], (index) => this.#starts[kind] + index)
    );
  }

  /** How often each part is among these. */
  tally(parts: readonly number[]): PerPart<Name> {
    const counts = this.#zeros();
    for (const part of parts) counts[part]++;
    return this.split(counts);
  }

  #zeros(): Float64Array {
    if (this.count <= this.#mostParts) return new Float64Array(this.count);
    throw new InputError(
      `expected at most ${this.#mostParts} scores, found ${this.count}; ` +
        `raise maxEdges, which allows ${SCORES_PER_EDGE} scores for each edge`,
    );
  }

  #checkArray(array: unknown, kind: number, argument: string): asserts array is ArrayLike<number> {
    const [name, start] = [this.#names[kind], this.#starts[kind]];
    const size = this.#starts[kind + 1] - start;
    const isArray = Array.isArray(array) || ArrayBuffer.isView(array);
    if (!isArray || (array as unknown[]).length !== size) {
      const axes = this.dimensions[name];
      const sizes = axes.length > 1 ? `${axes.join(" × ")} = ${size}` : size;
      const expected = `${argument}.${name} to be a flat array of ${sizes} numbers`;
      check(isArray, expected, array);
      throw new InputError(`expected ${expected}, found ${(array as unknown[]).length}`);
    }
    const items = array as unknown[];
    // A typed array's items are all numbers, or all bigints.
    if (!Array.isArray(array) && typeof items[0] === "number") return;
    const stray = items.findIndex((value) => typeof value !== "number");
    if (stray < 0) return;
    check(false, `${argument}.${this.describe(start + stray)} to be a number`, items[stray]);
  }

  /** As in "emission[7], at [2, 1],". */
  describe(part: number): string {
    const [name, ...place] = this.named(part);
    const index = part - this.#starts[this.#names.indexOf(name)];
    return place.length > 1 ? `${name}[${index}], at [${place.join(", ")}],` : `${name}[${index}]`;
  }
}
