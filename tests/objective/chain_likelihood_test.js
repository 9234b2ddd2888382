import { seededRandom } from "../../lib/base/random.ts";
import { arePlainChains } from "../../lib/model/packed_chains.ts";
import { evaluate, exampleSet, labelFeatures, linearChain, softmaxMargin } from "../../mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";

function randomChains(random, { states, hasValues, seenOnly }) {
  const below = (limit) => Math.floor(random() * limit);
  const labels = Array.from({ length: states }, (_, state) => `s${state}`);
  // The last state may not follow itself, and no label uses it twice in a row.
  const transition = Array.from({ length: states ** 2 }, (_, part) => part / 10);
  if (states > 1) transition[states ** 2 - 1] = -Infinity;
  return Array.from({ length: 12 }, () => {
    const label = Array.from({ length: 1 + below(7) }, (_, i) => below(states - i % 2));
    const attributes = label.map(() => {
      const names = ["bias", `common${below(3)}`, `rare${below(40)}`].slice(below(4));
      const isValued = hasValues && random() < 0.3;
      return isValued ? Object.fromEntries(names.map((name) => [name, random() - 0.3])) : names;
    });
    return {
      shape: linearChain({ length: label.length, states }),
      features: {
        emission: { attributes: (i) => attributes[i], labels, seenOnly },
        transition: (from, to) => [`${from} ${to}`],
      },
      scores: { transition },
      label,
    };
  });
}

Deno.test("the kernel for labelled chains finds what the general passes find", async () => {
  const random = seededRandom(1);
  for (const states of [1, 2, 5, 12, 17]) {
    for (const [spread, margin, hasValues] of [[1, 0, false], [4, 1.5, true], [2000, 0, true]]) {
      const chains = randomChains(random, { states, hasValues, seenOnly: spread > 1 });
      const fast = exampleSet(chains);
      const general = exampleSet(
        chains.map((chain) => ({ ...chain, scores: { ...chain.scores, emission: () => 0 } })),
      );
      assert.ok(arePlainChains(fast.examples) && !arePlainChains(general.examples));
      const weights = Object.fromEntries(
        fast.featureNames.map((name) => [name, spread * (random() - 0.5)]),
      );
      const found = await evaluate(softmaxMargin(fast, { margin }), { weights });
      const expected = await evaluate(softmaxMargin(general, { margin }), { weights });
      assertClose(found.value, expected.value, 1e-10);
      assertCloseByName(found.gradient, expected.gradient, 1e-9);
      const point = {
        weights: Float64Array.from(Object.values(weights)),
        scale: 1,
        temperature: 0,
      };
      const direction = point.weights.map(() => random() - 0.5);
      using kernel = await softmaxMargin(fast, { margin }).bind({ forests: [] }, {});
      using passes = await softmaxMargin(general, { margin }).bind({ forests: [] }, {});
      const product = await kernel.hessianTimes(point, direction);
      (await passes.hessianTimes(point, direction)).forEach((x, i) => assertClose(product[i], x));
    }
  }
});

Deno.test("seenOnly keeps the pairs that labelFeatures lists", () => {
  const chains = randomChains(seededRandom(2), { states: 4, seenOnly: true })
    .map(({ features: { emission }, shape, label }, i) => ({
      shape,
      features: { emission },
      ...[{ label }, { allowed: { emission: (at, state) => state >= label[at] } }, {}][i % 3],
    }));
  assert.deepEqual(exampleSet(chains).featureNames.toSorted(), labelFeatures(chains).toSorted());
});
