// Labelled chains with attributes on their positions, which is what a CRF tagger learns from, laid
// out as a few flat arrays for the kernel that finds their likelihood.
import { FloatList, IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import type { CompiledExample } from "./compiled.ts";
import type { Pairs } from "./part_features.ts";

/**
 * The weights that the chains use are copied into slots, in the order of their first use. A dense
 * attribute has a slot for every state, and a sparse one only for the states that it has pairs with.
 */
export interface PackedChains {
  readonly examples: readonly CompiledExample[];
  readonly states: number;
  readonly longest: number;
  /**
   * For each chain, its length, and then for each position: its right state, how many dense and
   * sparse attributes it has, the first slot of each dense one, and both ends of each sparse one's.
   */
  readonly program: Int32Array;
  /** The attributes' values, in the program's order. It is empty if they are all 1. */
  readonly values: Float64Array;
  readonly slotState: Int32Array;
  /** The slots that have a weight, and the feature of each. */
  readonly usedSlots: Int32Array;
  readonly usedFeatures: Int32Array;
}

/** An attribute is dense if it has pairs with at least this share of the states. */
const DENSE_SHARE = 1 / 4;
/** Bounds the kernel's memory. An attribute counts 1, and a position as much as its states. */
const MOST_PACKED = 2 ** 23;

const sizeOfChain = ({ features: { emission } }: CompiledExample): number =>
  emission.entries.length + emission.firstEntry.length * emission.labelCount;

/** Whether all are labelled chains whose emissions cross attributes and whose transitions agree. */
export function arePlainChains(examples: readonly CompiledExample[]): boolean {
  const [first] = examples;
  return examples.every((example) => {
    const { spec, label, costs, features, offsets } = example;
    return spec.kind === "linearChain" && !("definition" in spec) && !spec.perPosition &&
      spec.states === first.spec.states && label !== undefined && costs === undefined &&
      features.emission?.labelCount > 0 && offsets.emission === undefined &&
      features.transition === first.features.transition &&
      offsets.transition === first.offsets.transition && sizeOfChain(example) <= MOST_PACKED;
  });
}

function pack(examples: readonly CompiledExample[], pairs: Pairs): PackedChains {
  const { firstPair, pairLabel, pairFeature } = pairs;
  const states = examples[0].spec.states as number;
  const [program, slotState] = [new IntList(), new IntList()];
  const [usedSlots, usedFeatures] = [new IntList(), new IntList()];
  const values = new FloatList();
  const hasValues = examples.some(({ features }) => features.emission.values.length > 0);
  const firstSlots = new Int32Array(firstPair.length).fill(-1);
  const pairCount = (attribute: number): number => firstPair[attribute + 1] - firstPair[attribute];
  const isDense = (attribute: number): boolean => pairCount(attribute) >= DENSE_SHARE * states;

  function firstSlotOf(attribute: number): number {
    if (firstSlots[attribute] >= 0) return firstSlots[attribute];
    // The kernel adds a dense attribute's slots two at a time.
    const count = isDense(attribute) ? states + states % 2 : pairCount(attribute);
    const first = firstSlots[attribute] = slotState.extend(count);
    for (let pair = firstPair[attribute], i = 0; pair < firstPair[attribute + 1]; pair++, i++) {
      const slot = first + (isDense(attribute) ? pairLabel[pair] : i);
      usedSlots.push(slot);
      usedFeatures.push(pairFeature[pair]);
      slotState.data[slot] = pairLabel[pair];
    }
    return first;
  }

  let longest = 0;
  for (const { features, label } of examples) {
    const { firstEntry, entries, values: given } = features.emission;
    longest = Math.max(longest, label!.emission.length);
    program.push(label!.emission.length);
    label!.emission.forEach((part, position) => {
      program.push(part % states);
      const counts = program.extend(2);
      for (let kind = 0; kind < 2; kind++) {
        let count = 0;
        for (let i = firstEntry[position]; i < firstEntry[position + 1]; i++) {
          if (isDense(entries[i]) !== (kind === 0)) continue;
          count++;
          const first = firstSlotOf(entries[i]);
          program.push(first);
          if (kind === 1) program.push(first + pairCount(entries[i]));
          if (hasValues) values.push(given.length > 0 ? given[i] : 1);
        }
        program.data[counts + kind] = count;
      }
    });
  }
  const arrays = share({
    program: program.view(),
    values: values.view(),
    usedSlots: usedSlots.view(),
    usedFeatures: usedFeatures.view(),
    slotState: slotState.view(),
  });
  return { examples, states, longest, ...arrays };
}

/** Packs plain chains, in as few runs as the kernel has room for. */
export function packChains(examples: readonly CompiledExample[], pairs: Pairs): PackedChains[] {
  const runs: CompiledExample[][] = [];
  let room = 0;
  for (const example of examples) {
    if (sizeOfChain(example) > room) {
      runs.push([]);
      room = MOST_PACKED;
    }
    runs.at(-1)!.push(example);
    room -= sizeOfChain(example);
  }
  return runs.map((run) => pack(run, pairs));
}
