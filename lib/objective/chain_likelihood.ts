// The likelihood of many labelled chains in one call of a kernel. It is the fast path for what
// example_criteria.ts finds one example at a time, and tests hold each to the other.
import { type Address, Kernel } from "../base/kernel.ts";
import { LinearShape } from "../model/compiled.ts";
import type { PackedChains } from "../model/packed_chains.ts";
import { addFeatureSums, type Pairs } from "../model/part_features.ts";
import { CODE } from "./chain_likelihood_kernel.ts";
import type { Query } from "./example_criteria.ts";

/** kernels/chain/likelihood.ts describes these. */
interface LikelihoodFunctions {
  setSlots(weights: Address, slopes: Address, states: Address): void;
  setTransitions(scores: Address, slopes: Address, states: number, longest: number): void;
  setDirection(bySlot: Address, byTransition: Address): void;
  sumChains(program: Address, count: number, values: Address, margin: number): number;
}

interface ChainQuery extends Query {
  readonly pairs: Pairs;
  readonly margin: number;
}

let kernel: Kernel<LikelihoodFunctions> | undefined;

/** Adds entry `sources[i]` of `terms` to entry `targets[i]` of `sums`, for each i. */
function addAt(
  sums: Float64Array,
  targets: Int32Array,
  terms: Float64Array,
  sources: Int32Array,
): void {
  for (let i = 0; i < targets.length; i++) sums[targets[i]] += terms[sources[i]];
}

/** Returns the chains' negative log likelihood, and adds to the query's sums. */
export function addChainLikelihood(chains: PackedChains, query: ChainQuery): number {
  const { examples, states, longest, slotState, usedSlots, usedFeatures } = chains;
  const { pairs, weights, direction, margin, sums } = query;
  const { run } = kernel ??= new Kernel(CODE);
  const view = (address: Address): Float64Array => kernel!.doubles.subarray(address / 8);
  function bySlot(vector: Float64Array): Address {
    const slots = kernel!.zeros(slotState.length);
    addAt(view(slots), usedSlots, vector, usedFeatures);
    return slots;
  }
  run.clear();
  const slotSlopes = kernel.zeros(slotState.length);
  run.setSlots(bySlot(weights), slotSlopes, kernel.copyIntegers(slotState));
  const first = new LinearShape(examples[0], pairs);
  const { transition } = first.scores(weights);
  const transitionSlopes = kernel.zeros(states * states + 1);
  run.setTransitions(kernel.copy(transition), transitionSlopes, states, longest);
  if (direction) {
    run.setDirection(bySlot(direction), kernel.copy(first.project(direction).transition));
  }
  const values = chains.values.length > 0 ? kernel.copy(chains.values) : 0;
  const value = run.sumChains(kernel.copyIntegers(chains.program), examples.length, values, margin);
  addAt(sums, usedFeatures, view(slotSlopes), usedSlots);
  const matrix = examples[0].features.transition;
  if (matrix) addFeatureSums(matrix, pairs, view(transitionSlopes).subarray(0, states ** 2), sums);
  return value;
}
