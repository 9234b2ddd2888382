import { ForestBuilder } from "../../lib/forest/builder.ts";
import { bestDerivation } from "../../lib/forest/k_best.ts";
import { pruneForest } from "../../lib/inference/prune.ts";
import { assert } from "../support/assert.js";
import { enumerate, enumerateDistribution, weightedForests } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";

/** What tells an edge apart, whatever its number. */
const describe = (forest, edge) =>
  JSON.stringify([
    [forest.head(edge), ...forest.tails(edge)].map((node) => forest.label(node)),
    forest.target(edge),
    Object.entries(forest.features(edge)).sort(),
  ]);
const describeAll = (forest, edges) => edges.map((edge) => describe(forest, edge));
const edgesOf = (forest) => describeAll(forest, [...Array(forest.edgeCount).keys()]);
const treesOf = (forest) => enumerate(forest).map(({ edges }) => describeAll(forest, edges).join());

function assertPartOf(pruned, { forest, weights }) {
  const trees = new Set(treesOf(forest));
  for (const tree of treesOf(pruned)) assert.ok(trees.has(tree), tree);
  const best = (of) => describeAll(of, bestDerivation(of, weights).edges);
  assert.deepEqual(best(pruned), best(forest));
}

function posteriorsOf({ forest, weights }) {
  const { expect } = enumerateDistribution(forest, weights);
  return Array.from(
    { length: forest.edgeCount },
    (_, edge) => expect(({ edges }) => edges.filter((used) => used === edge).length),
  );
}

const anyForest = fc.oneof(weightedForests(), weightedForests({ extreme: true }));

Deno.test("pruning by posterior keeps the best derivation and every likely edge", () => {
  forAll(fc.tuple(anyForest, fc.constantFrom(0.01, 0.2, 0.6, 1)), ([model, posterior]) => {
    const pruned = pruneForest(model.forest, model.weights, { posterior });
    assertPartOf(pruned, model);
    const kept = new Set(edgesOf(pruned));
    posteriorsOf(model).forEach((value, edge) => {
      if (value > posterior + 1e-9) assert.ok(kept.has(describe(model.forest, edge)));
    });
  });
});

Deno.test("pruning by density keeps the best derivation and stays within its budget", () => {
  forAll(fc.tuple(anyForest, fc.constantFrom(1, 1.5, 3)), ([model, density]) => {
    const { forest, weights } = model;
    const pruned = pruneForest(forest, weights, { density });
    assertPartOf(pruned, model);
    const budget = density * new Set(bestDerivation(forest, weights).edges).size;
    assert.ok(pruned.edgeCount <= budget);
    if (forest.edgeCount <= budget) assert.equal(pruned, forest);
  });
});

Deno.test("pruning drops the least likely edges, but for those that a likely edge needs", () => {
  const builder = new ForestBuilder();
  for (let n = 0; n < 10; n++) builder.edge("N", { target: `n${n}`, features: { f: -n / 100 } });
  const forest = builder
    .edge("S", { target: "rare", features: { f: -9 } })
    .edge("S", { target: "best", features: { f: 1 } })
    .edge("S", { tails: ["N"] })
    .build();
  const words = (options) => pruneForest(forest, { f: 1 }, options).words.toSorted();
  assert.deepEqual(words({ posterior: 0.5 }), ["best", "n0"]);
  assert.deepEqual(words({ density: 2 }), ["best"]);
  assert.deepEqual(words({ density: 5 }), ["best", "n0", "n1", "n2"]);
  assert.deepEqual(words({ density: 5, posterior: 0.9 }), ["best"]);
  assert.equal(pruneForest(forest, { f: 1 }, { posterior: 0 }), forest);
});

Deno.test("pruning says which limit it expected", () => {
  const forest = new ForestBuilder().edge("S").build();
  assert.throws(() => pruneForest(forest, {}), /expected { posterior } or { density }/);
  assert.throws(() => pruneForest(forest, {}, { posterior: 2 }), /from 0 to 1, found 2/);
  assert.throws(() => pruneForest(forest, {}, { density: NaN }), /at least 1, found NaN/);
  assert.throws(() => pruneForest("S", {}, { density: 2 }), /expected a Forest/);
});
