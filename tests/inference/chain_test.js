import { seededRandom } from "../../lib/base/random.ts";
import { linearChain } from "../../core.ts";
import { assert, assertClose } from "../support/assert.js";

function logSum(values) {
  const most = Math.max(...values);
  if (most === -Infinity) return most;
  return most + Math.log(values.reduce((sum, value) => sum + Math.exp(value - most), 0));
}

/** The textbook's forward and backward passes on logarithms. */
function textbook({ length, states }, { emission, transition }) {
  const all = [...Array(states).keys()];
  const part = (i, from, to) =>
    ((transition.length > states ** 2 ? i - 1 : 0) * states + from) * states + to;
  const step = (i, from, to) => transition[part(i, from, to)] + emission[i * states + to];
  const [alpha, best, beta] = [[all.map((s) => emission[s])], [all.map((s) => emission[s])], []];
  for (let i = 1; i < length; i++) {
    alpha[i] = all.map((to) => logSum(all.map((from) => alpha[i - 1][from] + step(i, from, to))));
    best[i] = all.map((to) => Math.max(...all.map((s) => best[i - 1][s] + step(i, s, to))));
  }
  beta[length - 1] = all.map(() => 0);
  for (let i = length - 1; i > 0; i--) {
    beta[i - 1] = all.map((from) => logSum(all.map((to) => step(i, from, to) + beta[i][to])));
  }
  const logZ = logSum(alpha.at(-1));
  const pairs = new Float64Array(transition.length);
  for (let i = 1; i < length; i++) {
    for (const from of all) {
      for (const to of all) {
        pairs[part(i, from, to)] += Math.exp(
          alpha[i - 1][from] + step(i, from, to) + beta[i][to] - logZ,
        );
      }
    }
  }
  const singles = alpha.flatMap((row, i) => row.map((a, s) => Math.exp(a + beta[i][s] - logZ)));
  const marginals = { emission: singles, transition: pairs };
  return { logZ, best: Math.max(...best.at(-1)), marginals };
}

function assertArrays(found, expected, tolerance) {
  for (const name of ["emission", "transition"]) {
    expected[name].forEach((value, i) => {
      assert.ok(Math.abs(found[name][i] - value) <= tolerance, `${name}[${i}]: ${found[name][i]}`);
    });
  }
}

function drawScores({ length, states, perPosition }, draw) {
  return {
    emission: new Float64Array(length * states).map(draw),
    transition: new Float64Array((perPosition ? length - 1 : 1) * states ** 2).map(draw),
  };
}

const mapScores = (scores, change) =>
  Object.fromEntries(
    Object.entries(scores).map(([name, array]) => [name, array.map((x, i) => change(x, name, i))]),
  );

const dotScores = (first, second) =>
  Object.keys(first).reduce(
    (sum, name) =>
      first[name].reduce((sum, x, i) => x === 0 ? sum : sum + x * second[name][i], sum),
    0,
  );

Deno.test("chains of every width and range of scores have the textbook's sums", () => {
  const random = seededRandom(1);
  const pick = (list) => list[Math.floor(random() * list.length)];
  let tried = 0;
  while (tried < 300) {
    const sizes = { length: pick([1, 2, 3, 9]), states: pick([1, 2, 3, 5, 8, 9, 12, 17]) };
    const [spread, masked] = [pick([1, 30, 300, 3000]), pick([0, 0.2, 0.6])];
    const mask = pick([-Infinity, -1e4]);
    const layout = { ...sizes, perPosition: random() < 0.5 };
    const scores = drawScores(layout, () => random() < masked ? mask : spread * (random() - 0.5));
    const expected = textbook(sizes, scores);
    if (expected.logZ === -Infinity) {
      assert.throws(() => linearChain(layout).distribution(scores).best(), /allow some structure/);
      continue;
    }
    tried++;
    const p = linearChain(layout).distribution(scores);
    assertClose(p.best().score, expected.best, 1e-12);
    assertClose(p.logZ, expected.logZ, 1e-12);
    assertArrays(p.marginals(), expected.marginals, 1e-9);
    const costs = drawScores(layout, () => random() - 0.5);
    const [entropy, mean] = [p.gradient("entropy"), p.gradient({ mean: costs })];
    assertClose(mean.value, dotScores(expected.marginals, costs), 1e-9);
    assertClose(entropy.value, expected.logZ - dotScores(expected.marginals, scores), 1e-5);
    const [up, down] = [1e-4, -1e-4].map((step) =>
      textbook(sizes, mapScores(scores, (x, name, i) => x + step * costs[name][i])).marginals
    );
    assertArrays(mean.gradient, mapScores(up, (x, name, i) => (x - down[name][i]) / 2e-4), 1e-5);
    assertClose(dotScores(entropy.gradient, costs), -dotScores(mean.gradient, scores), 1e-8);
  }
});

Deno.test("a chain too large for a forest answers whatever its scores are", () => {
  const [length, states] = [300, 250];
  for (const score of [-101, -5000]) {
    const emission = new Float64Array(length * states);
    // Every way into state 0 is far below the others, and its emission makes up for that.
    const transition = new Float64Array(states ** 2).map((_, i) => i % states === 0 ? score : 0);
    for (let i = 1; i < length; i++) emission[i * states] = -score;
    const p = linearChain({ length, states }).distribution({ emission, transition });
    assertClose(p.logZ, length * Math.log(states), 1e-10);
    assertClose(p.entropy(), length * Math.log(states), 1e-10);
    assertClose(p.marginals().emission[states], 1 / states, 1e-12);
    assert.deepEqual([...p.kBest(3), ...p.samples(1)].map(({ score }) => score), [0, 0, 0, 0]);
  }
});

Deno.test("a chain's best path has 2,000 states to choose from", () => {
  const [length, states] = [50, 2000];
  const emission = new Float64Array(length * states).fill(1, 7, 8);
  const transition = new Float64Array(states ** 2);
  for (let from = 0; from + 3 < states; from++) transition[from * states + from + 3] = 1;
  const { value } = linearChain({ length, states }).distribution({ emission, transition }).best();
  assert.deepEqual(value, Array.from({ length }, (_, i) => 7 + 3 * i));
});

Deno.test("chains that are asked in turn do not disturb one another", () => {
  const random = seededRandom(2);
  const layouts = [{ length: 4, states: 3 }, { length: 6, states: 5, perPosition: true }];
  const scores = layouts.map((layout) => drawScores(layout, random));
  const make = (i) => linearChain(layouts[i]).distribution(scores[i]);
  const ask = [
    (p) => p.gradient("entropy"),
    (p) => p.kBest(4),
    (p) => p.samples(3),
    (p) => p.marginals(),
  ];
  const both = [make(0), make(1)];
  const inTurn = ask.map((question) => both.map(question));
  assert.deepEqual(inTurn, ask.map((question) => [0, 1].map((i) => question(make(i)))));
});
