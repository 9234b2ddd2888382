import { ForestBuilder } from "../../lib/forest/builder.ts";
import { corpusBleu } from "../../lib/metric/bleu.ts";
import { coBleu, evaluate, expectedBleu } from "../../lib/objective/mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { finiteDifferences, sentences, weightedForests, weightSets } from "../support/forests.js";
import { fc, forAllAsync } from "../support/property.js";

const corpora = (mostReferences) =>
  fc.array(
    fc.tuple(weightedForests(), fc.array(sentences, { minLength: 1, maxLength: mostReferences })),
    { minLength: 1, maxLength: 3 },
  ).map((pairs) => ({
    forests: pairs.map(([{ forest }]) => forest),
    references: pairs.map(([, references]) => references),
  }));

Deno.test("expected BLEU's gradient agrees with finite differences", async () => {
  const cases = fc.tuple(corpora(3), weightSets, fc.constantFrom(5, 100, undefined));
  await forAllAsync(cases, async ([data, weights, sharpness]) => {
    const at = (point) => evaluate(expectedBleu({ sharpness }), { ...data, weights: point });
    const expected = await finiteDifferences(async (point) => (await at(point)).value, weights);
    assertCloseByName((await at(weights)).gradient, expected, 1e-6);
  }, 60);
});

Deno.test("with sharp corners and one reference, expected BLEU is CoBLEU's exponential", async () => {
  await forAllAsync(fc.tuple(corpora(1), weightSets), async ([data, weights]) => {
    const smooth = await evaluate(expectedBleu({ sharpness: 1e12 }), { ...data, weights });
    const { value } = await evaluate(coBleu(), { ...data, weights });
    assertClose(smooth.value, 100 * Math.exp(value));
  });
});

Deno.test("the expected BLEU of a single translation is its BLEU", async () => {
  const text = "the cat sat on the the mat";
  const references = [["the cat sat on the old grey mat", `a ${"long ".repeat(20)}one`]];
  const forests = [new ForestBuilder().edge("S", { target: text }).build()];
  const { value } = await evaluate(expectedBleu(), { forests, references, weights: {} });
  assertClose(value, corpusBleu([text], references).score);
  assert.throws(() => expectedBleu({ sharpness: 0 }), /a sharpness above 0/);
});
