// Values are held to sums over every structure, and derivatives to finite differences.
import * as coppice from "../../core.ts";
import { CASES, range } from "../structure/cases.js";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";

const { conditionalEntropy, exampleSet, expectedCost, likelihood, softmaxMargin } = coppice;
const NAMES = ["a", "b", "c", "d"];
const WEIGHTS = { a: 0.7, b: -0.4, c: 0.2, d: 1.1 };
const STEP = 1e-5;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const logSum = (logs) => Math.log(sum(logs.map(Math.exp)));
const mapValues = (object, f) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, f(value, name)]));
const featuresAt = (part, array) => ({
  [NAMES[(part + array.length) % 4]]: 1,
  [NAMES[(part * part + 1) % 3]]: Math.sin(part),
});
const costAt = (part) => 1 + Math.cos(3 * part);
const offsetAt = (part) => Math.sin(2 * part) / 2;

/** Turns a function of a flat index into one of a part's indices, for each of a shape's arrays. */
function perPart(shape, f) {
  return mapValues(
    shape.dimensions,
    (axes, array) => (...place) => f(place.reduce((flat, i, axis) => flat * axes[axis] + i), array),
  );
}

async function assertDerivatives(objective) {
  using bound = await objective.bind(undefined, {});
  const weights = Float64Array.from(bound.featureNames, (name) => WEIGHTS[name]);
  const direction = weights.map((_, i) => Math.cos(i));
  const point = { weights, scale: 0.8, temperature: 0 };
  const at = (step, along) =>
    bound.evaluate({ ...point, weights: weights.map((weight, i) => weight + step * along(i)) });
  const { gradient, scaleGradient } = await bound.evaluate(point);
  const product = await bound.hessianTimes(point, direction);
  const [ahead, behind] = [
    await at(STEP, (i) => direction[i]),
    await at(-STEP, (i) => direction[i]),
  ];
  for (const id of weights.keys()) {
    const [up, down] = [await at(STEP, (i) => i === id), await at(-STEP, (i) => i === id)];
    assertClose(gradient[id], (up.value - down.value) / 2 / STEP, 1e-7, "gradient");
    assertClose(
      product[id],
      (ahead.gradient[id] - behind.gradient[id]) / 2 / STEP,
      1e-7,
      "Hessian",
    );
  }
  const scaled = async (step) => (await bound.evaluate({ ...point, scale: 0.8 + step })).value;
  assertClose(scaleGradient, (await scaled(STEP) - await scaled(-STEP)) / 2 / STEP, 1e-7, "γ");
}

async function assertObjective(objective, expected) {
  const { value } = await coppice.evaluate(objective, { weights: WEIGHTS });
  assertClose(value, expected, 1e-9, objective.name);
  await assertDerivatives(objective);
}

const SHAPES = [
  ...["a chain", "a semi-Markov chain", "dependency trees", "binary trees", "alignments", "CTC"],
  ...["parses with empty, unary and long rules", "a lattice", "a forest"],
  "a chain that is declared to have transitions by position",
];

for (const name of SHAPES) {
  Deno.test(`each objective on ${name} is its sum over structures, with exact derivatives`, async () => {
    const { shape, values, partsOf } = CASES[name];
    const [main] = Object.keys(shape.dimensions);
    const total = (value, f) =>
      sum(
        Object.entries(partsOf(value)).flatMap(([array, parts]) => parts.map((p) => f(p, array))),
      );
    const scoreAt = (part, array) =>
      offsetAt(part) + sum(Object.entries(featuresAt(part, array)).map(([f, x]) => WEIGHTS[f] * x));
    const scores = values.map((value) => total(value, scoreAt));
    const chances = scores.map((score) => Math.exp(score - logSum(scores)));
    const model = { shape, features: perPart(shape, featuresAt), scores: perPart(shape, offsetAt) };
    const setOf = (more) => exampleSet([{ ...model, ...more }], { featureNames: NAMES });

    const label = values.at(-1);
    const used = partsOf(label)[main];
    // A partial label that rules out one part, and the Hamming loss of each kind of label.
    const banned = values.flatMap((value) => partsOf(value)[main]).find((p) => !used.includes(p));
    const isBanned = (part, array) => array === main && part === banned;
    const allowed = perPart(shape, (part, array) => !isBanned(part, array));
    const isWrong = (part, array) => array === main && !used.includes(part);
    const agreeing = scores.filter((_, i) => total(values[i], isBanned) === 0);
    const settings = [
      [{ label }, scores.at(-1), isWrong],
      [{ label, costs: perPart(shape, costAt) }, scores.at(-1), costAt],
      [{ allowed }, logSum(agreeing), isBanned],
    ];
    for (const [known, right, cost] of settings) {
      const [examples, costs] = [setOf(known), values.map((value) => total(value, cost))];
      const raised = scores.map((score, i) => score + 2 * costs[i]);
      await assertObjective(likelihood(examples), logSum(scores) - right);
      await assertObjective(softmaxMargin(examples, { margin: 2 }), logSum(raised) - right);
      await assertObjective(expectedCost(examples), sum(chances.map((p, i) => p * costs[i])));
    }
    await assertObjective(conditionalEntropy(setOf({})), -sum(chances.map((p) => p * Math.log(p))));
  });
}

