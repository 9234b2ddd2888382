import * as coppice from "../../mod.ts";
import { range } from "../structure/cases.js";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import costVariance from "./cost_variance.js";

const { exampleSet, expectationMaximization, likelihood, linearChain, optimize, withL2 } = coppice;
const groupOf = (feature) => feature.split(" ")[0];

/** Sentences of digits, whose tags follow them but for a few. */
function tagged(count) {
  return exampleSet(
    range(count).map((n) => {
      const words = range(2 + n % 5).map((i) => (n * 7 + i * i) % 10);
      const tags = words.map((word, i) => (word + Number((n + i) % 7 === 0)) % 3);
      return {
        shape: linearChain({ length: words.length, states: 3 }),
        features: {
          emission: (i, tag) => [`emit${tag} ${words[i]}`],
          transition: (from, to) => [`after${from} ${to}`],
        },
        ...n % 2
          ? { label: tags }
          : { allowed: { emission: (i, tag) => i > 0 || tag === tags[0] } },
      };
    }),
  );
}

Deno.test("L-BFGS and Newton-CG find one minimum, and OWL-QN one with zeros", async () => {
  const labelled = tagged(40).filter((index) => index % 2 === 1);
  const objective = withL2(likelihood(labelled), { strength: 0.5 });
  const first = await optimize(objective, { tolerance: 0 });
  const second = await optimize(objective, { tolerance: 0, optimizer: "newton-cg" });
  assertCloseByName(second.weights, first.weights, 1e-5);
  assert.ok(second.trace.length < first.trace.length);
  const { weights } = await optimize(objective, { tolerance: 0, l1: 1 });
  const { gradient } = await coppice.evaluate(objective, { weights });
  assert.ok(Object.values(weights).includes(0) && Object.values(weights).some(Boolean));
  for (const [name, slope] of Object.entries(gradient)) {
    if (weights[name] === 0) assert.ok(Math.abs(slope) <= 1, name);
    else assertClose(slope, -Math.sign(weights[name]), 1e-5, name);
  }
});

systemTest("threads change no bit of any objective's or optimiser's result", async () => {
  const examples = tagged(60);
  const objective = coppice.addObjectives([
    withL2(likelihood(examples), { strength: 1 }),
    coppice.softmaxMargin(examples),
    coppice.expectedCost(examples),
    coppice.scaleObjective(coppice.conditionalEntropy(examples), 0.1),
    coppice.defineObjective({
      features: ["after0 0"],
      evaluate: ([x]) => ({ value: x ** 4, gradient: [4 * x ** 3] }),
      hessianTimes: ([x], [v]) => [12 * x * x * v],
    }),
  ]);
  const results = async (threads) => [
    await optimize(objective, { threads, maxSteps: 2, optimizer: "newton-cg" }),
    await optimize(objective, { threads, maxSteps: 2, l1: 0.5 }),
    await expectationMaximization(examples, { threads, maxSteps: 2, groupOf }),
  ];
  assert.deepEqual(await results(2), await results(1));
});

systemTest("a function of your own gives the same from its module on threads", async () => {
  const examples = tagged(60);
  const train = (evaluate, threads) =>
    optimize(coppice.exampleObjective(examples, { evaluate }), { threads, maxSteps: 3 });
  const here = await train(costVariance, 2);
  assert.ok(here.value < here.trace[0]);
  assert.deepEqual(await train(new URL("cost_variance.js", import.meta.url), 2), here);
  const faults = [
    [new URL("nonesuch.js", import.meta.url), /expected a module at .*nonesuch.js/],
    [new URL("../support/assert.js", import.meta.url), /a function as the default export/],
    [(p) => p.entropy(), /examples\[\d+\]: expected { value, gradient }/],
    [() => ({ value: 0, gradient: { emission: [0] } }), /gradient.emission .*, found 1/],
  ];
  for (const [evaluate, message] of faults) {
    await assert.rejects(train(evaluate, 1), { name: "InputError", message });
  }
});

Deno.test("a step that would make a cycle diverge is shortened", async () => {
  const arcs = [{ from: "a", to: "a", label: "la" }];
  const shape = coppice.automaton({ start: "a", arcs, finals: [{ state: "a" }] });
  const features = { arc: () => ["again"] };
  // A geometric distribution with a mean of 99 goes round again 99 times in 100.
  const loss = likelihood(exampleSet([{ shape, features, label: Array(99).fill(0) }]));
  for (const optimizer of ["lbfgs", "newton-cg"]) {
    const { weights } = await optimize(loss, { weights: { again: -1 }, optimizer, tolerance: 0 });
    assertClose(Math.exp(weights.again), 0.99, 1e-6);
  }
  await assert.rejects(optimize(loss), /examples\[0\]: .*diverges/);
  const partial = exampleSet([{ shape, features, allowed: { arc: [true] } }]);
  assert.equal((await optimize(likelihood(partial), { weights: { again: -1 } })).value, 0);
});

