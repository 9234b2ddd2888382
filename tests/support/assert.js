import assert from "node:assert/strict";

export { assert };

/** Agreement to `tolerance`, relative to the expected value, or absolute where that is below 1. */
export function assertClose(actual, expected, tolerance = 1e-9, what = "value") {
  const close = actual === expected ||
    (Number.isFinite(expected) &&
      Math.abs(actual - expected) <= tolerance * Math.max(1, Math.abs(expected)));
  assert.ok(close, `${what}: expected ${expected}, found ${actual}`);
}

/** Compares named vectors, in which a missing name is 0. */
export function assertCloseByName(actual, expected, tolerance = 1e-9) {
  const valueOf = (vector, name) => Object.hasOwn(vector, name) ? vector[name] : 0;
  for (const name of new Set([...Object.keys(actual), ...Object.keys(expected)])) {
    assertClose(valueOf(actual, name), valueOf(expected, name), tolerance, name);
  }
}
