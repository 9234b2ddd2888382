import * as coppice from "../../core.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { minibatchesOf } from "../../lib/objective/minibatch.ts";
import { assert, assertClose } from "../support/assert.js";

const { addObjectives, evaluate, likelihood, optimize, risk, scaleObjective, withL2 } = coppice;
const random = seededRandom(18);
const REFERENCE = "we agree with you on this";
const TEXTS = [
  REFERENCE,
  "we agree with them on this point",
  "we do agree with you",
  "no we do not",
];

/** The features tell the better translations, though not reliably, and some sentences have `rare`. */
function forestsOf(count) {
  const forests = Array.from({ length: count }, (_, sentence) => {
    const builder = new coppice.ForestBuilder();
    TEXTS.forEach((target, rank) => {
      const features = { a: 2 * random() - rank / 2, b: random() + rank % 2 };
      if (sentence % 4 === 0) features.rare = random() - rank / 4;
      builder.edge("S", { target, features });
    });
    return builder.build();
  });
  return { forests, references: forests.map(() => [REFERENCE]) };
}

function examplesOf(count) {
  return coppice.exampleSet(Array.from({ length: count }, (_, i) => {
    const cue = random();
    return {
      shape: coppice.linearChain({ length: 2, states: 2 }),
      features: {
        emission: (_, state) => state ? { a: cue } : { c: 1 },
        transition: { attributes: (from) => [`from ${from}`], labels: ["0", "1"] },
      },
      label: [Number(cue + random() > 1), i % 2],
    };
  }));
}

const data = forestsOf(12);
const examples = examplesOf(10);
const many = forestsOf(64);
const bowl = coppice.defineObjective({
  features: ["a", "z"],
  evaluate: ([a, z]) => ({ value: (a - 1) ** 2 + (z + 1) ** 2, gradient: [2 * a - 2, 2 * z + 2] }),
});
const unigramF1 = coppice.ngramObjective({
  name: "unigram F1",
  order: 1,
  evaluate({ matches, totals, referenceLength }, gradient) {
    const size = totals[0] + referenceLength;
    gradient.matches[0] = 2 / size;
    gradient.totals[0] = -2 * matches[0] / size ** 2;
    return 2 * matches[0] / size;
  },
});

/** Each objective, with the strength of a penalty that gives it one clear optimum. */
const OBJECTIVES = [
  [risk(), 2],
  [risk({ temperature: 1 }), 1],
  [coppice.bleuRisk(), 5],
  [coppice.coBleu(), 0.2],
  [coppice.coBleu({ smooth: true }), 0.2],
  [coppice.coBigramPrecision(), 0.05],
  [coppice.expectedBleu({ sharpness: 20 }), 8],
  [unigramF1, 0.02],
  [coppice.expectedLoss({ loss: () => [0, 1, 2, 3] }), 2],
  [coppice.entropy(), 8],
  [likelihood(), 2],
  [likelihood(examples), 1],
  [coppice.softmaxMargin(examples), 1],
  [coppice.expectedCost(examples), 3],
  [coppice.conditionalEntropy(examples), 12],
  [
    coppice.exampleObjective(examples, {
      evaluate: (p, { costs }) => p.gradient({ variance: costs }),
    }),
    8,
  ],
  [bowl, 1],
  [addObjectives([withL2(coppice.coBleu(), { strength: 0.1 }), likelihood(examples), bowl]), 1],
];

const OPTIMIZERS = [
  { optimizer: "newton-cg", tolerance: 1e-10 },
  { optimizer: "adaptive-gradient", tolerance: 1e-10 },
  { optimizer: "adagrad", batchSize: 5, epochs: 150 },
  { optimizer: "adam", batchSize: 5, epochs: 400, learningRate: 0.02 },
];

function assertSameWeights(found, expected, tolerance, what) {
  for (const [name, weight] of Object.entries(expected)) {
    const message = `${what}, ${name}: expected ${weight}, found ${found[name]}`;
    assert.ok(Math.abs(found[name] - weight) < tolerance, message);
  }
}

for (const [plain, strength] of OBJECTIVES) {
  const objective = withL2(plain, { strength, centre: { a: 0.3 } });

  Deno.test(`${plain.name}: every optimiser reaches the same optimum`, async () => {
    const best = await optimize(objective, { data, tolerance: 1e-12 });
    assert.ok(best.converged && Math.hypot(...Object.values(best.weights)) > 0.15);
    for (const options of OPTIMIZERS) {
      const found = await optimize(objective, { data, ...options });
      assertSameWeights(found.weights, best.weights, 0.02, options.optimizer);
      assertClose(
        found.value,
        (await evaluate(objective, { ...data, weights: found.weights })).value,
      );
    }
  });

  Deno.test(`${plain.name}: the minibatches' gradients add up to the whole's`, async () => {
    using bound = await objective.bind(data, {});
    const weights = Float64Array.from(bound.featureNames, () => random() - 0.5);
    for (const count of [1, 3, 11, 20]) {
      const { gradient } = await bound.evaluate({ weights, scale: 1, temperature: 0 });
      const sums = new Float64Array(weights.length);
      for (const { features, addGradient } of minibatchesOf(bound, count, random)) {
        await addGradient(weights.map((weight, id) => features.includes(id) ? weight : NaN), sums);
      }
      gradient.forEach((slope, id) => assertClose(sums[id], slope));
    }
  });
}

Deno.test("a sum counts once in an epoch, whatever the size of the minibatches", async () => {
  for (
    const objective of [
      addObjectives([risk(), scaleObjective(likelihood(examples), 10)]),
      withL2(risk(), { strength: 10 }),
      addObjectives([risk(), scaleObjective(bowl, 10)]),
    ].map((objective) => withL2(objective, { strength: 5 }))
  ) {
    const best = await optimize(objective, { data: many, tolerance: 1e-12 });
    for (const batchSize of [64, 8, 1]) {
      const options = { data: many, optimizer: "adam", batchSize, epochs: 300 };
      const { weights } = await optimize(objective, options);
      assertSameWeights(
        weights,
        best.weights,
        0.03,
        `${objective.name} in batches of ${batchSize}`,
      );
    }
  }
});

Deno.test("an option of another optimiser is reported as such", async () => {
  const warnings = [];
  await optimize(bowl, { optimizer: "adam", l1: 1, onWarning: (text) => warnings.push(text) });
  assert.match(warnings.join(), /ignores the option "l1", which needs a full-batch optimizer/);
});

Deno.test("a result says whether it has converged", async () => {
  const objective = withL2(likelihood(examples), { strength: 1 });
  const converges = async (options) => (await optimize(objective, options)).converged;
  assert.equal(await converges({ maxSteps: 2 }), false);
  assert.equal(await converges({}), true);
  assert.equal(await converges({ optimizer: "adagrad", epochs: 8 }), false);
  assert.equal(await converges({ optimizer: "adagrad", epochs: 300 }), true);
});
