// deno-fmt-ignore-file, because the formatter drops @inline from functions.
// Products of vectors and row-major matrices, two numbers at a time. A vector is padded to an even
// width. A matrix need not be: an odd row reads one number of the next, which the padding cancels.
import { Doubles } from "../arrays";

/** The two values at a constant distance from a place, which the instruction itself adds. */
@inline
export function twoAt(place: Doubles, index: i32): v128 {
  const address = changetype<usize>(place);
  if (index == 2) return v128.load(address, 16);
  if (index == 4) return v128.load(address, 32);
  return v128.load(address, 48);
}

@inline
export function setEight(place: Doubles, a: v128, b: v128, c: v128, d: v128): void {
  const address = changetype<usize>(place);
  v128.store(address, a);
  v128.store(address, b, 16);
  v128.store(address, c, 32);
  v128.store(address, d, 48);
}

@inline
export function addProduct(sum: v128, first: v128, second: v128): v128 {
  return f64x2.add(sum, f64x2.mul(first, second));
}

@inline
export function sumOfLanes(values: v128): f64 {
  return f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1);
}

/** The first lanes of two vectors, side by side. */
@inline
function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

@inline
function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/**
 * Sets `into` to the sum of `count` rows, each times its factor. The gaps part factors and rows.
 */
export function combineRows(
  factors: Doubles,
  factorGap: i32,
  rows: Doubles,
  rowGap: i32,
  count: i32,
  into: Doubles,
  width: i32,
): void {
  let column = 0;
  for (; column + 8 <= width; column += 8) {
    let a = f64x2.splat(0), b = a, c = a, d = a;
    let row = rows.from(column), factor = factors;
    for (let i = 0; i < count; i++, row = row.from(rowGap), factor = factor.from(factorGap)) {
      const times = factor.twice(0);
      a = addProduct(a, times, row.two(0));
      b = addProduct(b, times, twoAt(row, 2));
      c = addProduct(c, times, twoAt(row, 4));
      d = addProduct(d, times, twoAt(row, 6));
    }
    setEight(into.from(column), a, b, c, d);
  }
  for (; column < width; column += 2) {
    let sum = f64x2.splat(0);
    let row = rows.from(column), factor = factors;
    for (let i = 0; i < count; i++, row = row.from(rowGap), factor = factor.from(factorGap)) {
      sum = addProduct(sum, factor.twice(0), row.two(0));
    }
    into.setTwo(column, sum);
  }
}

@inline
function accumulate(isMaxPlus: bool, total: v128, first: v128, second: v128): v128 {
  return isMaxPlus ? f64x2.pmax(total, f64x2.add(first, second)) : addProduct(total, first, second);
}

/** The totals of two vectors, side by side. */
@inline
function totals(isMaxPlus: bool, a: v128, b: v128): v128 {
  const first = firstLanes(a, b), second = secondLanes(a, b);
  return isMaxPlus ? f64x2.pmax(first, second) : f64x2.add(first, second);
}

/** A square matrix times a vector, four rows at a time. It writes the padding too. */
@inline
function product(
  isMaxPlus: bool,
  matrix: Doubles,
  size: i32,
  vector: Doubles,
  into: Doubles,
): void {
  const zero = f64x2.splat(isMaxPlus ? -Infinity : 0);
  for (let row = 0; row < size; row += 4) {
    const first = matrix.from(row * size), second = matrix.from(min(row + 1, size - 1) * size);
    const third = matrix.from(min(row + 2, size - 1) * size);
    const fourth = matrix.from(min(row + 3, size - 1) * size);
    let a = zero, b = zero, c = zero, d = zero;
    for (let column = 0; column < size; column += 2) {
      const values = vector.two(column);
      a = accumulate(isMaxPlus, a, first.two(column), values);
      b = accumulate(isMaxPlus, b, second.two(column), values);
      c = accumulate(isMaxPlus, c, third.two(column), values);
      d = accumulate(isMaxPlus, d, fourth.two(column), values);
    }
    into.setTwo(row, totals(isMaxPlus, a, b));
    if (row + 2 < size) into.setTwo(row + 2, totals(isMaxPlus, c, d));
  }
}

/** The vector's padding is 0. */
export function matrixTimes(matrix: Doubles, size: i32, vector: Doubles, into: Doubles): void {
  product(false, matrix, size, vector, into);
}

/** The same in the max-plus semiring, where the vector's padding is −∞. */
export function maxPlusTimes(matrix: Doubles, size: i32, vector: Doubles, into: Doubles): void {
  product(true, matrix, size, vector, into);
}

export function largest(values: Doubles, count: i32): f64 {
  let a = values.twice(count - 1), b = a;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    a = f64x2.pmax(a, values.two(i));
    b = f64x2.pmax(b, twoAt(values.from(i), 2));
  }
  if (i + 2 <= count) a = f64x2.pmax(a, values.two(i));
  a = f64x2.pmax(a, b);
  return f64x2.extract_lane(totals(true, a, a), 0);
}

/** Sets `into` to the values less `shift`, but to no less than `floor`. */
export function lower(values: Doubles, count: i32, shift: f64, floor: f64, into: Doubles): void {
  const shifts = f64x2.splat(shift), floors = f64x2.splat(floor);
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    into.setTwo(i, f64x2.pmax(floors, f64x2.sub(values.two(i), shifts)));
  }
  if (i < count) into[i] = values[i] - shift > floor ? values[i] - shift : floor;
}
