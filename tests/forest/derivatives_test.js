import { ForestBuilder } from "../../lib/forest/builder.ts";
import {
  expectationGradient,
  logPartitionGradient,
  logPartitionHessian,
} from "../../lib/forest/derivatives.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import {
  dot,
  enumerate,
  enumerateDistribution,
  FEATURES,
  finiteDifferences,
  weightedForests,
} from "../support/forests.js";
import { forAll, forAllAsync } from "../support/property.js";

const DIFFERENCE_TOLERANCE = 1e-6;
const sum = (values) => values.reduce((a, b) => a + b, 0);
const byFeature = (valueOf) => Object.fromEntries(FEATURES.map((name) => [name, valueOf(name)]));

/** 2 + sin(θ·Φₑ), which is not log-linear, whether it is taken as the weight or as the score. */
function wave(forest, theta) {
  return (edge) => {
    const features = byFeature((name) => forest.features(edge)[name] ?? 0);
    const x = dot(features, theta);
    return {
      value: 2 + Math.sin(x),
      gradient: byFeature((i) => Math.cos(x) * features[i]),
      hessian: byFeature((i) => byFeature((j) => -Math.sin(x) * features[i] * features[j])),
    };
  };
}

for (const [form, toWeight] of [["weight", (value) => value], ["score", Math.exp]]) {
  /** Σ p(d) r(d), by enumeration. */
  const bruteTotal = (forest, theta, r = () => 1) => {
    const p = [...Array(forest.edgeCount).keys()].map((e) =>
      toWeight(wave(forest, theta)(e).value)
    );
    return sum(enumerate(forest).map((d) => d.edges.reduce((rest, e) => rest * p[e], r(d))));
  };
  const modelAt = (forest, theta) => ({ [form]: wave(forest, theta) });

  Deno.test(`case 1: the gradient of log Z from each edge's ${form}`, async () => {
    await forAllAsync(weightedForests(), async ({ forest, weights }) => {
      const logZ = (theta) => Math.log(bruteTotal(forest, theta));
      const { value, gradient } = logPartitionGradient(forest, modelAt(forest, weights));
      assertClose(value, logZ(weights));
      assertCloseByName(gradient, await finiteDifferences(logZ, weights), DIFFERENCE_TOLERANCE);
    });
  });

  Deno.test(`case 2: the Hessian of log Z from each edge's ${form}`, async () => {
    await forAllAsync(weightedForests(), async ({ forest, weights }) => {
      const firstOrderAt = (theta) => logPartitionGradient(forest, modelAt(forest, theta));
      const { value, gradient, hessian } = logPartitionHessian(forest, modelAt(forest, weights));
      assertClose(value, firstOrderAt(weights).value);
      assertCloseByName(gradient, firstOrderAt(weights).gradient);
      for (const name of FEATURES) {
        const row = await finiteDifferences((theta) => firstOrderAt(theta).gradient[name], weights);
        assertCloseByName(hessian[name], row, DIFFERENCE_TOLERANCE);
      }
    });
  });

  Deno.test(`case 3: the gradients of expectations from each edge's ${form}`, async () => {
    await forAllAsync(weightedForests(), async ({ forest, weights }) => {
      // One quantity is constant, and one depends on θ and on a parameter of its own.
      const quantitiesAt = (theta) => (edge) => ({
        size: 1,
        moving: {
          value: edge * theta.f * theta.own,
          gradient: { f: edge * theta.own, own: edge * theta.f },
        },
      });
      const theta = { ...weights, own: 0.5 };
      const model = { ...modelAt(forest, theta), quantities: quantitiesAt(theta) };
      const found = expectationGradient(forest, model);
      const ofDerivation = {
        size: () => (d) => d.edges.length,
        moving: ({ f, own }) => (d) => sum(d.edges) * f * own,
      };
      for (const [name, r] of Object.entries(ofDerivation)) {
        const mean = (at) => bruteTotal(forest, at, r(at)) / bruteTotal(forest, at);
        assertClose(found[name].value, mean(theta));
        const expected = await finiteDifferences(mean, theta);
        assertCloseByName(found[name].gradient, expected, DIFFERENCE_TOLERANCE);
      }
    });
  });
}

