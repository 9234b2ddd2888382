import { assert } from "../support/assert.js";

/**
 * Asserts that every number of `expected` is in `found` to 1e-5, relative however small it is. A
 * name missing from a vector is 0.
 */
export function assertMatches(found, expected, path) {
  if (typeof expected !== "object") {
    const isClose = Math.abs(found - expected) <= 1e-5 * Math.abs(expected);
    return assert.ok(isClose, `${path}: expected ${expected}, found ${found}`);
  }
  const isVector = /gradient$|Expectations$/i.test(path);
  for (const name of Object.keys(isVector ? { ...found, ...expected } : expected)) {
    const pair = [found[name], expected[name]].map((value) => isVector ? value ?? 0 : value);
    assertMatches(...pair, `${path}.${name}`);
  }
}
