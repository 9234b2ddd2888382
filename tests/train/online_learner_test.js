import {
  addObjectives,
  coBleu,
  defineObjective,
  entropy,
  evaluate,
  expectedLoss,
  itgDecoder,
  kBest,
  likelihood,
  optimize,
  parseGrammar,
  risk,
  scaleObjective,
  withL2,
} from "../../mod.ts";
import { FEATURE_TEMPLATES } from "../../lib/feature/built_in.ts";
import { ForestFeatures } from "../../lib/feature/forest_features.ts";
import { countJob } from "../../lib/objective/count_job.ts";
import { adagrad, AdaptiveWeights, startingAt } from "../../lib/optimize/adaptive_steps.ts";
import { OnlineLearner, startingState } from "../../lib/train/online_learner.ts";
import { languageModels } from "../decoder/grammars.js";
import { assert, assertClose } from "../support/assert.js";

const SPACE = {
  templates: FEATURE_TEMPLATES,
  sourceClasses: { words: ["u", "v"], classOf: Int32Array.of(0, 1) },
  targetClasses: { words: ["a", "b", "c"], classOf: Int32Array.of(0, 0, 1) },
  bits: 7,
};
const DENSE = { PhraseModel_0: -0.5, Inverted: -0.3 };
const REFERENCE = "a b c a";
const grammar = parseGrammar(
  ["u ||| a ||| 1", "u ||| a b ||| 2", "v ||| c ||| 1", "v ||| a a ||| 1.5", "u v ||| b c ||| 3"]
    .map((rule) => `[X] ||| ${rule}`),
);
const [languageModel] = await languageModels();
const forest = itgDecoder({ grammar, languageModel, popLimit: Infinity }).forest("u v u", DENSE);
const example = countJob.start({ order: 4 })({ arrays: forest.arrays, references: [REFERENCE] });
const { firstSlot, slots } = new ForestFeatures(SPACE).find(forest);
const ALL = kBest(forest, DENSE, { k: 1000 }).map(({ text, score, edges }) => ({
  text,
  score,
  fired: edges.flatMap((edge) => [...slots.subarray(firstSlot[edge], firstSlot[edge + 1])]),
}));

function ngramsOf(text, n) {
  const words = text.split(" ");
  return words.slice(n - 1).map((_, i) => words.slice(i, i + n).join(" "));
}

/** By enumeration, for each order, when one slot has a weight. */
function expectedCounts(slot, weight, objective) {
  const masses = ALL.map(({ score, fired }) =>
    Math.exp(score + weight * fired.filter((one) => one === slot).length)
  );
  const mean = (of) =>
    ALL.reduce((sum, { text }, i) => sum + masses[i] * of(text), 0) /
    masses.reduce((a, b) => a + b);
  return [1, 2, 3, 4].map((n) => {
    const countIn = (text, ngram) => ngramsOf(text, n).filter((one) => one === ngram).length;
    const matches = [...new Set(ngramsOf(REFERENCE, n))].map((ngram) =>
      Math.min(
        mean((text) => countIn(text, ngram)),
        objective === "cobleu" ? countIn(REFERENCE, ngram) : Infinity,
      )
    );
    const total = mean((text) => ngramsOf(text, n).length);
    return { match: matches.reduce((a, b) => a + b), total };
  });
}

async function learn(objective, { epochs = 1, ...given }) {
  const settings = {
    objective,
    start: DENSE,
    tuned: [],
    bits: SPACE.bits,
    rate: 0,
    denseRate: 0,
    sentenceCount: 1,
    ...given,
  };
  const state = startingState(settings);
  const learner = new OnlineLearner(state, settings);
  const sentence = { counted: example, references: [REFERENCE], fired: { firstSlot, slots } };
  for (let epoch = 0; epoch < epochs; epoch++) {
    await learner.runEpoch([[sentence]], { isAveraged: false });
  }
  return { state, ...learner.weights() };
}

for (const objective of ["cobleu", "risk"]) {
  Deno.test(`the first step on ${objective} follows the finite differences of log BLEU`, async () => {
    const { state, hashed } = await learn(objective, { rate: 1 });
    const { matches, totals, referenceLength, wordBonus } = state.counts;
    const bonus = wordBonus + 10 * (1 - totals[0] / referenceLength);
    const valueAt = (slot, weight) => {
      const before = expectedCounts(slot, 0, objective);
      const after = expectedCounts(slot, weight, objective);
      const logPrecisions = after.map(({ match, total }, n) =>
        Math.log(matches[n] + 1 + match - before[n].match) -
        Math.log(totals[n] + 1 + total - before[n].total)
      );
      return totals[0] * logPrecisions.reduce((a, b) => a + b) / 4 + bonus * after[0].total;
    };
    const steps = hashed;
    assert.ok(ALL.length < 1000 && steps.filter((step) => Math.abs(step) > 0.01).length > 30);
    steps.forEach((step, slot) => {
      const gradient = (valueAt(slot, 1e-5) - valueAt(slot, -1e-5)) / 2e-5;
      assert.ok(Math.abs(step - gradient / Math.hypot(1, gradient)) < 1e-4, `slot ${slot}`);
    });
  });
}

const pullToOne = defineObjective({
  features: ["Inverted"],
  evaluate: ([x]) => ({ value: (x - 1) ** 2, gradient: [2 * (x - 1)] }),
});
const ownLoss = expectedLoss({ loss: () => (edge) => edge % 3, temperature: 0.5 });

for (
  const objective of [
    withL2(risk(), { strength: 0.3, centre: { Inverted: 1 } }),
    withL2(scaleObjective(coBleu({ smooth: true }), 5), { strength: 0.2 }),
    withL2(likelihood(), { strength: 0.2 }),
    addObjectives([ownLoss, pullToOne, scaleObjective(entropy(), 0.1)]),
  ]
) {
  Deno.test(`online training on ${objective.name} reaches the optimum of L-BFGS`, async () => {
    const data = { forests: [forest], references: [[REFERENCE]] };
    const features = Object.keys(DENSE);
    const best = await optimize(objective, { data, weights: DENSE, features, tolerance: 1e-12 });
    const { dense } = await learn(objective, { tuned: features, denseRate: 0.3, epochs: 400 });
    const start = await evaluate(objective, { ...data, weights: DENSE });
    assert.ok(Math.abs(start.value - best.value) > 0.05);
    for (const name of features) assertClose(dense[name], best.weights[name], 0.02);
  });
}

Deno.test("a penalty shrinks the hashed weights", async () => {
  const size = async (objective) =>
    Math.hypot(...(await learn(objective, { rate: 0.3, epochs: 30 })).hashed);
  assert.ok(await size(withL2(risk(), { strength: 10 })) < await size(risk()) / 4);
});

Deno.test("AdaGrad's mean weights are the mean of those after each averaged step", () => {
  const weights = new AdaptiveWeights(startingAt(new Float32Array(2), adagrad(1)), adagrad(1), 0.5);
  const seen = [];
  [3, -1, 0.5, 2, -4].forEach((slope, time) => {
    for (let slot = time % 2; slot < 2; slot++) weights.addGradient(slot, slope);
    weights.isAveraging = time >= 2;
    weights.step();
    if (time >= 2) seen.push([weights.get(0), weights.get(1)]);
  });
  weights.means(new Float64Array(2)).forEach((mean, slot) =>
    assertClose(mean, (seen[0][slot] + seen[1][slot] + seen[2][slot]) / 3, 1e-6)
  );
});
