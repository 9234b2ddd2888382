import { halfway, withLimitedGrowth } from "../../lib/tune/guards.ts";
import { tune } from "../../mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { decode, DEV } from "./lattices.js";

const model = (weights, scale = 1) => ({ weights, scale });

Deno.test("halfway bisects the angle, and takes the geometric mean of norms and scales", () => {
  const turned = halfway(model({ a: 1, b: 0 }), model({ a: 0, b: 100 }, 16));
  assertCloseByName(turned.weights, { a: 5, b: 5 });
  assertClose(turned.scale, 4);
  const stretched = halfway(model({ a: 3, b: -4 }), model({ a: 300, b: -400 }));
  assertCloseByName(stretched.weights, { a: 30, b: -40 });
});

Deno.test("halfway leaves a weight that did not move, and is the mean if one end is zero", () => {
  const { weights } = halfway(model({ a: 1, fixed: -10 }), model({ a: 100, fixed: -10 }));
  assert.deepEqual(weights, { a: 10, fixed: -10 });
  assert.deepEqual(halfway(model({}), model({ a: 4 })).weights, { a: 2 });
  assert.deepEqual(halfway(model({ a: 4 }), model({ a: 0 })).weights, { a: 2 });
});

Deno.test("beside a fixed weight, the tuned ones grow threefold at most, in their own direction", () => {
  const from = model({ a: 1, b: 0, fixed: -10 });
  const limited = withLimitedGrowth(from, model({ a: 30, b: -40, fixed: -10 }), ["a", "b"]);
  assertCloseByName(limited.weights, { a: 1.8, b: -2.4, fixed: -10 });
  assert.equal(limited.scale, 1);
  const modest = model({ a: 0, b: 3, fixed: -10 });
  assert.deepEqual(withLimitedGrowth(from, modest, ["a", "b"]), modest);
});

Deno.test("limiting the growth of an annealed model keeps γθ of its tuned weights", () => {
  const annealed = model({ a: 6000, fixed: -10 }, 0.003);
  const { weights, scale } = withLimitedGrowth(model({ a: 1, fixed: -10 }), annealed, ["a"]);
  assertCloseByName(weights, { a: 3, fixed: -10 });
  assertClose(scale * weights.a, 18);
});

Deno.test("growth is free with no fixed weight, and from zeros", () => {
  const to = model({ a: 1000, b: 1 });
  assert.deepEqual(withLimitedGrowth(model({ a: 1, b: 1 }), to, undefined), to);
  assert.deepEqual(withLimitedGrowth(model({ a: 1, b: 1 }), to, ["a", "b"]), to);
  assert.deepEqual(withLimitedGrowth(model({ a: 1, unused: 0 }), to, ["a"]), to);
  assert.deepEqual(withLimitedGrowth(model({ b: 1 }), to, ["a"]), to);
});

/** The weights of Signal that `tune` tries, when a tuner finds `objectives` and always wants 100×. */
async function signalsTried(objectives, { isCumulative = false, ...options } = {}) {
  const tried = [];
  const run = {
    assess({ number, weights }) {
      tried.push(weights.Signal);
      return objectives[number - 1];
    },
    improve: ({ weights }) => model({ ...weights, Signal: 100 * weights.Signal }),
  };
  const method = { objective: "script", goal: "maximize", isCumulative, start: () => run };
  const weights = { Signal: 1, Noise: 1 };
  await tune(decode, DEV, { method, weights, maxRounds: objectives.length, ...options });
  return tried;
}

Deno.test("tune limits growth, and steps back from a worse round unless it keeps lists", async () => {
  assert.deepEqual(await signalsTried([1, 2, 3], { features: ["Signal"] }), [1, 3, 9]);
  assert.deepEqual(await signalsTried([2, 1, 3]), [1, 100, 10]);
  assert.deepEqual(await signalsTried([2, 1, 3], { isCumulative: true }), [1, 100, 10000]);
});

Deno.test("tune ends after four idle rounds, and a cumulative tuner's setbacks are free", async () => {
  const rounds = async (...args) => (await signalsTried(...args)).length;
  const setbacks = [100, 90, 80, 90, 80, 90, 80];
  assert.equal(await rounds(setbacks), 5);
  assert.equal(await rounds(setbacks, { isCumulative: true }), 7);
  assert.equal(await rounds([100, 99, 98.5, 99, 98.5, 99, 98.5], { isCumulative: true }), 5);
  assert.equal(await rounds([100, 100, 100, 100, 100]), 3);
});
