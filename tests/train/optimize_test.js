import { adaptiveGradient } from "../../lib/optimize/adaptive_gradient.ts";
import { lbfgs } from "../../lib/optimize/lbfgs.ts";
import { evaluate, expectedLoss, ForestBuilder, optimize, withL2 } from "../../mod.ts";
import { sum } from "../distribution/oracle.js";
import { assert, assertClose } from "../support/assert.js";

/** Runs an optimiser on `f`, which gives `[value, gradient]`, and checks that each step descends. */
async function minimise(optimizer, f, start, mostSteps) {
  const probe = (point) => {
    const [value, gradient] = f([...point]);
    return Promise.resolve({ point, value, gradient: Float64Array.from(gradient) });
  };
  let last = await probe(Float64Array.from(start));
  let steps = 0;
  for await (const next of optimizer(probe, last)) {
    assert.ok(next.value < last.value);
    last = next;
    if (++steps === mostSteps) break;
  }
  return { point: [...last.point], steps };
}

const assertNear = (point, expected, tolerance) =>
  expected.forEach((entry, i) => assertClose(point[i], entry, tolerance));

/** Least at (0, 1, 2, …), and i + 1 times as steep along axis i. */
const bowl = (
  x,
) => [sum(x.map((v, i) => (i + 1) * (v - i) ** 2)), x.map((v, i) => 2 * (i + 1) * (v - i))];

const rosenbrock = ([x, y]) => [
  (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  [-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)],
];

for (
  const [name, optimizer] of Object.entries({
    "L-BFGS": lbfgs,
    "adaptive gradient": adaptiveGradient,
  })
) {
  Deno.test(`${name} finds the bottom of a bowl, whatever the function's units`, async () => {
    for (const unit of [1e-8, 1, 1e8]) {
      const f = (x) => [unit * bowl(x)[0], bowl(x)[1].map((slope) => unit * slope)];
      assertNear(
        (await minimise(optimizer, f, [9, -9, 9, -9, 9], 200)).point,
        [0, 1, 2, 3, 4],
        1e-6,
      );
    }
  });

  Deno.test(`${name} finds a minimum at a kink, as clipping makes`, async () => {
    const f = ([x]) => [Math.abs(x - 3), [x < 3 ? -1 : 1]];
    assertNear((await minimise(optimizer, f, [-5], 200)).point, [3], 1e-5);
  });

  Deno.test(`${name} steps back from where the function is not defined`, async () => {
    const f = ([x]) => [x - Math.log(x) / 100, [1 - 1 / (100 * x)]];
    assertNear((await minimise(optimizer, f, [5], 200)).point, [0.01], 1e-6);
  });

  Deno.test(`${name} ends at once where the gradient is zero`, async () => {
    assert.deepEqual(await minimise(optimizer, bowl, [0, 1], 10), { point: [0, 1], steps: 0 });
  });
}

Deno.test("L-BFGS follows Rosenbrock's valley to its end in under 60 steps", async () => {
  assertNear((await minimise(lbfgs, rosenbrock, [-1.2, 1], 60)).point, [1, 1], 1e-6);
});

const coin = new ForestBuilder()
  .edge("S", { target: "heads", features: { f: 1, g: 1 } })
  .edge("S", { target: "tails" })
  .build();
const data = { forests: [coin] };
const tails = expectedLoss({ loss: () => [0, 1], temperature: 0.5 });

for (const optimizer of ["lbfgs", "adaptive-gradient"]) {
  Deno.test(`optimize with ${optimizer} reaches the Boltzmann distribution`, async () => {
    // Risk − T·entropy is least where P(d) ∝ exp(−loss / T), and is −T log Z there.
    const options = { data, optimizer, weights: { g: -1, other: 7 }, features: ["f"] };
    const { weights, value, trace } = await optimize(tails, options);
    assertClose(weights.f + weights.g, 2, 1e-3);
    assert.deepEqual([weights.g, weights.other], [-1, 7]);
    assertClose(value, -0.5 * Math.log(1 + Math.exp(-2)), 1e-6);
    assert.equal(value, (await evaluate(tails, { ...data, weights })).value);
    assert.deepEqual(trace, trace.toSorted((a, b) => b - a));
  });
}

Deno.test("optimize takes a user's optimiser, and no more steps than it is allowed", async () => {
  async function* plainDescent(probe, at) {
    while (true) yield at = await probe(at.point.map((entry, i) => entry - at.gradient[i]));
  }
  const objective = withL2(tails, { strength: 0.01 });
  const { trace } = await optimize(objective, { data, optimizer: plainDescent, maxSteps: 3 });
  assert.equal(trace.length, 4);
  assert.ok(trace[3] < trace[2]);
});

Deno.test("optimize says what it expected", async () => {
  await assert.rejects(optimize(tails, data), /{ data: { forests, references } }/);
  await assert.rejects(optimize(tails, { data, optimizer: "newton" }), /one of lbfgs/);
  await assert.rejects(optimize(tails, { data, features: ["F"] }), /among f, g, found "F"/);
});
