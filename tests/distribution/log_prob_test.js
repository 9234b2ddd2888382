import { distribution, edgeScores, ForestBuilder } from "../../core.ts";
import { assert, assertClose } from "../support/assert.js";
import { FEATURES, weightedForests } from "../support/forests.js";
import { forAll } from "../support/property.js";
import { featureOf, listed, sum } from "./oracle.js";

Deno.test("the log probability of each derivation and translation is that of enumeration", () => {
  forAll(weightedForests(), ({ forest, weights }) => {
    const { derivations, expect } = listed(forest, weights, 2);
    const p = distribution(forest, weights, { scale: 2 });
    const byEdge = distribution(forest, edgeScores(forest, weights), { scale: 2 });
    function holds(outcome, members) {
      const probability = sum(members.map((d) => d.probability));
      const { value, gradient } = p.gradient({ logProb: outcome });
      for (const found of [value, p.logProb(outcome), byEdge.logProb(outcome)]) {
        assertClose(found, Math.log(probability));
      }
      for (const name of FEATURES) {
        const given = sum(members.map((d) => d.probability * featureOf(name)(d))) / probability;
        assertClose(gradient[name] ?? 0, 2 * (given - expect(featureOf(name))));
      }
    }
    const groups = Map.groupBy(derivations, ({ words }) => words.join(" "));
    for (const [text, members] of [...groups].slice(0, 8)) holds(text, members);
    holds(p.best(), derivations.filter(({ edges }) => String(edges) === String(p.best().edges)));
    const absent = [...groups.keys()].map((text) => `${text} a`).find((text) => !groups.has(text));
    assert.equal(p.logProb(absent.trim()), -Infinity);
  }, 40);
});

Deno.test("a translation that the forest lacks has no gradient, and another's derivation is refused", () => {
  const make = () =>
    new ForestBuilder().edge("S", { target: "a" }).edge("S", { target: "b" }).build();
  const p = distribution(make(), Float64Array.of(0, -Infinity));
  for (const text of ["b", "c", ""]) {
    assert.equal(p.logProb(text), -Infinity);
    assert.throws(() => p.gradient({ logProb: text }), /a translation of probability above 0/);
  }
  assert.throws(() => p.logProb(distribution(make(), {}).best()), /a derivation of this forest/);
  assert.throws(() => p.logProb({ edges: [0, 1] }), /edges to end after 1 edges/);
});
