import { check } from "../base/check.ts";
import type { Forest } from "./forest.ts";

/** Something that adds up over a derivation's edges: a function of an edge, or a value for each. */
export type EdgeQuantity = ((edge: number) => number) | ArrayLike<number>;

export function tabulateQuantity(forest: Forest, quantity: EdgeQuantity): Float64Array {
  const { edgeCount } = forest;
  const isFunction = typeof quantity === "function";
  const fits = isFunction || (typeof quantity === "object" && quantity?.length === edgeCount);
  check(fits, `a function of an edge, or a number for each of ${edgeCount} edges`, quantity);
  const values = new Float64Array(edgeCount);
  for (let edge = 0; edge < edgeCount; edge++) {
    const value = isFunction ? quantity(edge) : quantity[edge];
    if (!Number.isFinite(value)) check(false, `a finite number for edge ${edge}`, value);
    values[edge] = value;
  }
  return values;
}
