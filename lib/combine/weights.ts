import { check, checkAtLeastZero } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkWeights, type Weights } from "../forest/weights.ts";

/** One of the systems that a combination was trained on. */
export interface CombinedSystem {
  /** What reports and pictures call it. */
  readonly name: string;
  /** How much its vote counts, from 0 up to the best system's 1. */
  readonly vote: number;
}

/** What `trainCombination` learns. It is plain data. */
export interface CombinationWeights {
  /** The systems in order. Weights for samples of one model have none, and suit any number. */
  readonly systems?: readonly CombinedSystem[];
  /** The weights of the model of whether a reference has an n-gram. */
  readonly matches: Weights;
  /** The weights of the forests' features. */
  readonly forest: Weights;
}

export function checkCombinationWeights(weights: CombinationWeights): void {
  const hasParts = weights?.matches instanceof Object && weights.forest instanceof Object;
  check(hasParts, "the weights of a combination, as { systems, matches, forest }", weights);
  checkWeights(weights.forest);
  const { systems } = weights;
  if (systems === undefined) return;
  check(Array.isArray(systems) && systems.length > 0, "systems as an array of some", systems);
  for (const system of systems) {
    check(typeof system?.name === "string", "each system as { name, vote }", system);
    checkAtLeastZero(system.vote, "a system's vote");
  }
}

export function checkSystemCount({ systems }: CombinationWeights, count: number): void {
  if (systems === undefined || systems.length === count) return;
  const names = systems.slice(0, 6).map(({ name }) => name).join(", ");
  throw new InputError(
    `expected the outputs of ${systems.length} systems, as in training ` +
      `(${names}${systems.length > 6 ? ", …" : ""}), found ${count}`,
  );
}
