import {
  booleanSemiring,
  countingSemiring,
  denseVectorModule,
  expectationSemiring,
  fromSignedLog,
  kBestSemiring,
  liftedSemiring,
  logSemiring,
  realSemiring,
  secondOrderSemiring,
  signedLogRatio,
  signedLogSemiring,
  sparseVectorModule,
  toSignedLog,
  tropicalSemiring,
  viterbiSemiring,
} from "../../lib/semiring/mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

Deno.test("Table 3: signed logs add and multiply as the reals do, for every pair of signs", () => {
  const values = [-7, -2, -0.5, 0, 0.5, 2, 7];
  for (const a of values) {
    for (const b of values) {
      const logs = [toSignedLog(a), toSignedLog(b)];
      assertClose(fromSignedLog(signedLogSemiring.plus(...logs)), a + b, 1e-14);
      assertClose(fromSignedLog(signedLogSemiring.times(...logs)), a * b, 1e-14);
    }
    const cancelled = signedLogSemiring.plus(toSignedLog(a), toSignedLog(-a));
    assert.deepEqual(cancelled, signedLogSemiring.zero);
  }
});

Deno.test("signed logs hold scores of ±10⁵, and the difference of two close weights", () => {
  const { plus, times, one } = signedLogSemiring;
  for (const log of [1e5, -1e5]) {
    const weight = { sign: 1, log };
    assert.deepEqual(times(weight, { sign: 1, log: -log }), one);
    assertClose(signedLogRatio(plus(weight, times(weight, toSignedLog(-4))), weight), -3);
  }
  assertClose(plus(one, { sign: -1, log: -1e-20 }).log, Math.log(1e-20));
});

Deno.test("zero times an infinite weight is zero", () => {
  const infinite = [
    [realSemiring, -Infinity],
    [logSemiring, Infinity],
    [viterbiSemiring, Infinity],
    [tropicalSemiring, -Infinity],
    [signedLogSemiring, toSignedLog(-Infinity)],
  ];
  for (const [{ zero, plus, times }, value] of infinite) {
    assert.deepEqual([times(zero, value), times(value, zero), plus(zero, zero)], [
      zero,
      zero,
      zero,
    ]);
  }
  const { weight, zero } = secondOrderSemiring(realSemiring);
  assert.deepEqual(weight({ p: 0, r: Math.log(0), s: Math.log(0) }), zero);
});

Deno.test("a closure is the sum of all powers", () => {
  const powerSeries = (semiring, a) => {
    let sum = semiring.one;
    for (let i = 0; i < 200; i++) sum = semiring.plus(semiring.one, semiring.times(a, sum));
    return sum;
  };
  const numbers = (value) =>
    typeof value === "object" ? Object.values(value).flatMap(numbers) : [Number(value)];
  const pairs = denseVectorModule(realSemiring, 2);
  const cases = [
    [realSemiring, -0.5],
    [logSemiring, -0.5],
    [signedLogSemiring, toSignedLog(-0.5)],
    [viterbiSemiring, -1],
    [tropicalSemiring, 1],
    [booleanSemiring, false],
    [kBestSemiring(6), [-1, -2.5]],
    [expectationSemiring(realSemiring), { p: 0.5, r: 3 }],
    [
      secondOrderSemiring(realSemiring, pairs.outer(pairs)),
      { p: 0.5, r: [1, 2], s: [3, -5], t: [[1, 2], [3, 4]] },
    ],
  ];
  for (const [semiring, a] of cases) {
    const [actual, expected] = [semiring.star(a), powerSeries(semiring, a)].map(numbers);
    assert.equal(actual.length, expected.length);
    actual.forEach((value, i) => assertClose(value, expected[i]));
  }
});

