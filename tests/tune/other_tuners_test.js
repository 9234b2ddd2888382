import { seededRandom } from "../../lib/base/random.ts";
import { ForestBuilder } from "../../lib/forest/builder.ts";
import { bleuMetric } from "../../lib/metric/bleu.ts";
import { coBleu, evaluate, optimize, risk, withL2 } from "../../core.ts";
import { STEP_RULES } from "../../lib/optimize/adaptive_steps.ts";
import { MiraLearner } from "../../lib/tune/margin/mira_learner.ts";
import * as tuning from "../../lib/tune/mod.ts";
import { pairRows } from "../../lib/tune/margin/pro_pairs.ts";
import { rankingLoss } from "../../lib/tune/margin/pro.ts";
import { bestOnSegment } from "../../lib/tune/margin/segment.ts";
import { newHypothesesJob } from "../../lib/tune/scored_lists.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { finiteDifferences } from "../support/forests.js";

const { annealedCoBleu, forestMert, minibatchTuner, mira, pro, tune } = tuning;
const METHODS = [
  "forest-mert",
  "pro",
  "mira",
  "expected-bleu",
  "annealed-cobleu",
  "adagrad-risk",
  "adam-risk",
];

/** Lattices of right and wrong words. `hint` tends to mark the right ones, and `noise` is noise. */
function task(count, { sparse = false } = {}) {
  const random = seededRandom(7);
  const words = [..."abcdef"];
  const forests = Array.from({ length: count }, () => {
    const builder = new ForestBuilder().edge(0);
    words.forEach((right, i) => {
      for (const word of [right, right.toUpperCase()]) {
        const hint = random() + (word === right ? 0.7 : 0);
        const features = { hint, noise: random(), fixed: random() / 10, constant: 1 };
        if (sparse) features[`word=${word}`] = 1;
        builder.edge(i + 1, { tails: [i], target: [0, word], features });
      }
    });
    return builder.build();
  });
  const references = forests.map(() => [words.join(" ")]);
  return { forests, references, sources: forests.map(() => "x") };
}

const start = { hint: 0.05, noise: 0.2, fixed: 0.5 };
const run = (dev, options) =>
  tune(() => dev.forests, dev, { weights: start, maxRounds: 4, threads: 1, ...options });

for (const method of METHODS) {
  Deno.test(`${method} finds the useful feature, and leaves a fixed weight alone`, async () => {
    const tuned = await run(task(30), { method, features: ["hint", "noise", "constant"] });
    assert.ok(tuned.bleu > tuned.rounds[0].bleu + 30, `BLEU ${tuned.bleu}`);
    assertClose(tuned.weights.fixed, start.fixed * tuned.scale);
  });

  Deno.test(`${method} stays finite and no worse with one sentence and few matches`, async () => {
    for (const reference of ["a x c y", "z", ""]) {
      const tuned = await run({ ...task(1), references: [[reference]] }, { method });
      assert.ok(Object.values(tuned.weights).every(Number.isFinite));
      const gain = tuned.objective - tuned.rounds[0].objective;
      assert.ok(tuned.objectiveName === "risk" ? gain <= 0 : gain >= 0);
    }
  });
}

systemTest("the tuners give the same weights on any number of threads", async () => {
  for (const method of METHODS) {
    const options = { method, maxRounds: 3, seed: 5 };
    assert.deepEqual(await run(task(9), { ...options, threads: 3 }), await run(task(9), options));
  }
});

Deno.test("the seed matters to the tuners that draw", async () => {
  const drawing = ["forest-mert", pro({ pairs: 3 }), "mira"];
  drawing.push(minibatchTuner(risk(), { optimizer: "adam", batchSize: 4 }));
  for (const method of drawing) {
    const weightsFor = async (seed) => (await run(task(20), { method, seed })).weights;
    assert.notDeepEqual(await weightsFor(1), await weightsFor(2));
  }
});

