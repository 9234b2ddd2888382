// Arrays that are only an address in the kernel's memory, so that nothing checks their bounds.
import { take } from "./memory";

@final @unmanaged
export class Ints {
  @inline @operator("[]")
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline
  from(index: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + (index << 2));
  }
}

@final @unmanaged
export class Doubles {
  @inline
  static room(length: i32): Doubles {
    return changetype<Doubles>(take(length << 3));
  }

  static zeros(length: i32): Doubles {
    const array = Doubles.room(length);
    memory.fill(changetype<usize>(array), 0, length << 3);
    return array;
  }

  @inline @operator("[]")
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }

  /** The values at `index` and `index + 1`. */
  @inline
  two(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 3));
  }

  /** The value at `index`, in both lanes. */
  @inline
  twice(index: i32): v128 {
    return v128.load64_splat(changetype<usize>(this) + (index << 3));
  }

  @inline
  setTwo(index: i32, values: v128): void {
    v128.store(changetype<usize>(this) + (index << 3), values);
  }

  @inline
  from(index: i32): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + (index << 3));
  }
}

/** Two doubles for each index, side by side. */
@final @unmanaged
export class Pairs {
  @inline
  static room(length: i32): Pairs {
    return changetype<Pairs>(Doubles.room(2 * length));
  }

  @inline
  static zeros(length: i32): Pairs {
    return changetype<Pairs>(Doubles.zeros(2 * length));
  }

  @inline @operator("[]")
  get(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << 4));
  }

  @inline @operator("[]=")
  set(index: i32, values: v128): void {
    v128.store(changetype<usize>(this) + (index << 4), values);
  }

  @inline
  first(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 4));
  }

  @inline
  second(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 4), 8);
  }

  @inline
  put(index: i32, first: f64, second: f64): void {
    store<f64>(changetype<usize>(this) + (index << 4), first);
    store<f64>(changetype<usize>(this) + (index << 4), second, 8);
  }
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}
