import {
  addObjectives,
  coBleu,
  defineObjective,
  entropy,
  evaluate,
  ForestBuilder,
  optimize,
  risk,
  scaleObjective,
  withL2,
} from "../../mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";

const forest = new ForestBuilder()
  .edge("S", { target: "once on a rhyme", features: { TM: -3, LM: -7 } })
  .edge("S", { target: "once upon a rhyme", features: { TM: -5, LM: -6 } })
  .build();
const data = { forests: [forest], references: [["once upon a rhyme"]] };
const weights = { TM: 0.4, LM: 0.3, x: 2 };

/** (LM − x)² + (x − 3)². */
const tie = {
  features: ["x", "LM"],
  evaluate: ([x, lm]) => ({
    value: (lm - x) ** 2 + (x - 3) ** 2,
    gradient: [2 * (x - lm) + 2 * (x - 3), 2 * (lm - x)],
  }),
  hessianTimes: (_, [x, lm]) => [4 * x - 2 * lm, 2 * lm - 2 * x],
};

Deno.test("a sum shares weights by name, and subtracts a term with the other goal", async () => {
  const terms = [risk(), coBleu(), defineObjective(tie)];
  const sum = addObjectives([terms[0], scaleObjective(terms[1], 3), terms[2]]);
  const at = (objective, change) =>
    evaluate(objective, { ...data, weights, scale: 1.5, ...change });
  const [a, b, c] = await Promise.all(terms.map((term) => at(term)));
  const { value, gradient, scaleGradient } = await at(sum);
  assertClose(value, a.value - 3 * b.value + c.value);
  const slope = async (moved) => ((await at(sum, moved(1e-6))).value - value) / 1e-6;
  for (const name in weights) {
    const found = await slope((h) => ({ weights: { ...weights, [name]: weights[name] + h } }));
    assertClose(gradient[name], found, 1e-4, name);
  }
  assertClose(scaleGradient, await slope((h) => ({ scale: 1.5 + h })), 1e-4);
  assert.deepEqual([sum.goal, sum.name], ["minimize", "risk − 3 × CoBLEU + own objective"]);
});

Deno.test("a tuner's temperature rewards the entropy of a sum just once", async () => {
  const { value: nats } = await evaluate(entropy(), { ...data, weights });
  for (const [first, sign] of [[risk(), -1], [coBleu(), 1]]) {
    const sum = addObjectives([scaleObjective(first, 0), scaleObjective(risk(), 4), entropy()]);
    using bound = await sum.bind(data, {});
    const point = { weights: Float64Array.from(bound.featureNames, (n) => weights[n]), scale: 1 };
    const cold = await bound.evaluate({ ...point, temperature: 0 });
    const hot = await bound.evaluate({ ...point, temperature: 2 });
    assertClose(hot.value - cold.value, sign * 2 * nats);
  }
});

Deno.test("every term of a sum sees batches that can be read only once", async () => {
  const sum = addObjectives([risk(), scaleObjective(entropy(), -1)]);
  const batches = (function* () {
    yield data;
  })();
  const { trace } = await optimize(sum, { data: batches, weights: { TM: 1 }, maxSteps: 1 });
  const expected = await evaluate(risk({ temperature: 1 }), { ...data, weights: { TM: 1 } });
  assertClose(trace[0], expected.value);
});

Deno.test("Newton-CG uses the Hessians of sums and penalties, and leaves fixed weights", async () => {
  const doubled = withL2(addObjectives([tie, tie].map((t) => defineObjective(t))), { strength: 4 });
  const options = { optimizer: "newton-cg", features: ["x"], weights: { LM: 6 }, maxSteps: 1 };
  assertCloseByName((await optimize(doubled, options)).weights, { x: 3, LM: 6 });
});

Deno.test("l1 makes a maximised objective worse too, and a domain's edge is respected", async () => {
  const logarithm = defineObjective({
    goal: "maximize",
    features: ["x"],
    evaluate: ([x]) => x > 0 ? { value: Math.log(x), gradient: [1 / x] } : { value: -Infinity },
  });
  const found = await optimize(logarithm, { weights: { x: 5 }, l1: 50, tolerance: 0 });
  assertClose(found.weights.x, 1 / 50, 1e-6);
  assertClose(found.value, Math.log(1 / 50) - 1);
});

Deno.test("mistakes with objectives are named", async () => {
  const giving = (result) => defineObjective({ features: ["a", "b"], evaluate: () => result });
  const own = defineObjective(tie);
  const faults = [
    [() => optimize(giving({ value: 1, gradient: [1] })), /have 2 numbers, .* found 1/],
    [() => optimize(giving({ value: 1, gradient: [1, NaN] })), /finite at "b", found NaN/],
    [() => optimize(giving({ value: NaN, gradient: [1, 1] })), /value of "own objective"/],
    [() => optimize(giving()), /value of "own objective"/],
    [() => defineObjective({ ...tie, features: ["x", "x"] }), /no name twice/],
    [() => optimize(own, { l1: 1, optimizer: "newton-cg" }), /"lbfgs" with l1/],
    [() => optimize(own, { l1: -1 }), /l1 to be a number of at least 0/],
    [() => optimize(addObjectives([own, risk()])), /data: \{ forests/],
    [() => addObjectives(own), /an array of objectives/],
  ];
  for (const [call, message] of faults) await assert.rejects(async () => await call(), message);
});
