import {
  booleanSemiring,
  countingSemiring,
  denseVectorModule,
  expectationSemiring,
  findBrokenLaws,
  kBestSemiring,
  liftedSemiring,
  logSemiring,
  realSemiring,
  scalarModule,
  secondOrderSemiring,
  signedLogSemiring,
  sparseVectorModule,
  toSignedLog,
  tropicalSemiring,
  viterbiSemiring,
} from "../../lib/semiring/mod.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

const reals = fc.integer({ min: -12, max: 12 }).map((n) => n / 8);
const scores = fc.oneof(reals, reals, fc.constantFrom(1e5, -1e5, -Infinity, Infinity));
const signedLogs = reals.map(toSignedLog);
const integers = fc.bigInt(-(10n ** 20n), 10n ** 20n);
const arrays = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });
const named = (entry) =>
  fc.uniqueArray(fc.tuple(fc.constantFrom("a", "__proto__", "constructor"), entry), {
    selector: ([name]) => name,
  }).map(Object.fromEntries);
const nonzero = reals.filter((value) => value !== 0);
const sparseRows = named(nonzero).filter((row) => Object.keys(row).length > 0);
const lists = fc.array(reals, { maxLength: 3 }).map((list) => list.sort((a, b) => b - a));
const record = (fields) => fc.record(fields, { noNullPrototype: true });

const scalars = scalarModule(realSemiring);
const [pairs, triples] = [2, 3].map((size) => denseVectorModule(realSemiring, size));
const sparse = sparseVectorModule(realSemiring);
const denseOrder = secondOrderSemiring(realSemiring, pairs.outer(triples));
const denseTuples = record({
  p: reals,
  r: arrays(reals, 2),
  s: arrays(reals, 3),
  t: arrays(arrays(reals, 3), 2),
});
const firstOrder = (p, r = p) => record({ p, r });
const secondOrder = (p, r = p, s = p, t = p) => record({ p, r, s, t });

const CASES = {
  "real": [realSemiring, reals],
  "log": [logSemiring, scores],
  "signed log": [signedLogSemiring, signedLogs],
  "Viterbi": [viterbiSemiring, scores],
  "tropical": [tropicalSemiring, scores],
  "Boolean": [booleanSemiring, fc.boolean()],
  "counting": [countingSemiring, integers],
  "3-best": [kBestSemiring(3), lists],
  "scalar expectation": [expectationSemiring(realSemiring), firstOrder(reals)],
  "log expectation": [expectationSemiring(logSemiring), firstOrder(reals)],
  "Viterbi expectation": [expectationSemiring(viterbiSemiring), firstOrder(scores)],
  "counting expectation": [expectationSemiring(countingSemiring), firstOrder(integers)],
  "dense expectation": [
    expectationSemiring(realSemiring, pairs),
    firstOrder(reals, arrays(reals, 2)),
  ],
  "sparse expectation": [
    expectationSemiring(realSemiring, sparse),
    firstOrder(reals, named(nonzero)),
  ],
  "matrix expectation": [
    expectationSemiring(realSemiring, sparse.outer(sparse).t),
    firstOrder(reals, named(sparseRows)),
  ],
  "scalar second-order": [secondOrderSemiring(realSemiring), secondOrder(reals)],
  "signed-log second-order": [secondOrderSemiring(signedLogSemiring), secondOrder(signedLogs)],
  "dense second-order": [denseOrder, denseTuples],
  "sparse second-order": [
    secondOrderSemiring(realSemiring, sparse.outer(sparse)),
    secondOrder(reals, named(nonzero), named(nonzero), named(sparseRows)),
  ],
  "scalar-by-sparse second-order": [
    secondOrderSemiring(realSemiring, scalars.outer(sparse)),
    secondOrder(reals, reals, named(nonzero), named(nonzero)),
  ],
  "sparse-by-dense second-order": [
    secondOrderSemiring(realSemiring, sparse.outer(pairs)),
    secondOrder(reals, named(nonzero), arrays(reals, 2), named(arrays(nonzero, 2))),
  ],
  "lifted": [liftedSemiring(denseOrder), denseTuples.map(liftedSemiring(denseOrder).nest)],
};

for (const [name, [semiring, elements]] of Object.entries(CASES)) {
  Deno.test(`the ${name} semiring keeps the laws`, () => {
    forAll(arrays(elements, 3), (values) => {
      const broken = findBrokenLaws(semiring, { values, commutative: true });
      assert.deepEqual(broken.map(({ message }) => message), []);
    }, 15);
  });
}

Deno.test("Table 4: the lifted first order is isomorphic to the second order", () => {
  const lifted = liftedSemiring(denseOrder);
  const { nest, flatten } = lifted;
  const digits = (tuple) =>
    Object.values(tuple).flat(2).map((value) => Math.round(value * 2 ** 20) + 0);
  const assertSame = (nested, tuple) => assert.deepEqual(digits(flatten(nested)), digits(tuple));
  assertSame(lifted.zero, denseOrder.zero);
  assertSame(lifted.one, denseOrder.one);
  forAll(fc.tuple(denseTuples, denseTuples), ([a, b]) => {
    assert.deepEqual(flatten(nest(a)), a);
    assertSame(lifted.plus(nest(a), nest(b)), denseOrder.plus(a, b));
    assertSame(lifted.times(nest(a), nest(b)), denseOrder.times(a, b));
    if (Math.abs(a.p) < 1) assertSame(lifted.star(nest(a)), denseOrder.star(a));
  });
});

