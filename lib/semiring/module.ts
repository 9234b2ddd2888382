// The scalars, vectors and matrices whose expectations can be taken (Li and Eisner, section 4.1).
import { check, checkInteger } from "../base/check.ts";
import { checkSemiring, checkValue, type Semiring } from "./semiring.ts";

/** A P-module: values that can be added, and scaled by the weights of a semiring P. */
export interface Module<P, R> {
  /** The identity of `plus`. */
  readonly zero: R;
  /** r₁ + r₂, associative and commutative. */
  plus(a: R, b: R): R;
  /** p·r, which distributes over both additions. */
  scale(p: P, r: R): R;
}

/** Three P-modules and a bilinear product R × S → T: the parts of a second-order semiring. */
export interface Product<P, R, S, T> {
  /** The module of the left factor. */
  readonly r: Module<P, R>;
  /** The module of the right factor. */
  readonly s: Module<P, S>;
  /** The module of their product. */
  readonly t: Module<P, T>;
  /** The product r·s. */
  multiply(r: R, s: S): T;
}

/** A vector by name, in which a name that is left out stands for zero. */
export type SparseVector<V> = Readonly<Record<string, V>>;

/** A semiring's own values, as a module. */
export interface ScalarModule<P> extends Module<P, P> {
  /** The product of a scalar r and any s. */
  outer<S>(s: Module<P, S>): Product<P, P, S, S>;
}

/** Arrays of one length, as a module. */
export interface DenseVectorModule<P> extends Module<P, readonly P[]> {
  /** The outer product r sᵀ, whose row i is rᵢ·s. Its `t` is the module of such matrices. */
  outer<S>(s: Module<P, S>): Product<P, readonly P[], S, readonly S[]>;
}

/** Vectors by name, as a module. */
export interface SparseVectorModule<P> extends Module<P, SparseVector<P>> {
  /** The outer product r sᵀ, whose row i is rᵢ·s. Its `t` is the module of such matrices. */
  outer<S>(s: Module<P, S>): Product<P, SparseVector<P>, S, SparseVector<S>>;
}

export function checkModule<P, R>(module: Module<P, R>): void {
  const isModule = typeof module?.plus === "function" && typeof module.scale === "function";
  check(isModule && module.zero !== undefined, "a module, with zero, plus and scale", module);
}

export function checkProduct<P, R, S, T>(product: Product<P, R, S, T>): void {
  const isProduct = typeof product?.multiply === "function";
  check(isProduct, "a product of modules, such as vectors.outer(vectors)", product);
  checkModule(product.r);
  checkModule(product.s);
  checkModule(product.t);
}

/**
 * Scalars, such as a length or a loss.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * assert.equal(scalarModule(realSemiring).scale(2, 3), 6);
 * ```
 */
export function scalarModule<P>(semiring: Semiring<P>): ScalarModule<P> {
  checkSemiring(semiring);
  const r: Module<P, P> = {
    zero: semiring.zero,
    plus: (a, b) => semiring.plus(a, b),
    scale(p: P, a: P): P {
      checkValue(semiring, a, "a scalar");
      return semiring.times(p, a);
    },
  };
  function outer<S>(s: Module<P, S>): Product<P, P, S, S> {
    checkModule(s);
    return { r, s, t: s, multiply: (a, b) => s.scale(a, b) };
  }
  return { ...r, outer };
}

/** Arrays of `size` values of any module. An array of vectors is a matrix. */
function arraysOf<P, V>(entry: Module<P, V>, size: number): Module<P, readonly V[]> {
  const zero = new Array<V>(size).fill(entry.zero);
  function arrayOf(vector: readonly V[]): V[] {
    if (vector?.length !== size) check(false, `a vector of ${size}`, vector);
    return Array.from(vector);
  }
  // Zero is always the same object, so that a sparse matrix can tell which rows to leave out.
  const vectorOf = (entries: V[]): V[] => entries.every((v) => v === entry.zero) ? zero : entries;
  return {
    zero,
    plus(a: readonly V[], b: readonly V[]): V[] {
      const [left, right] = [arrayOf(a), arrayOf(b)];
      return vectorOf(left.map((value, i) => entry.plus(value, right[i])));
    },
    scale: (p, a) => vectorOf(arrayOf(a).map((value) => entry.scale(p, value))),
  };
}

/**
 * Vectors as arrays of `size` values.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * const pairs = denseVectorModule(realSemiring, 2);
 * assert.deepEqual(pairs.plus([1, 2], pairs.scale(10, [3, 4])), [31, 42]);
 * assert.deepEqual(pairs.outer(pairs).multiply([1, 2], [3, 4]), [[3, 4], [6, 8]]);
 * ```
 */
export function denseVectorModule<P>(semiring: Semiring<P>, size: number): DenseVectorModule<P> {
  checkInteger(size, "the vectors' size", 0);
  const r = arraysOf(scalarModule(semiring), size);
  function outer<S>(s: Module<P, S>): Product<P, readonly P[], S, readonly S[]> {
    checkModule(s);
    const t = arraysOf(s, size);
    return { r, s, t, multiply: (a, b) => Array.from(a, (value) => s.scale(value, b)) };
  }
  return { ...r, outer };
}

export function mapValues<A, B>(
  vector: SparseVector<A>,
  change: (value: A, name: string) => B,
): SparseVector<B> {
  return Object.fromEntries(entriesOf(vector).map(([name, value]) => [name, change(value, name)]));
}

function entriesOf<V>(vector: SparseVector<V>): [string, V][] {
  const isByName = typeof vector === "object" && vector !== null && !(Symbol.iterator in vector);
  check(isByName, "a vector by name, such as { length: 2 }", vector);
  return Object.entries(vector);
}

/** Named values of any module. A record of vectors is a matrix. */
function recordsOf<P, V>(entry: Module<P, V>): Module<P, SparseVector<V>> {
  const zero = {};
  function vectorOf(entries: [string, V][]): SparseVector<V> {
    const kept = entries.filter(([, value]) => value !== entry.zero);
    return kept.length === 0 ? zero : Object.fromEntries(kept);
  }
  function plus(a: SparseVector<V>, b: SparseVector<V>): SparseVector<V> {
    const sums = new Map(entriesOf(a));
    for (const [name, value] of entriesOf(b)) {
      sums.set(name, sums.has(name) ? entry.plus(a[name], value) : value);
    }
    return vectorOf([...sums]);
  }
  return {
    zero,
    plus,
    scale: (p, a) => vectorOf(entriesOf(a).map(([name, value]) => [name, entry.scale(p, value)])),
  };
}

/**
 * Vectors by name, such as an edge's features. Sums and multiples leave out their zeros.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "./basic.ts";
 * const vectors = sparseVectorModule(realSemiring);
 * assert.deepEqual(vectors.plus({ a: 1, b: 2 }, { b: -2, c: 3 }), { a: 1, c: 3 });
 * assert.deepEqual(vectors.outer(vectors).multiply({ a: 2 }, { b: 3 }), { a: { b: 6 } });
 * ```
 */
export function sparseVectorModule<P>(semiring: Semiring<P>): SparseVectorModule<P> {
  const r = recordsOf(scalarModule(semiring));
  function outer<S>(s: Module<P, S>): Product<P, SparseVector<P>, S, SparseVector<S>> {
    checkModule(s);
    return { r, s, t: recordsOf(s), multiply: (a, b) => mapValues(a, (v) => s.scale(v, b)) };
  }
  return { ...r, outer };
}