Deno.test("forest MERT refuses an infinite feature only if it is to tune it", async () => {
  const forest = new ForestBuilder()
    .edge("S", { target: "a b c d", features: { hint: -1 } })
    .edge("S", { target: "a", features: { hint: 1 } })
    .edge("S", { target: "b", features: { banned: -Infinity } })
    .build();
  const dev = { forests: [forest], sources: ["x"], references: [["a b c d"]] };
  const options = { method: "forest-mert", weights: { hint: 1, banned: 1 } };
  assertClose((await run(dev, { ...options, features: ["hint"] })).bleu, 100);
  await assert.rejects(run(dev, options), /finite features/);
});

const list = new ForestBuilder()
  .edge("S", { target: "a b c d", features: { f: 1, g: 5 } })
  .edge("S", { target: "a b c x", features: { f: 2, g: 3 } })
  .edge("S", { target: "x y z w", features: { f: 4, g: -1 } })
  .build();
const metric = bleuMetric({});
const scoredList = ({ arrays }, references) =>
  newHypothesesJob.start({ weights: {}, k: 10, scoring: {} })({ arrays, references });
const scored = scoredList(list, ["a b c d"]);

Deno.test("PRO keeps the pairs that differ most, and its loss has the right gradient", async () => {
  const sample = (pairs) =>
    pairRows(scored, metric, { draws: 100, pairs, random: seededRandom(1) });
  assert.deepEqual([...sample(2).featureValues], [-3, 6, -3, 6]);
  const loss = rankingLoss([sample(50)], { featureNames: ["f", "g"], l2: 0.5 });
  const at = ({ f, g }) => loss.evaluate({ weights: Float64Array.of(f, g) });
  assertClose((await at({ f: 0, g: 0 })).value, 50 * Math.LN2);
  for (const point of [{ f: 0.3, g: 0.2 }, { f: 1, g: -1 }]) {
    const [f, g] = (await at(point)).gradient;
    const expected = await finiteDifferences(async (near) => (await at(near)).value, point);
    assertCloseByName({ f, g }, expected, 1e-7);
  }
});

Deno.test("PRO steps to the best stretch between its two ends, and no further", () => {
  const along = (from, to) =>
    bestOnSegment([scored], [Float64Array.from(from), Float64Array.from(to)], metric);
  // The reference has (1, 5), and passes (4, −1) at f = 2g and (2, 3) at the same place.
  const { length, merit } = along([1, 0], [1, 0.6]);
  assert.ok(length > 0.5 / 0.6 && length <= 1);
  assertClose(merit, 100);
  assert.ok(along([1, 0], [1, 0.4]).merit < 100);
});

Deno.test("a MIRA update is the least that parts hope and fear by their BLEU, up to C", () => {
  const after = (largestStep) => {
    const learner = new MiraLearner(new Float64Array(2), {
      isTuned: [true, true],
      largestStep,
      metric,
    });
    learner.visit({ list: scored, words: 4 });
    return learner.averaged();
  };
  // The background starts with one of everything, and so the reference length is 5.
  const margin = 5 * (1 - (1 / (5 * 4 * 3 * 2)) ** 0.25);
  assertCloseByName({ ...after(10) }, { 0: -3 * margin / 45, 1: 6 * margin / 45 });
  assertCloseByName({ ...after(0.01) }, { 0: -0.03, 1: 0.06 });
});

Deno.test("MIRA pays a hypothesis nothing for the length of its closest reference", () => {
  const references = ["a b c d", "e f g h i j k l"];
  const builder = new ForestBuilder();
  for (const target of references) {
    builder.edge("S", { target, features: { length: target.length } });
  }
  const both = scoredList(builder.build(), references);
  const learner = new MiraLearner(new Float64Array(1), { isTuned: [true], largestStep: 1, metric });
  learner.visit({ list: both, words: 6 });
  assert.deepEqual([...learner.averaged()], [0]);
});

