import { ForestBuilder } from "../../lib/forest/builder.ts";
import { assert } from "../support/assert.js";
import { edgeLists, forestOf } from "../support/forests.js";
import { forAll } from "../support/property.js";

Deno.test("a built forest has its edges' tails, targets and features, tails first", () => {
  forAll(edgeLists({ extreme: true }), (edges) => {
    const forest = forestOf(edges);
    assert.equal(forest.label(forest.root), String(edges.at(-1).head));
    for (let node = 0; node < forest.nodeCount; node++) {
      const given = edges.filter(({ head }) => String(head) === forest.label(node));
      const packed = forest.edgesInto(node).map((edge) => {
        assert.equal(forest.head(edge), node);
        assert.ok(forest.tails(edge).every((tail) => tail < node));
        const tails = forest.tails(edge).map((tail) => Number(forest.label(tail)));
        return { tails, target: forest.target(edge), features: forest.features(edge) };
      });
      assert.deepEqual(
        packed,
        given.map(({ tails, target, features }) => ({
          tails,
          target,
          features: Object.fromEntries(Object.entries(features).filter(([, value]) => value !== 0)),
        })),
      );
    }
  });
});

Deno.test("a cycle, a dangling tail and a misplaced tail are errors that say where", () => {
  const cyclic = new ForestBuilder().edge("A", { tails: ["B"] }).edge("B", { tails: ["A"] });
  assert.throws(() => cyclic.build(), /node "B" is on a cycle/);
  assert.throws(
    () => new ForestBuilder().edge("S", { tails: ["N"] }).build(),
    /node "N" has no edge/,
  );
  assert.throws(() => new ForestBuilder().build(), /found none/);
  assert.throws(
    () => new ForestBuilder().edge("S", { tails: ["A", "B"], target: [0, 0] }),
    /each tail from 0 to 1 once/,
  );
  assert.throws(() => new ForestBuilder().edge("S", { features: { f: NaN } }), /feature "f"/);
});

Deno.test("words and features may have any name", () => {
  const features = Object.fromEntries([["__proto__", 2], ["constructor", 3]]);
  const forest = new ForestBuilder().edge("S", { target: "__proto__ [X,1] |||", features }).build();
  assert.deepEqual(forest.target(0), ["__proto__", "[X,1]", "|||"]);
  assert.deepEqual(Object.entries(forest.features(0)), [["__proto__", 2], ["constructor", 3]]);
});
