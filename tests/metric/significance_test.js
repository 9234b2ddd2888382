import { corpusBleu } from "../../lib/metric/bleu.ts";
import { approximateRandomization, pairedBootstrap } from "../../lib/metric/significance.ts";
import { assert, assertClose } from "../support/assert.js";

const references = ["a b c d e", "f g h i", "j k l m n o", "p q r s t"].map((text) => [text]);
const baseline = ["a b x d e", "f g h i", "j k x m x o", "p q r x"];
const system = ["a b c d e", "f g x i", "j k l m n x", "p q r s x"];
const indices = [0, 1, 2, 3];
const SAMPLES = 40_000;
/** Four standard errors of a sampled proportion, at their largest. */
const TOLERANCE = 4 * 0.5 / Math.sqrt(SAMPLES);

const gain = (first, second, against = references) =>
  corpusBleu(second, against).score - corpusBleu(first, against).score;
const observed = gain(baseline, system);

/** Every way to choose one of `choices` for each sentence. */
const everyChoice = (choices) =>
  indices.reduce((ways) => ways.flatMap((way) => choices.map((choice) => [...way, choice])), [[]]);

const shareAsLarge = (gains) =>
  gains.filter((value) => Math.abs(value) >= Math.abs(observed) - 1e-9).length / gains.length;

Deno.test("approximate randomisation approaches the exact permutation test", () => {
  const sides = [baseline, system];
  const exact = shareAsLarge(
    everyChoice([0, 1]).map((swaps) =>
      gain(swaps.map((side, i) => sides[side][i]), swaps.map((side, i) => sides[1 - side][i]))
    ),
  );
  const sampled = approximateRandomization(baseline, system, { references, samples: SAMPLES });
  assertClose(sampled, exact, TOLERANCE);
});

Deno.test("the paired bootstrap approaches the enumeration of every resample", () => {
  const exact = shareAsLarge(
    everyChoice(indices).map((picks) =>
      gain(...[baseline, system, references].map((list) => picks.map((i) => list[i]))) - observed
    ),
  );
  assertClose(
    pairedBootstrap(baseline, system, { references, samples: SAMPLES }),
    exact,
    TOLERANCE,
  );
});

for (const test of [pairedBootstrap, approximateRandomization]) {
  Deno.test(`${test.name} is seeded and two-sided, and finds no gain over a copy`, () => {
    const options = { references, samples: 999, seed: 7 };
    assert.equal(test(baseline, system, options), test(system, baseline, options));
    assert.notEqual(
      test(baseline, system, options),
      test(baseline, system, { ...options, seed: 8 }),
    );
    assert.equal(test(baseline, baseline, options), 1);
  });

  Deno.test(`${test.name} gives its least p-value to a steady gain`, () => {
    const many = (list) => Array(50).fill(list).flat();
    const options = { references: many(references), samples: 999 };
    assert.equal(test(many(baseline), many(references.flat()), options), 0.001);
  });

  Deno.test(`${test.name} checks its arguments`, () => {
    assert.throws(() => test(baseline, ["a"], { references }), /4 translations of each/);
    assert.throws(() => test(baseline, system), /options with references/);
    assert.throws(() => test(baseline, system, { references, samples: 0 }), /samples/);
  });
}
