const TOLERANCE = 1e-9;

/** Equality of contents, at any depth, that forgives rounding. NaN equals nothing. */
export function nearlyEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a === "number" && typeof b === "number") {
    return Math.abs(a - b) / Math.max(1, Math.abs(a), Math.abs(b)) <= TOLERANCE;
  }
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return false;
  if (isUnordered(a) && isUnordered(b)) return covers([...a], [...b]) && covers([...b], [...a]);
  if (isUnordered(a) || isUnordered(b)) return false;
  const [aFields, bFields] = [a, b].map((value) => new Map(Object.entries(value)));
  // An object with only private fields can still tell what it holds through its `toString`.
  if (aFields.size === 0 && bFields.size === 0) return a.toString?.() === b.toString?.();
  return aFields.size === bFields.size &&
    [...aFields].every(([name, value]) => nearlyEqual(value, bFields.get(name)));
}

function isUnordered(value: object): value is Set<unknown> | Map<unknown, unknown> {
  return value instanceof Set || value instanceof Map;
}

function covers(these: unknown[], those: unknown[]): boolean {
  return those.every((that) => these.some((item) => nearlyEqual(item, that)));
}
