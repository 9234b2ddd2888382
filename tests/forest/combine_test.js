import { addFeatures, ForestBuilder, unionForests } from "../../lib/forest/mod.ts";
import { assert, assertCloseByName } from "../support/assert.js";
import { edgeLists, enumerate, forestOf } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";

const forests = edgeLists({ extreme: true }).map(forestOf);
const contents = (forest) => enumerate(forest).map(({ words, features }) => ({ words, features }));

Deno.test("a union has each forest's derivations, in order", () => {
  forAll(fc.array(forests, { minLength: 1, maxLength: 3 }), (parts) => {
    assert.deepEqual(contents(unionForests(parts)), parts.flatMap(contents));
  }, 50);
});

Deno.test("adding features keeps the nodes and edges, and sums the values", () => {
  const extra = (edge) => edge % 3 === 0 ? {} : { f: edge / 4, added: -edge };
  forAll(forests, (forest) => {
    const richer = addFeatures(forest, extra);
    assert.equal(richer.edgeCount, forest.edgeCount);
    for (let edge = 0; edge < forest.edgeCount; edge++) {
      const shape = (
        of,
      ) => [of.head(edge), of.label(of.head(edge)), of.tails(edge), of.target(edge)];
      assert.deepEqual(shape(richer), shape(forest));
      const { f = 0, ...others } = forest.features(edge);
      assertCloseByName(richer.features(edge), {
        ...others,
        ...extra(edge),
        f: f + (extra(edge).f ?? 0),
      });
    }
  });
});

Deno.test("an added feature may be named __proto__", () => {
  const forest = addFeatures(new ForestBuilder().edge("S").build(), () => ({ ["__proto__"]: 2 }));
  assert.deepEqual(Object.entries(forest.features(0)), [["__proto__", 2]]);
});

Deno.test("union and added features say what they expected", () => {
  const forest = new ForestBuilder().edge("S", { features: { f: -Infinity } }).build();
  assert.throws(() => unionForests([]), /one or more forests/);
  assert.throws(() => unionForests(forest, forest), /an array/);
  assert.throws(() => unionForests([forest, "S"]), /a Forest/);
  assert.throws(() => addFeatures(forest, { f: 1 }), /a function from an edge to features/);
  assert.throws(() => addFeatures(forest, () => 1), /edge 0's features as an object/);
  for (const f of ["1", NaN, Infinity]) {
    assert.throws(() => addFeatures(forest, () => ({ f })), /a number to add to "f" on edge 0/);
  }
});
