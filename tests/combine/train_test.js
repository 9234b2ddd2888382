import { join } from "node:path";
import { analyse } from "../../lib/combine/analysis.ts";
import { labelSites, trainMatchModel } from "../../lib/combine/match_training.ts";
import {
  combine,
  readCombinationWeights,
  trainCombination,
  writeCombinationWeights,
} from "../../lib/combine/mod.ts";
import { corpusBleu, corpusChrf } from "../../lib/metric/mod.ts";
import { assert } from "../support/assert.js";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { noisySystems } from "./support.js";

const ONE = { threads: 1 };
const RATES = [0.25, 0.18, 0.25, 0.25, 1];

Deno.test("training beats the best system on new lines, and reports true scores", async () => {
  const [data, test] = [noisySystems(RATES), noisySystems(RATES, { seed: 2 })];
  for (const metric of ["bleu", "chrf"]) {
    const { weights, baseline, bleu, chrf, crossValidated } = await trainCombination(data, {
      ...ONE,
      metric,
    });
    assert.equal(baseline, "system 1");
    assert.equal(
      bleu.baseline,
      corpusBleu(data.outputs.map((list) => list[1]), data.references).score,
    );
    assert.equal(bleu.combined, corpusBleu(crossValidated, data.references).score);
    assert.equal(chrf.combined, corpusChrf(crossValidated, data.references).score);
    assert.ok(0 < bleu.low && bleu.low < bleu.difference && bleu.difference < bleu.high);
    const score = (choose) => corpusBleu(test.outputs.map(choose), test.references).score;
    assert.ok(score((list) => combine(list, { weights }).text) > score((list) => list[1]) + 10);
  }
});

Deno.test("a line's cross-validated text does not depend on its own reference", async () => {
  const data = noisySystems([0.3, 0.3], { lines: 10 });
  const textsWith = async (system) => {
    const references = data.outputs.map((list, i) => i % 2 ? data.references[i] : [list[system]]);
    return (await trainCombination({ ...data, references }, ONE)).crossValidated;
  };
  const [first, second] = [await textsWith(0), await textsWith(1)];
  assert.deepEqual(first.map((text, i) => text === second[i]), first.map((_, i) => i % 2 === 0));
});

Deno.test("one good system is followed against several that share their errors", async () => {
  const { outputs, references } = noisySystems([0, 0.4]);
  const data = { outputs: outputs.map(([good, bad]) => [bad, bad, good, bad]), references };
  const { bleu } = await trainCombination(data, ONE);
  assert.deepEqual([bleu.combined, bleu.difference], [100, 0]);
});

Deno.test("the match model's probabilities add up to the matches that there are", async () => {
  const { outputs, references } = noisySystems([0.05, 0.05, 0.1]);
  const lines = outputs.map((list, i) => {
    const { votes, features, unscored } = analyse(list, {});
    return { features, labels: labelSites(votes, unscored.lattice.sites, references[i]) };
  });
  const sum = (rows) => rows.flatMap((row) => [...row]).reduce((a, b) => a + b);
  const ratioUnder = (weights) =>
    sum(lines.map(({ features }) => features.probabilities(weights))) /
    sum(lines.map(({ labels }) => labels));
  assert.ok(ratioUnder({}) < 0.9);
  assert.ok(Math.abs(ratioUnder(await trainMatchModel(lines, {})) - 1) < 0.03);
});

Deno.test("weights for samples suit any number, and those for systems only theirs", async () => {
  const data = noisySystems(RATES, { lines: 6 });
  const uneven = { ...data, outputs: data.outputs.map((list, i) => list.slice(i % 3)) };
  await assert.rejects(trainCombination(uneven, ONE), /5 outputs in outputs\[1\].*samples: true/);
  const { weights, baseline } = await trainCombination(uneven, { ...ONE, samples: true });
  assert.deepEqual([baseline, combine(["a b", "a b"], { weights }).text], [
    "the first sample",
    "a b",
  ]);
  const trained = await trainCombination(data, ONE);
  assert.throws(() => combine(["a", "a"], { weights: trained.weights }), /5 systems.*found 2/);
});

Deno.test("training ends with finite weights on data that has nothing to teach", async () => {
  const cases = [
    { outputs: [["", ""], ["", ""]], references: [["a"], [""]] },
    { outputs: [["a", "b"], ["c", ""]], references: [["x"], ["y", "z"]] },
    {
      outputs: [["天气很好", "天气不错"], ["我不知道", "不知道"]],
      references: [["天气很好"], ["我不知道"]],
    },
  ];
  for (const data of cases) {
    const { weights, bleu, tokenize } = await trainCombination(data, ONE);
    assert.ok(
      Object.values({ ...weights.forest, ...weights.matches, ...bleu }).every(Number.isFinite),
    );
    assert.equal(tokenize, data === cases[2] ? "zh" : "13a");
  }
  await assert.rejects(trainCombination({ outputs: [["a"]], references: [["a"]] }), /two inputs/);
  await assert.rejects(trainCombination(cases[1], { metric: "ter" }), /bleu, chrf/);
  await assert.rejects(trainCombination(cases[1], { signal: AbortSignal.abort() }), /abort/);
});

systemTest("threads change nothing, and saved weights read back whole", async (folder) => {
  const data = noisySystems(RATES, { lines: 8 });
  const trained = await trainCombination(data, { threads: 2 });
  assert.deepEqual(trained, await trainCombination(data, ONE));
  await writeCombinationWeights(join(folder, "w.gz"), trained.weights);
  assert.deepEqual(await readCombinationWeights(join(folder, "w.gz")), trained.weights);
});

systemTest(
  "stored weights of version 1 keep their meaning, and other files are named",
  async (folder) => {
    const path = join(PROJECT, "tests", "fixtures", "version_1.combination");
    const weights = await readCombinationWeights(path);
    const { text, words } = combine(["a big cat sat", "a fat cat lay", "a big cat lay"], {
      weights,
    });
    assert.deepEqual([text, words[1].posterior.toFixed(6)], ["a fat cat lay", "0.484735"]);
    const stored = Deno.readTextFileSync(path);
    const faults = [
      [stored.replace('"version": 1', '"version": 2'), /version 1 .*found 2/],
      [stored.slice(0, 200), /cut short/],
      [stored.replace(/"Words": [^,\n]+/, '"Words": null'), /finite weight for "Words"/],
      ["LanguageModel 1", /combine train.*other text/],
      ["", /an empty file/],
    ];
    for (const [content, message] of faults) {
      await assert.rejects(
        readCombinationWeights(scratchFile(folder, "bad", content)),
        (error) => error.place.file.endsWith("bad") && message.test(error.message),
      );
    }
  },
);
