import * as fc from "npm:fast-check@4.11.1";

export { fc };

/** Checks a property on seeded cases, so that every run sees the same ones. */
export function forAll(arbitrary, predicate, numRuns = 100) {
  fc.assert(fc.property(arbitrary, (value) => void predicate(value)), { seed: 2009, numRuns });
}

export async function forAllAsync(arbitrary, predicate, numRuns = 25) {
  const property = fc.asyncProperty(arbitrary, async (value) => void await predicate(value));
  await fc.assert(property, { seed: 2009, numRuns });
}
