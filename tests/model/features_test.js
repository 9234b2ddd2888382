import {
  exampleSet,
  labelFeatures,
  likelihood,
  linearChain,
  optimize,
  withL2,
} from "../../core.ts";
import { assert } from "../support/assert.js";

const labels = ["N", "S/N", "X"];
const shape = linearChain({ length: 1, states: 3 });
const word = (attributes, label) => ({
  shape,
  features: { emission: { attributes: () => attributes, labels } },
  label: label === undefined ? undefined : [label],
});
const scoresOf = (examples, weights) =>
  examples.map(weights, (p) => labels.map((_, state) => p.logProb([state]) - p.logProb([2])))
    .map((scores) => scores.map((score) => Math.round(score) + 0));

Deno.test("two pairs of an attribute and a label never share a weight", async () => {
  const given = [word(["w=a/S"], 2), word(["w=a"], 1)];
  assert.equal(exampleSet(given).featureNames.length, 6);
  for (const featureNames of [undefined, labelFeatures(given)]) {
    const examples = exampleSet(given, { featureNames });
    const { weights } = await optimize(withL2(likelihood(examples), { strength: 0.1 }));
    assert.ok(weights["w=a/S/N"] > 0 && weights['"w=a/S"/N'] < 0);
  }
});

Deno.test("weights from before the pairs were told apart keep their meaning", () => {
  const weights = { "w=a/S/N": 3, "w=b/S/N": 2 };
  const given = [word(["w=a/S"]), word(["w=a"]), word(["w=b"])];
  for (const featureNames of [undefined, Object.keys(weights)]) {
    const scores = scoresOf(exampleSet(given, { featureNames }), weights);
    assert.deepEqual(scores, [[3, 0, 0], [0, 3, 0], [0, 2, 0]]);
  }
});

Deno.test("features may come in CRFsuite's form", () => {
  const examples = exampleSet([
    word({ word: "cat", upper: true, digit: false, near: ["a"], n: 2 }),
  ]);
  const nouns = examples.featureNames.filter((name) => /^[^/]+\/N$/.test(name));
  assert.deepEqual(nouns, ["word=cat/N", "upper/N", "near=a/N", "n/N"]);
  assert.deepEqual(scoresOf(examples, { "word=cat/N": 1, "upper/N": 2, "n/N": 2 }), [[7, 0, 0]]);
});

Deno.test("a weight that a sentence does not use draws no warning", () => {
  const [error, warnings] = [console.error, []];
  console.error = (message) => warnings.push(message);
  try {
    exampleSet([word(["cat"])]).map({ "cat/N": 1, "dog/N": 1 }, (p) => p.logZ);
  } finally {
    console.error = error;
  }
  assert.deepEqual(warnings, []);
});
