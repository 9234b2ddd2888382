/** Adds an integer to a 32-bit hash. The low bits are mixed well enough to index a table. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export const HASH_SEED = 0x2545f491;
