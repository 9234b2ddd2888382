import type { CompiledExample } from "./compiled.ts";
import type { Pairs } from "./part_features.ts";

/** The features that an example's scores depend on. Some may come twice. */
export function* featuresUsed(example: CompiledExample, pairs: Pairs): Generator<number> {
  const { firstPair, pairFeature } = pairs;
  for (const { features } of example.observed ? [example, example.observed] : [example]) {
    for (const { entries, labelCount } of Object.values(features)) {
      if (labelCount === 0) yield* entries;
      else for (const id of entries) yield* pairFeature.subarray(firstPair[id], firstPair[id + 1]);
    }
  }
}