Deno.test("a step of EM normalises the counts that enumeration expects", async () => {
  const words = ["x", "y", "x"];
  const features = {
    emission: (i, tag) => [`emit${tag} ${words[i]}`, ...i === 0 ? [`start ${tag}`] : []],
    transition: (from, to) => [`after${from} ${to}`],
  };
  const chances = {
    ...{ "start 0": 0.6, "start 1": 0.4, "emit0 x": 0.7, "emit0 y": 0.3 },
    ...{ "emit1 x": 0.2, "emit1 y": 0.8, "after0 0": 0.1, "after0 1": 0.9 },
    ...{ "after1 0": 0.5, "after1 1": 0.5 },
  };
  const names = Object.keys(chances);
  const paths = range(8).map((n) => [n & 1, n >> 1 & 1, n >> 2]).map((tags) => {
    const events = tags.flatMap((tag, i) =>
      features.emission(i, tag).concat(i > 0 ? features.transition(tags[i - 1], tag) : [])
    );
    return { events, chance: events.reduce((product, event) => product * chances[event], 1) };
  });
  const evidence = paths.reduce((sum, { chance }) => sum + chance, 0);
  const count = (name) =>
    paths.reduce((sum, { events, chance }) => {
      return sum + chance / evidence * events.filter((event) => event === name).length;
    }, 0);
  const examples = exampleSet([{ shape: linearChain({ length: 3, states: 2 }), features }]);
  const start = Object.fromEntries(names.map((name) => [name, Math.log(chances[name])]));
  for (const smoothing of [0, 0.5]) {
    const options = { groupOf, weights: start, smoothing, maxSteps: 1 };
    const { weights, trace } = await expectationMaximization(examples, options);
    if (smoothing === 0) assertClose(trace[0], Math.log(evidence));
    for (const name of names) {
      const total = names.filter((other) => groupOf(other) === groupOf(name))
        .reduce((sum, other) => sum + count(other) + smoothing, 0);
      assertClose(Math.exp(weights[name]), (count(name) + smoothing) / total, 1e-9, name);
    }
  }
});

Deno.test("each step of EM raises the likelihood of a grammar with a unary cycle", async () => {
  const grammar = coppice.contextFreeGrammar("S -> S S | A | 'a' \n A -> S | 'b' | A 'a'");
  const features = { rule: (rule) => [`${grammar.rules[rule].head} ${rule}`] };
  const shapes = ["a b", "b a a", "b", "a a b a"].map((text) => grammar.shape(text));
  const examples = exampleSet(shapes.map((shape) => ({ shape, features })));
  const { trace } = await expectationMaximization(examples, { groupOf, maxSteps: 20 });
  const uniform = { rule: grammar.rules.map(() => -Math.log(3)) };
  assertClose(trace[0], shapes.reduce((sum, shape) => sum + shape.distribution(uniform).logZ, 0));
  assert.equal(trace.length, 21);
  assert.ok(trace.every((value, i) => value < 0 && (i === 0 || value > trace[i - 1])));
});

Deno.test("a faulty example is named, with the argument and the place", async () => {
  const good = { shape: linearChain({ length: 2, states: 2 }), features: {} };
  const shape = coppice.projectiveTree({ length: 3 });
  const faults = [
    [{ shape, label: [2, 0, 1] }, /label: .*projective tree, .* 1 → 3 \(value\[2\]\)/],
    [{ label: [0] }, /label: .*an array of 2/],
    [{ label: [0, "N"] }, /label: .*value\[1\] from 0 to 1/],
    [{ lable: [0, 0] }, /no option "lable"; the nearest name is "label"/],
    [{ label: [0, 0], allowed: {} }, /at most one of label, allowed and observed/],
    [{ features: { emision: () => [] } }, /features has no array "emision"/],
    [{ features: { emission: (i) => ({ x: i / i }) } }, /emission at \[0, 0\]: .*"x", found NaN/],
    [{ features: { emission: () => "word" } }, /emission at \[0, 0\]: expected an array of names/],
    [{ features: { transition: (_i, _from, _to) => [] } }, /transition to take 2 indices, found 3/],
    [{ features: { emission: () => [undefined] } }, /emission at \[0, 0\]: .*a feature's name/],
    [{ features: { emission: { attributes: () => [], labels: ["N"] } } }, /labels .* array of 2/],
    [{ costs: { emission: [0, 0, NaN, 0] } }, /costs.emission at \[1, 0\] .*, found NaN/],
    [{ scores: { emission: [0, 0, 0] } }, /scores.emission .* array of 4, found 3/],
    [{ allowed: { emission: () => undefined } }, /allowed.emission at \[0, 0\] to be true or/],
    [{ label: [1, 0], scores: { emission: [0, -Infinity, 0, 0] } }, /uses emission at \[0, 1\]/],
  ];
  for (const [fault, pattern] of faults) {
    const message = new RegExp(`^examples\\[1\\]: .*${pattern.source}`);
    assert.throws(() => exampleSet([good, { ...good, ...fault }]), { name: "InputError", message });
  }
  assert.throws(() => likelihood([good]), /examples made by exampleSet/);
  assert.throws(() => likelihood(exampleSet([good])), /examples\[0\]: expected a label, allowed/);
  assert.throws(() => coppice.expectedCost(exampleSet([good])), /expected a label or costs/);
  const impossible = exampleSet([{ ...good, allowed: { emission: (i) => i === 0 } }]);
  await assert.rejects(optimize(likelihood(impossible)), /examples\[0\]: its label: .*allow some/);
});
