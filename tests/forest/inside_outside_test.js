import { ForestBuilder } from "../../lib/forest/builder.ts";
import { inside, insideOutside, outside } from "../../lib/forest/inside_outside.ts";
import {
  booleanSemiring,
  countingSemiring,
  denseVectorModule,
  expectationSemiring,
  kBestSemiring,
  logSemiring,
  realSemiring,
  scalarModule,
  secondOrderSemiring,
  signedLogRatio,
  signedLogSemiring,
  sparseVectorModule,
  toSignedLog,
  tropicalSemiring,
  viterbiSemiring,
} from "../../lib/semiring/mod.ts";
import { assert, assertClose } from "../support/assert.js";
import {
  dot,
  enumerate,
  enumerateDistribution,
  FEATURES,
  weightedForests,
} from "../support/forests.js";
import { forAll } from "../support/property.js";

const total = (forest, weighting) => inside(forest, weighting).at(-1);
const scoresOf = (forest, weights) => (edge) => dot(forest.features(edge), weights);
const sum = (values) => values.reduce((a, b) => a + b, 0);

for (const extreme of [false, true]) {
  const forests = weightedForests({ extreme });
  const on = extreme ? "with zero and huge weights" : "on ordinary forests";

  Deno.test(`each basic semiring's total agrees with enumeration ${on}`, () => {
    forAll(forests, ({ forest, weights }) => {
      const score = scoresOf(forest, weights);
      const { derivations, logZ } = enumerateDistribution(forest, weights);
      const ranked = derivations.map((d) => d.score).sort((a, b) => b - a);
      const totalIn = (semiring, weight) => total(forest, { semiring, weight });
      assertClose(totalIn(logSemiring, score), logZ);
      assertClose(totalIn(signedLogSemiring, (e) => ({ sign: 1, log: score(e) })).log, logZ);
      assertClose(totalIn(viterbiSemiring, score), ranked[0]);
      assertClose(totalIn(tropicalSemiring, (e) => -score(e)), -ranked[0]);
      assert.deepEqual(totalIn(kBestSemiring(7), (e) => [score(e)]), ranked.slice(0, 7));
      assert.equal(totalIn(countingSemiring, () => 1n), BigInt(enumerate(forest).length));
      assert.equal(
        totalIn(booleanSemiring, (e) => e % 3 !== 1),
        enumerate(forest).some(({ edges }) => edges.every((e) => e % 3 !== 1)),
      );
    });
  });

  Deno.test(`α(v) β(v) / Z is the expected number of uses of v ${on}`, () => {
    forAll(forests, ({ forest, weights }) => {
      const { logZ, expect } = enumerateDistribution(forest, weights);
      const weighting = { semiring: logSemiring, weight: scoresOf(forest, weights) };
      const beta = inside(forest, weighting);
      outside(forest, weighting).forEach((alpha, node) => {
        const uses = expect(({ edges }) => edges.filter((e) => forest.head(e) === node).length);
        assertClose(Math.exp(alpha + beta[node] - logZ), uses);
      });
    });
  });

  Deno.test(`both orders in signed logs agree with enumeration, by both algorithms, ${on}`, () => {
    const vectors = sparseVectorModule(signedLogSemiring);
    const first = expectationSemiring(signedLogSemiring, vectors);
    const second = secondOrderSemiring(signedLogSemiring, vectors.outer(vectors));
    forAll(forests, ({ forest, weights }) => {
      const { logZ, expect } = enumerateDistribution(forest, weights);
      const parts = (edge) => {
        const features = Object.entries(forest.features(edge));
        const r = Object.fromEntries(features.map(([name, value]) => [name, toSignedLog(value)]));
        return { p: { sign: 1, log: scoresOf(forest, weights)(edge) }, r, s: r };
      };
      for (const semiring of [first, second]) {
        for (const algorithm of [total, insideOutside]) {
          const weight = (edge) => semiring.weight(parts(edge));
          const { p, r, s, t } = algorithm(forest, { semiring, weight });
          const mean = (value) => signedLogRatio(value ?? signedLogSemiring.zero, p);
          assertClose(p.log, logZ);
          assert.equal(mean(r.zero), 0);
          for (const i of FEATURES) {
            assertClose(mean(r[i]), expect((d) => d.features[i] ?? 0));
            if (semiring === first) continue;
            assertClose(mean(s[i]), expect((d) => d.features[i] ?? 0));
            for (const j of FEATURES) {
              const product = expect(({ features }) => (features[i] ?? 0) * (features[j] ?? 0));
              assertClose(mean(t[i]?.[j]), product);
            }
          }
        }
      }
    });
  });
}

Deno.test("inside gives every node's sum of products, for weights of either sign", () => {
  const weight = (edge) => [0.5, -1.5, 2, 0][edge % 4];
  forAll(weightedForests(), ({ forest }) => {
    inside(forest, { semiring: realSemiring, weight }).forEach((beta, node) => {
      const products = enumerate(forest, node)
        .map(({ edges }) => edges.reduce((product, edge) => product * weight(edge), 1));
      assertClose(beta, sum(products));
    });
  });
});