const brokenNames = (semiring, options) => findBrokenLaws(semiring, options).map(({ law }) => law);

Deno.test("each law is reported by a semiring that breaks it", () => {
  const faults = {
    "zero is the identity of plus": { zero: 1 },
    "plus is commutative": { plus: (a, b) => a || b },
    "plus is associative": { plus: (a, b) => Math.abs(a - b) },
    "one is the left identity of times": { times: (a) => a },
    "one is the right identity of times": { times: (_, b) => b },
    "times is associative": { times: (a, b) => a ** b },
    "zero annihilates from the left": { times: (_, b) => b },
    "zero annihilates from the right": { times: (a) => a },
    "times distributes from the left": { times: (a, b) => a * b * b },
    "times distributes from the right": { times: (a, b) => a * a * b },
    "times is commutative": { times: (a) => a },
    "star unrolls on the left": { star: (a) => 1 + a },
    "star unrolls on the right": { star: (a) => 1 + a },
  };
  for (const [law, fault] of Object.entries(faults)) {
    const options = { values: [0.5, 2, 3], commutative: true };
    assert.ok(brokenNames({ ...realSemiring, ...fault }, options).includes(law), law);
  }
});

Deno.test("a broken law comes with its values and both sides", () => {
  const careless = { ...realSemiring, times: (a, b) => a * b };
  const [broken] = findBrokenLaws(careless, { values: [Infinity] })
    .filter(({ law }) => law === "zero annihilates from the left");
  assert.deepEqual(broken.values, [Infinity]);
  assert.match(broken.message, /0 ⊗ a = 0 fails for a = Infinity, where the sides are NaN and 0$/);
});

Deno.test("the checker compares sets and maps by content, and asks ⊗ to commute on request", () => {
  const languages = {
    zero: new Set(),
    one: new Set([""]),
    plus: (a, b) => a.union(b),
    times: (a, b) => new Set([...a].flatMap((x) => [...b].map((y) => x + y))),
  };
  const values = [new Set(["a", "b"]), new Set(["c"])];
  assert.deepEqual(brokenNames(languages, { values }), []);
  assert.deepEqual(brokenNames(languages, { values, commutative: true }), ["times is commutative"]);
  const sameSize = (a, b) => a.size === b.size;
  assert.deepEqual(brokenNames(languages, { values, commutative: true, equals: sameSize }), []);

  const forgetful = { zero: new Map(), one: new Map(), plus: (a) => a, times: (a) => a };
  const maps = [new Map([["x", 1]]), new Map([["x", 2]])];
  assert.deepEqual(findBrokenLaws(forgetful, { values: maps })[1].values, maps);
});

Deno.test("terms that cancel to within rounding break no law", () => {
  const terms = [0.1, 0.2, -0.3, 0];
  assert.deepEqual(brokenNames(signedLogSemiring, { values: terms.map(toSignedLog) }), []);
  const values = terms.map((a) => ({ p: 0.5, r: { a } }));
  assert.deepEqual(brokenNames(expectationSemiring(realSemiring, sparse), { values }), []);
});

Deno.test("Table 1 needs a commutative ⊗, and the checker shows it", () => {
  const matrices = {
    zero: [0, 0, 0, 0],
    one: [1, 0, 0, 1],
    plus: (x, y) => x.map((value, i) => value + y[i]),
    times: (
      [a, b, c, d],
      [e, f, g, h],
    ) => [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h],
  };
  const [x, y] = [[1, 2, 3, 4], [0, 1, 5, 2]];
  assert.deepEqual(brokenNames(matrices, { values: [x, y] }), []);
  const values = [{ p: x, r: y }, { p: y, r: x }];
  assert.deepEqual(brokenNames(expectationSemiring(matrices), { values }), [
    "times is associative",
  ]);
});

Deno.test("a semiring may be a class whose methods use this", () => {
  class Modular {
    zero = 0;
    one = 1;
    modulus = 7;
    plus(a, b) {
      return (a + b) % this.modulus;
    }
    times(a, b) {
      return (a * b) % this.modulus;
    }
  }
  const values = [{ p: 3, r: 4, s: 5, t: 6 }, { p: 2, r: 1, s: 6, t: 3 }];
  assert.deepEqual(brokenNames(secondOrderSemiring(new Modular()), { values }), []);
});

Deno.test("the checker refuses wrong arguments, and does not hide a fault in star", () => {
  assert.throws(() => findBrokenLaws(realSemiring, [1, 2]), /expected \{ values \}/);
  assert.throws(() => findBrokenLaws(realSemiring, { values: [] }), /expected \{ values \}/);
  assert.throws(() => findBrokenLaws({ zero: 0, one: 1 }, { values: [1] }), /plus\(a, b\)/);
  const faulty = { ...realSemiring, star: (a) => a.missing.field };
  assert.throws(() => findBrokenLaws(faulty, { values: [1] }), TypeError);
});