Deno.test("log-linear derivatives are means and covariances, with zero and huge weights", () => {
  forAll(weightedForests({ extreme: true }), ({ forest, weights }) => {
    const score = (edge) => {
      const features = forest.features(edge);
      return { value: dot(features, weights), gradient: features };
    };
    const { logZ, expect } = enumerateDistribution(forest, weights);
    const mean = byFeature((name) => expect((d) => d.features[name] ?? 0));
    const centred = (d, name) => (d.features[name] ?? 0) - mean[name];
    const { value, gradient, hessian } = logPartitionHessian(forest, { score });
    const means = expectationGradient(forest, { score, quantities: (e) => forest.features(e) });
    assertClose(value, logZ);
    assert.equal(gradient.zero ?? 0, 0);
    assert.ok(Object.values(hessian).flatMap(Object.values).every(Number.isFinite));
    for (const i of FEATURES) {
      assertClose(gradient[i] ?? 0, mean[i], 1e-12);
      for (const j of FEATURES) {
        const covariance = expect((d) => centred(d, i) * centred(d, j));
        assertClose(hessian[i]?.[j] ?? 0, covariance, 1e-11);
        assertClose(means[i]?.gradient[j] ?? 0, covariance, 1e-11);
      }
    }
  });
});

Deno.test("equation 10: the entropy's gradient follows from cases 1 and 3", async () => {
  await forAllAsync(weightedForests(), async ({ forest, weights }) => {
    const score = (e) => ({
      value: dot(forest.features(e), weights),
      gradient: forest.features(e),
    });
    const logZ = logPartitionGradient(forest, { score });
    const { logP } = expectationGradient(forest, {
      score,
      quantities: (e) => ({ logP: score(e) }),
    });
    const entropy = (theta) =>
      enumerateDistribution(forest, theta).expect((d) => -Math.log(d.probability));
    assertClose(logZ.value - logP.value, entropy(weights));
    const gradient = byFeature((name) => (logZ.gradient[name] ?? 0) - (logP.gradient[name] ?? 0));
    assertCloseByName(gradient, await finiteDifferences(entropy, weights), DIFFERENCE_TOLERANCE);
  });
});

Deno.test("a weight of zero may still have a slope, and every parameter gets an entry", () => {
  const forest = new ForestBuilder().edge("N").edge("S", { tails: ["N"] }).edge("S").build();
  // Z = 3x + 2, at x = 0.
  const weights = [{ value: 0, gradient: { x: 1, idle: 0 } }, { value: 3 }, { value: 2 }];
  const { gradient, hessian } = logPartitionHessian(forest, { weight: (edge) => weights[edge] });
  assertClose(gradient.x, 3 / 2);
  assertClose(hessian.x.x, -9 / 4);
  assert.deepEqual([gradient.idle, hessian.idle], [0, { x: 0, idle: 0 }]);
});

Deno.test("wrong models say what was expected", () => {
  const forest = new ForestBuilder().edge("S").build();
  const constant = (value) => () => ({ value });
  const mistakes = [
    [undefined, /either \{ weight/],
    [{ weight: constant(1), score: constant(1) }, /either \{ weight/],
    [{ weight: () => 0.5 }, /\{ value, gradient \} .* edge 0, found 0.5/],
    [{ score: constant(NaN) }, /edge 0, found NaN/],
    [{ score: constant(Infinity) }, /a finite weight for edge 0/],
    [{ score: constant(-Infinity) }, /Z above 0, found 0/],
    [{ weight: constant(-1) }, /Z above 0, found less/],
    [{ weight: () => ({ value: 1, gradient: [1, 2] }) }, /a vector by name/],
  ];
  for (const [model, message] of mistakes) {
    assert.throws(() => logPartitionGradient(forest, model), { name: "InputError", message });
  }
  assert.throws(() => expectationGradient(forest, { score: constant(0) }), /expected quantities/);
});