Deno.test("inside-outside handles r and s of different shapes, and a weight of zero", () => {
  const scalars = scalarModule(realSemiring);
  const [pairs, triples] = [2, 3].map((size) => denseVectorModule(realSemiring, size));
  const shapes = [
    [scalars.outer(triples), (edge) => edge - 2, (edge) => [1, edge, -edge / 2]],
    [pairs.outer(scalars), (edge) => [edge % 2, -1], (edge) => edge],
    [pairs.outer(triples), (edge) => [edge % 2, -1], (edge) => [1, edge, -edge / 2]],
  ];
  const p = (edge) => [0.5, 1.5, 0, 1][edge % 4];
  forAll(weightedForests(), ({ forest }) => {
    for (const [product, r, s] of shapes) {
      const semiring = secondOrderSemiring(realSemiring, product);
      const weight = (edge) => semiring.weight({ p: p(edge), r: r(edge), s: s(edge) });
      const t = [insideOutside(forest, { semiring, weight }).t].flat(2);
      const width = [s(0)].flat().length;
      assert.equal(t.length, [r(0)].flat().length * width);
      t.forEach((value, at) => {
        const terms = enumerate(forest).map(({ edges }) =>
          edges.reduce((weight, edge) => weight * p(edge), 1) *
          sum(edges.map((edge) => [r(edge)].flat()[Math.floor(at / width)])) *
          sum(edges.map((edge) => [s(edge)].flat()[at % width]))
        );
        assertClose(value, sum(terms));
      });
    }
  }, 25);
});

Deno.test("⊗ takes a derivation's edges in prefix order", () => {
  const sequences = {
    zero: [],
    one: [[]],
    plus: (a, b) => [...a, ...b],
    times: (a, b) => a.flatMap((x) => b.map((y) => [...x, ...y])),
  };
  forAll(weightedForests(), ({ forest }) => {
    const found = total(forest, { semiring: sequences, weight: (edge) => [[edge]] });
    assert.deepEqual(found, enumerate(forest).map(({ edges }) => edges));
  });
});

Deno.test("a k-best semiring with a ranking carries the derivations", () => {
  const semiring = kBestSemiring(5, {
    one: { score: 0, edges: [] },
    times: (a, b) => ({ score: a.score + b.score, edges: [...a.edges, ...b.edges] }),
    compare: (a, b) => b.score - a.score,
  });
  forAll(weightedForests(), ({ forest, weights }) => {
    const weight = (edge) => [{ score: scoresOf(forest, weights)(edge), edges: [edge] }];
    const best = total(forest, { semiring, weight });
    const all = enumerateDistribution(forest, weights).derivations.sort((a, b) =>
      b.score - a.score
    );
    const scoreOf = new Map(all.map(({ edges, score }) => [edges.join(), score]));
    assert.equal(new Set(best.map(({ edges }) => edges.join())).size, Math.min(5, all.length));
    best.forEach(({ edges }, rank) => assert.equal(scoreOf.get(edges.join()), all[rank].score));
  });
});

Deno.test("counts are exact far beyond 2⁵³", () => {
  const builder = new ForestBuilder().edge(0).edge(0).edge(0);
  for (let node = 1; node <= 8; node++) builder.edge(node, { tails: [node - 1, node - 1] });
  assert.equal(
    total(builder.build(), { semiring: countingSemiring, weight: () => 1n }),
    3n ** 256n,
  );
});

Deno.test("a lattice 10⁶ nodes deep needs no stack", () => {
  const depth = 1e6;
  const builder = new ForestBuilder().edge(0);
  for (let node = 1; node < depth; node++) builder.edge(node, { tails: [node - 1] });
  const semiring = expectationSemiring(realSemiring);
  const step = semiring.weight({ p: 1, r: 1 });
  assert.deepEqual(insideOutside(builder.build(), { semiring, weight: () => step }), {
    p: 1,
    r: depth,
  });
});

Deno.test("wrong arguments say what was expected", () => {
  const forest = new ForestBuilder().edge("S").build();
  const real = { semiring: realSemiring, weight: () => 1 };
  const mistakes = [
    [() => inside("forest.json", real), /a Forest, found the string/],
    [() => inside(forest, realSemiring), /expected \{ semiring, weight/],
    [() => outside(forest), /expected \{ semiring, weight/],
    [() => inside(forest, { ...real, semiring: kBestSemiring }), /a semiring, .* a function/],
    [() => inside(forest, { ...real, weight: () => {} }), /edge 0 .* found undefined/],
    [() => inside(forest, { ...real, weight: () => NaN }), /edge 0 .* found NaN/],
    [() => inside(forest, { ...real, semiring: countingSemiring }), /edge 0 .* found 1/],
    [() => insideOutside(forest, real), /an expectation semiring/],
  ];
  for (const [mistake, message] of mistakes) {
    assert.throws(mistake, { name: "InputError", message });
  }
});
