import { uniformFloat64 } from "npm:pure-rand@8.4.2/distribution/uniformFloat64";
import { xoroshiro128plus } from "npm:pure-rand@8.4.2/generator/xoroshiro128plus";
import { HASH_SEED, mix } from "./hash.ts";

/** Draws uniformly from [0, 1). */
export type Random = () => number;

/** A repeatable generator. Further seeds name independent streams, such as a round and a restart. */
export function seededRandom(...seeds: number[]): Random {
  const generator = xoroshiro128plus(seeds.reduce(mix, HASH_SEED));
  // The first draws from a 32-bit seed are poorly mixed.
  generator.jump();
  return () => uniformFloat64(generator);
}

export function shuffled<T>(items: readonly T[], random: Random): T[] {
  const order = [...items];
  for (let last = order.length - 1; last > 0; last--) {
    const chosen = Math.floor(random() * (last + 1));
    [order[last], order[chosen]] = [order[chosen], order[last]];
  }
  return order;
}