Deno.test("a closure that diverges is an error, and one that cannot exist is absent", () => {
  const cases = [
    [realSemiring, 1],
    [logSemiring, 0],
    [signedLogSemiring, toSignedLog(-2)],
    [viterbiSemiring, 1],
    [tropicalSemiring, -1],
    [kBestSemiring(2), [1]],
    [expectationSemiring(realSemiring), { p: 2, r: 0 }],
  ];
  for (const [semiring, a] of cases) assert.throws(() => semiring.star(a), /closure converges/);
  assert.equal(expectationSemiring(countingSemiring).star, undefined);
  assert.equal(secondOrderSemiring(countingSemiring).star, undefined);
});

Deno.test("a k-best product is the best k of all pairs", () => {
  const descending = (list) => list.toSorted((a, b) => b - a);
  const lists = fc.array(fc.integer({ min: -20, max: 20 })).map(descending);
  forAll(fc.tuple(fc.integer({ min: 1, max: 12 }), lists, lists), ([k, a, b]) => {
    const all = descending(a.flatMap((x) => b.map((y) => x + y)));
    assert.deepEqual(kBestSemiring(k).times(a, b), all.slice(0, k));
  });
});

Deno.test("footnote 10: for vectors with r = s, t gains r₁r₂ᵀ + r₂r₁ᵀ and not 2r₁r₂ᵀ", () => {
  const pairs = denseVectorModule(realSemiring, 2);
  const { times, weight } = secondOrderSemiring(realSemiring, pairs.outer(pairs));
  const [a, b] = [[1, 0], [0, 1]].map((r) => weight({ p: 1, r, s: r }));
  assert.deepEqual(times(a, b).t, [[1, 1], [1, 1]]);
});

Deno.test("any name is an ordinary name in a sparse vector", () => {
  const { plus, scale } = sparseVectorModule(realSemiring);
  const vector = JSON.parse('{ "__proto__": 1, "constructor": 2 }');
  const sum = plus({ a: 1 }, plus(vector, scale(2, vector)));
  assert.deepEqual(Object.entries(sum), [["a", 1], ["__proto__", 3], ["constructor", 6]]);
});

Deno.test("a dense vector may be a typed array", () => {
  const pairs = denseVectorModule(realSemiring, 2);
  assert.deepEqual(pairs.scale(0.5, Int32Array.of(1, 3)), [0.5, 1.5]);
});

Deno.test("wrong arguments say what was expected", () => {
  const pairs = denseVectorModule(realSemiring, 2);
  const sparse = sparseVectorModule(realSemiring);
  const mistakes = [
    [() => kBestSemiring(0), /k to be a whole number/],
    [() => kBestSemiring(2, Math.max), /a ranking/],
    [() => expectationSemiring("real"), /a semiring, .* found the string "real"/],
    [() => expectationSemiring(realSemiring, sparseVectorModule), /a module, .* found a function/],
    [() => expectationSemiring(realSemiring).weight(0.5, 2), /an edge's \{ p, r \}, found 0.5/],
    [() => expectationSemiring(signedLogSemiring).weight({ p: 0.5, r: 2 }), /p .* found 0.5/],
    [() => secondOrderSemiring(realSemiring, sparse), /a product of modules/],
    [() => secondOrderSemiring(realSemiring).weight({ p: 1, r: 2 }), /\{ p, r, s \}/],
    [() => liftedSemiring(realSemiring), /a second-order semiring/],
    [() => denseVectorModule(realSemiring), /size/],
    [() => pairs.scale(2, [1, 2, 3]), /a vector of 2, found an array of 3/],
    [() => pairs.plus([1, 2], [1]), /a vector of 2, found an array of 1/],
    [() => sparse.scale(2, new Map()), /a vector by name/],
    [() => sparseVectorModule(signedLogSemiring).scale(toSignedLog(2), { a: 3 }), /found 3/],
    [() => toSignedLog(NaN), /a number, found NaN/],
    [() => fromSignedLog(3), /a signed log/],
    [() => signedLogRatio(toSignedLog(1), toSignedLog(0)), /a divisor other than 0/],
  ];
  for (const [mistake, message] of mistakes) {
    assert.throws(mistake, { name: "InputError", message });
  }
});
