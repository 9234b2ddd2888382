const TOLERANCE = 1e-9;

/** Deep equality that allows for rounding error. NaN equals nothing. */
export function nearlyEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a === "number" && typeof b === "number") {
    return Math.abs(a - b) / Math.max(1, Math.abs(a), Math.abs(b)) <= TOLERANCE;
  }
  if (!isObject(a) || !isObject(b)) return false;
  if (isUnordered(a) && isUnordered(b)) return covers([...a], [...b]) && covers([...b], [...a]);
  if (isUnordered(a) || isUnordered(b)) return false;
  if (Array.isArray(a) && Array.isArray(b) && a.length !== b.length) return false;
  if (isNegligible(a) && isNegligible(b)) return true;

  const [aFields, bFields] = [a, b].map((value) => new Map(Object.entries(value)));
  const names = new Set([...aFields.keys(), ...bFields.keys()]);
  // An object with only private fields can still tell what it holds through its `toString`.
  if (names.size === 0) return a.toString?.() === b.toString?.();
  return [...names].every((name) =>
    aFields.has(name) && bFields.has(name)
      ? nearlyEqual(aFields.get(name), bFields.get(name))
      // A sparse vector leaves out a name whose terms cancel.
      : isNegligible(aFields.get(name) ?? bFields.get(name))
  );
}

/**
 * Whether a number, signed log or vector is small enough to be the rounding error of a
 * cancellation.
 */
function isNegligible(value: unknown): boolean {
  if (!isObject(value)) return typeof value === "number" && Math.abs(value) <= TOLERANCE;
  if ("sign" in value && "log" in value) return isNegligible(Math.exp(Number(value.log)));
  const entries = Object.values(value);
  return entries.length > 0 && entries.every(isNegligible);
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isUnordered(value: object): value is Set<unknown> | Map<unknown, unknown> {
  return value instanceof Set || value instanceof Map;
}

function covers(these: unknown[], those: unknown[]): boolean {
  return those.every((that) => these.some((item) => nearlyEqual(item, that)));
}
