// How an objective is split into minibatches, which add up to the whole over an epoch.
import { type Random, shuffled } from "../base/random.ts";
import { addScaled } from "../base/vector.ts";
import type { BoundObjective, Minibatch } from "./objective.ts";

/** The numbers below `size`, at random, in `count` groups of nearly equal size. */
export function dealIndices(size: number, count: number, random: Random): number[][] {
  const waiting = shuffled([...Array(size).keys()], random);
  return Array.from(
    { length: count },
    (_, dealt) => waiting.splice(waiting.length - Math.ceil(waiting.length / (count - dealt))),
  );
}

export function unionOf(lists: Iterable<Iterable<number>>): Int32Array {
  const union = new Set<number>();
  for (const list of lists) for (const id of list) union.add(id);
  return Int32Array.from(union);
}

/** An objective that is no sum over examples gives each minibatch an equal share of itself. */
export function minibatchesOf(bound: BoundObjective, count: number, random: Random): Minibatch[] {
  return bound.deal?.(count, random) ?? new Array<Minibatch>(count).fill({
    features: Int32Array.from(bound.featureNames.keys()),
    async addGradient(weights, sums) {
      const { gradient } = await bound.evaluate({ weights, scale: 1, temperature: 0 });
      addScaled(sums, 1 / count, gradient);
    },
  });
}
