import { check } from "../base/check.ts";
import {
  type Example,
  featureFunctionsOf,
  forEachExample,
  indicesOf,
  supportOf,
} from "./example.ts";
import { sizeOf } from "../structure/parts.ts";
import { visitFeatures } from "./feature_index.ts";
import { pairNamer, plainName } from "./pair_index.ts";

/**
 * The names of the features on the parts that the labels use or allow. As `featureNames` they make a
 * far smaller model, which is usually almost as good.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { linearChain } from "../../mod.ts";
 * const shape = linearChain({ length: 1, states: 2 });
 * const emission = { attributes: () => ["cat"], labels: ["VERB", "NOUN"] };
 * assert.deepEqual(labelFeatures([{ shape, features: { emission }, label: [1] }]), ["cat/NOUN"]);
 * ```
 */
export function labelFeatures(examples: Iterable<Example>): string[] {
  const names = new Set<string>();
  const labelsOf = new Map<string, string[]>();
  const allLabels = new Set<string>();

  function add(name: string | number, label: string | undefined): void {
    check(typeof name === "string", "a feature's name", name);
    if (label === undefined) return void names.add(name);
    const labels = labelsOf.get(name);
    if (labels === undefined) labelsOf.set(name, [label]);
    else if (!labels.includes(label)) labels.push(label);
  }

  forEachExample(examples, (example) => {
    if ((example.label ?? example.allowed ?? example.observed) === undefined) return;
    const support = supportOf(example);
    const scored = example.observed ?? example;
    const [{ shape }, features] = [scored, featureFunctionsOf(scored)];
    for (const [array, given] of Object.entries(features)) {
      const [axes, uses] = [shape.dimensions[array], support[array]];
      const isPlain = typeof given === "function";
      if (!isPlain) given.labels.forEach((label) => allLabels.add(label));
      for (let part = 0, size = sizeOf(axes); part < size; part++) {
        if (uses?.[part] === 0) continue;
        const place = indicesOf(part, axes);
        const label = isPlain ? undefined : given.labels[place.pop()!];
        visitFeatures(array, isPlain ? given : given.attributes, place, (name) => add(name, label));
      }
    }
  });
  // An attribute's weights are read together, so they go side by side in memory.
  const nameOf = pairNamer([...allLabels]);
  for (const [attribute, labels] of labelsOf) {
    for (const label of labels) names.add(nameOf(attribute, label));
    // Without a name of its own, such a pair would share the weight of the one with the longer label.
    for (const label of attribute.includes("/") ? allLabels : []) {
      const name = nameOf(attribute, label);
      if (name !== plainName(attribute, label)) names.add(name);
    }
  }
  return [...names];
}
