/** Folds one more integer into a 32-bit hash whose low bits are fit to index a table. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

export const HASH_SEED = 0x2545f491;
