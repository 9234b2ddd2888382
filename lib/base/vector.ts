import type { NumberArray } from "./shared.ts";

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** `sum` += `factor` × `term`, over the length of `term`. */
export function addScaled(sum: Float64Array, factor: number, term: Float64Array): void {
  for (let i = 0; i < term.length; i++) sum[i] += factor * term[i];
}

/** `factor` × `vector`, which is the same array if `factor` is 1. */
export function times(factor: number, vector: Float64Array): Float64Array {
  return factor === 1 ? vector : vector.map((entry) => factor * entry);
}

/** `start` + `factor` × `direction`, as a new vector. */
export function moved(start: Float64Array, factor: number, direction: Float64Array): Float64Array {
  const end = start.slice();
  addScaled(end, factor, direction);
  return end;
}

/** Returns `buffer` if it has room for `length` values, and otherwise a new, larger array. */
export function atLeast(buffer: Float64Array, length: number): Float64Array {
  return buffer.length >= length ? buffer : new Float64Array(Math.max(length, 2 * buffer.length));
}

/** Sets entry i of `into` to `values[places[i]]`, or to 0 where that place is negative. */
export function gather(
  places: Int32Array,
  values: Float64Array,
  into: Float64Array = new Float64Array(places.length),
): Float64Array {
  for (let i = 0; i < places.length; i++) {
    const place = places[i];
    into[i] = place < 0 ? 0 : values[place];
  }
  return into;
}

/** The transpose of {@link gather}, as a new vector of `length` sums. */
export function scatter(places: Int32Array, values: Float64Array, length: number): Float64Array {
  const sums = new Float64Array(length);
  for (let i = 0; i < places.length; i++) {
    const place = places[i];
    if (place >= 0) sums[place] += values[i];
  }
  return sums;
}

/** Whether two arrays hold the same numbers. */
export function areEqual(a: Int32Array | Float64Array, b: Int32Array | Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The first place from `low` up to `high` at which `sorted` reaches `value`, or else `high`. */
export function firstAtLeast(
  sorted: ArrayLike<number>,
  value: number,
  low = 0,
  high = sorted.length,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The parts end to end, in a new array. */
export function joined<T extends NumberArray>(
  type: new (length: number) => T,
  parts: readonly ArrayLike<number>[],
): T {
  const whole = new type(sumOf(parts.map(({ length }) => length)));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}
