import { projectiveTree, spanningTree } from "../../core.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { assert, assertClose } from "../support/assert.js";
import { CASES, range } from "./cases.js";
import { holdRanking, holdSamples, holdToEnumeration, randomArrays } from "./contract.js";

const SUBJECTS = [
  "spanning trees",
  "spanning trees with several roots",
  "spanning trees with labels",
]
  .map((title) => CASES[title]);

Deno.test("spanning trees are as many as Cayley's formula says, at a size past enumeration", () => {
  const arc = new Float64Array(201 ** 2);
  assertClose(spanningTree({ length: 200 }).distribution({ arc }).logZ, 199 * Math.log(200));
  const forests = spanningTree({ length: 200, singleRoot: false }).distribution({ arc });
  assertClose(forests.logZ, 199 * Math.log(201));
  assertClose(forests.marginals().arc[1], 2 / 201);
});

Deno.test("sparse spanning trees are those of enumeration, or are found to be none", () => {
  for (const subject of SUBJECTS) {
    for (const seed of range(40)) {
      const random = seededRandom(seed, 1);
      const { arc } = randomArrays(subject, seed, [2, 200, 1e5][seed % 3]);
      const scores = { arc: arc.map((score) => random() < 0.5 ? -Infinity : score) };
      const isAllowed = (tree) => subject.partsOf(tree).arc.every((i) => scores.arc[i] > -Infinity);
      if (subject.values.some(isAllowed)) {
        holdToEnumeration(subject, scores, 1e-8);
        holdRanking(subject, scores, 5);
      } else assert.throws(() => subject.shape.distribution(scores), /allow some structure/);
    }
  }
});

Deno.test("a cycle that far outweighs its exits costs no digits, and is sampled without bias", () => {
  for (const subject of SUBJECTS.slice(0, 2)) {
    for (const strength of [4, 40, 4000]) {
      const { arc } = randomArrays(subject, 1);
      for (const [head, word] of [[1, 2], [2, 1], [3, 4], [4, 3]]) arc[head * 5 + word] += strength;
      holdToEnumeration(subject, { arc });
      holdSamples(subject, { arc }, 400);
    }
  }
});

Deno.test("long sentences at large scores have marginals that agree with log Z and the best tree", () => {
  const shape = spanningTree({ length: 40 });
  for (const spread of [3, 100, 1e4, 1e8]) {
    const { arc } = randomArrays({ shape }, 2, spread);
    const p = shape.distribution({ arc });
    const marginals = p.marginals().arc;
    const sumOf = (parts) => parts.reduce((sum, part) => sum + marginals[part], 0);
    for (const word of range(40, 1)) {
      assertClose(sumOf(range(41).map((h) => 41 * h + word)), 1, 1e-11);
    }
    assertClose(sumOf(range(41)), 1, 1e-11);
    const { value, score } = p.best();
    assert.ok(score > projectiveTree({ length: 40 }).distribution({ arc }).best().score);
    const part = 41 * value[6] + 7;
    const logZ = (step) => shape.distribution({ arc: arc.with(part, arc[part] + step) }).logZ;
    assertClose(Math.expm1(logZ(Math.LN2) - p.logZ), marginals[part], 1e-12 * spread + 1e-11);
    if (spread === 1e8) assertClose(p.logProb(value), 0, 1e-5);
  }
});

Deno.test("a mask that some arc of every tree must have is an error that names the score", () => {
  const arc = new Float64Array(9).fill(-1e30, 0, 3);
  assert.throws(
    () => spanningTree({ length: 2, singleRoot: false }).distribution({ arc }),
    /without rounding .* scores.arc\[[12]\], at \[0, [12]\], to be -1e\+30/,
  );
});

Deno.test("an arc that no tree can use does not make a divergence infinite", () => {
  const shape = spanningTree({ length: 3 });
  const { arc } = randomArrays({ shape }, 3);
  for (const head of [0, 3]) arc[4 * head + 1] = -Infinity;
  const p = shape.distribution({ arc });
  assertClose(p.klDivergence(shape.distribution({ arc: arc.with(4 * 1 + 2, -Infinity) })), 0);
  assert.equal(
    p.klDivergence(shape.distribution({ arc: arc.with(4 * 1 + 3, -Infinity) })),
    Infinity,
  );
});

Deno.test("the kernel agrees with the general passes at every size round its blocks", () => {
  for (const length of range(18, 1).reverse()) {
    const shape = spanningTree({ length, labels: 1 + length % 3, singleRoot: length % 4 > 0 });
    const [scores, costs] = [1, 2].map((seed) => randomArrays({ shape }, seed, 6));
    const p = shape.distribution(scores);
    const product = p.hessianTimes(costs).arc;
    // Only the general passes find a covariance.
    for (const seed of [3, 4]) {
      const { arc } = randomArrays({ shape }, seed);
      const expected = product.reduce((sum, slope, i) => sum + slope * arc[i], 0);
      assertClose(p.covariance(costs, { arc }), expected, 1e-11);
    }
  }
});
