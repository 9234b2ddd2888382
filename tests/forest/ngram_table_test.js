import { ForestBuilder } from "../../lib/forest/builder.ts";
import { localizeNgrams } from "../../lib/forest/locality.ts";
import { tabulateNgrams } from "../../lib/forest/ngram_table.ts";
import { NgramIndex } from "../../lib/text/ngram_index.ts";
import { assert } from "../support/assert.js";
import { countNgrams, edgeLists, enumerate, forestOf } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";

const cases = fc.tuple(edgeLists().map(forestOf), fc.integer({ min: 1, max: 4 }));

Deno.test("splitting nodes keeps every derivation, and leaves nothing to split", () => {
  const listed = (forest) =>
    enumerate(forest)
      .map(({ words, features }) => JSON.stringify([words, Object.entries(features).sort()]))
      .sort();
  forAll(cases, ([forest, order]) => {
    const local = localizeNgrams(forest, { order });
    assert.deepEqual(listed(local), listed(forest));
    assert.equal(localizeNgrams(local, { order }), local);
  });
});

Deno.test("the edges of a derivation hold each of its n-grams exactly once", () => {
  forAll(cases, ([given, order]) => {
    const index = new NgramIndex();
    const { forest, rows } = tabulateNgrams(given, { order, index, extend: true });
    for (const { edges, words } of enumerate(forest)) {
      const found = new Map();
      for (const row of edges.map((edge) => rows.edgeRule[edge])) {
        for (let i = rows.firstFeature[row]; i < rows.firstFeature[row + 1]; i++) {
          const slot = rows.featureIds[i];
          const key = slot < order ? slot + 1 : index.text(slot - order);
          found.set(key, (found.get(key) ?? 0) + rows.featureValues[i]);
        }
      }
      const expected = new Map();
      for (let n = 1; n <= Math.min(order, words.length); n++) {
        expected.set(n, words.length - n + 1);
        for (const [ngram, count] of countNgrams(words, n)) expected.set(ngram, count);
      }
      assert.deepEqual(found, expected);
    }
  }, 200);
});

Deno.test("splitting refuses to pass its limit, and names the option", () => {
  const builder = new ForestBuilder();
  for (const word of "abcdefghij") builder.edge("W", { target: word });
  const forest = builder.edge("S", { tails: ["W", "W", "W"] }).build();
  assert.throws(() => localizeNgrams(forest, { maxEdges: 500 }), /over 500 edges.*maxEdges/);
  assert.equal(localizeNgrams(forest).edgeCount, 1010);
});