Deno.test("annealed CoBLEU ends at a peak of CoBLEU, in γ too", async () => {
  const dev = task(30);
  const { weights } = await run(dev, { method: "annealed-cobleu" });
  const { forests, references } = dev;
  const at = async (scale) =>
    (await evaluate(coBleu(), { forests, references, weights, scale })).value;
  assert.ok(await at(1) > await at(0.5));
  const doubled = {
    forests: [...dev.forests, ...dev.forests],
    references: [...dev.references, ...dev.references],
    sources: [...dev.sources, ...dev.sources],
  };
  const method = annealedCoBleu({ from: 4, to: 4, maxSteps: 2 });
  const [once, twice] = [await run(dev, { method }), await run(doubled, { method })];
  assertCloseByName(twice.weights, once.weights, 1e-6);
});

Deno.test("AdaGrad's and Adam's steps follow their equations", () => {
  const [adagrad, adam] = [STEP_RULES.adagrad, STEP_RULES.adam].map(({ rule }) => {
    const memory = new Float64Array(2 * rule.memory);
    return (id, gradient) => rule.step(memory, id * rule.memory, gradient, 1);
  });
  for (const rule of [adagrad, adam]) assertClose(rule(0, 3), 1, 1e-7);
  for (const rule of [adagrad, adam]) assertClose(rule(1, -7), -1, 1e-7);
  assertClose(adagrad(0, 4), 4 / 5, 1e-7);
  const mean = (0.9 * 0.1 * 3 + 0.1 * 4) / (1 - 0.9 ** 2);
  const square = (0.999 * 0.001 * 9 + 0.001 * 16) / (1 - 0.999 ** 2);
  assertClose(adam(0, 4), mean / Math.sqrt(square), 1e-7);
});

Deno.test("minibatches reach L-BFGS's optimum on a sparse model, from data in parts", async () => {
  const { forests, references } = task(24, { sparse: true });
  const objective = risk({ temperature: 1 });
  const exact = await optimize(objective, { data: { forests, references } });
  const data = [0, 12].map((first) => ({
    forests: forests.slice(first, first + 12),
    references: references.slice(first, first + 12),
  }));
  for (const optimizer of ["adagrad", "adam"]) {
    const found = await optimize(objective, { data, optimizer, batchSize: 5, epochs: 100 });
    assert.equal(found.trace.length, 101);
    assertClose(found.value, exact.value, 1e-3);
    const { value } = await evaluate(objective, { forests, references, weights: found.weights });
    assertClose(found.value, value);
  }
});

Deno.test("minibatches raise an objective that is to be maximised, and can be stopped", async () => {
  const options = { data: task(8), optimizer: "adagrad", batchSize: 4, epochs: 2 };
  const objective = withL2(coBleu(), { strength: 1e-3 });
  const { trace } = await optimize(objective, options);
  assert.ok(trace[2] > trace[0]);
  const controller = new AbortController();
  const stopping = { signal: controller.signal, onProgress: () => controller.abort("enough") };
  await assert.rejects(optimize(objective, { ...options, ...stopping }), /enough/);
});

Deno.test("bad settings are refused", async () => {
  assert.throws(() => forestMert({ passes: 0 }), /passes/);
  assert.throws(() => pro({ interpolation: 2 }), /interpolation/);
  assert.throws(() => mira({ largestStep: -1 }), /largestStep/);
  assert.throws(() => annealedCoBleu({ from: 0.1, to: 1 }), /temperatures/);
  assert.throws(() => minibatchTuner(risk(), { optimizer: "sgd" }), /adagrad, adam/);
  const options = { data: task(2), optimizer: "adam" };
  await assert.rejects(optimize(risk(), { ...options, batchSize: 0 }), /batchSize/);
  await assert.rejects(optimize(risk(), { ...options, features: ["hnit"] }), /"hnit"/);
});