Deno.test("a latent label has the probability of all its alignments", async () => {
  const emission = (frame, symbol) => featuresAt(3 * frame + symbol, "");
  const scoreOf = (path) =>
    sum(path.flatMap((s, i) => Object.entries(emission(i, s)).map(([f, x]) => WEIGHTS[f] * x)));
  const paths = range(27).map((n) => [n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)]);
  const spelt = paths.filter((path) => /^0*1+0*2+0*$/.test(path.join("")));
  const examples = exampleSet([{
    shape: coppice.linearChain({ length: 3, states: 3 }),
    features: { emission },
    observed: {
      shape: coppice.ctc({ frames: 3, symbols: 3, labels: [1, 2] }),
      features: { emission },
    },
  }]);
  const expected = logSum(paths.map(scoreOf)) - logSum(spelt.map(scoreOf));
  await assertObjective(likelihood(examples), expected);
});

Deno.test("a function of your own is carried back to the weights", async () => {
  const shape = coppice.projectiveTree({ length: 3 });
  const examples = exampleSet(
    [[2, 0, 2], [0, 1, 1]].map((label) => ({ shape, features: perPart(shape, featuresAt), label })),
  );
  const at = (objective) => coppice.evaluate(objective, { weights: WEIGHTS, scale: 0.8 });
  const twins = [
    [likelihood, -1, (p, { label }) => p.gradient({ logProb: label })],
    [expectedCost, 1, (p, { costs }) => p.gradient({ mean: costs })],
  ];
  for (const [builtIn, sign, evaluate] of twins) {
    const own = await at(coppice.exampleObjective(examples, { evaluate }));
    const expected = await at(coppice.scaleObjective(builtIn(examples), sign));
    assertClose(own.value, expected.value);
    assertCloseByName(own.gradient, expected.gradient);
  }
});

Deno.test("forbidden parts leave every derivative finite and exact", async () => {
  const shape = coppice.linearChain({ length: 3, states: 3 });
  const scores = { transition: (from, to) => to < from ? -Infinity : 0 };
  const features = perPart(shape, featuresAt);
  const examples = exampleSet([{ shape, features, scores, label: [0, 1, 1] }]);
  for (const objective of [likelihood, softmaxMargin, expectedCost, conditionalEntropy]) {
    await assertDerivatives(objective(examples));
  }
});

Deno.test("crossed attributes are the features that their names spell", async () => {
  const labels = ["N", "V", "A"];
  const attributes = (i) => ({ bias: 1, [`word ${i % 2}`]: i - 0.5 });
  const spelt = (i, tag) =>
    Object.fromEntries(Object.entries(attributes(i)).map(([a, x]) => [`${a}/${labels[tag]}`, x]));
  const shape = coppice.linearChain({ length: 3, states: 3 });
  const [crossed, plain] = [{ attributes, labels }, spelt]
    .map((emission) => [{ shape, features: { emission }, label: [0, 1, 0] }]);
  const kept = ["bias/N", "bias/V", "word 0/N", "word 1/V"];
  assert.deepEqual(coppice.labelFeatures(crossed), kept);
  assert.deepEqual(coppice.labelFeatures(plain).sort(), kept);
  const weights = { "bias/N": 0.5, "word 1/V": -1, "word 0/A": 2 };
  for (const featureNames of [undefined, kept]) {
    const [one, other] = await Promise.all(
      [crossed, plain].map((examples) =>
        coppice.evaluate(likelihood(exampleSet(examples, { featureNames })), { weights })
      ),
    );
    assert.equal(Object.keys(one.gradient).length, featureNames?.length ?? 9);
    assertClose(one.value, other.value);
    for (const name in other.gradient) assertClose(one.gradient[name], other.gradient[name]);
  }
});
