// Li and Eisner's Examples 1 to 4, and Pauls, DeNero and Klein's Figures 4 and 5.
import { inside, insideOutside, outside } from "../../lib/forest/inside_outside.ts";
import {
  expectationSemiring,
  realSemiring,
  scalarModule,
  secondOrderSemiring,
  sparseVectorModule,
} from "../../lib/semiring/mod.ts";
import { assertClose } from "../support/assert.js";
import { dot, enumerateDistribution, FEATURES, weightedForests } from "../support/forests.js";
import { forAll } from "../support/property.js";

const wordsOn = (forest, edge) => forest.target(edge).filter((item) => typeof item === "string");
const weightsOf = (forest, weights) => (edge) => Math.exp(dot(forest.features(edge), weights));

/** r̄ / Z from the expectation semiring, against the mean of `ofDerivation` by enumeration. */
function assertExpectation(ofEdge, ofDerivation) {
  const semiring = expectationSemiring(realSemiring);
  forAll(weightedForests(), ({ forest, weights }) => {
    const p = weightsOf(forest, weights);
    const weight = (edge) => semiring.weight({ p: p(edge), r: ofEdge(forest, edge) });
    const { p: Z, r } = inside(forest, { semiring, weight }).at(-1);
    assertClose(r / Z, enumerateDistribution(forest, weights).expect(ofDerivation));
  });
}

Deno.test("Li's Example 1: the expected hypothesis length", () => {
  assertExpectation((forest, edge) => wordsOn(forest, edge).length, (d) => d.words.length);
});

Deno.test("Li's Example 2: the risk under an additive loss", () => {
  // Equation 8 with unigrams alone, θ₀ = −1 and θ₁ = 1.5.
  const reference = ["a", "c"];
  const loss = (words) => words.length - 1.5 * words.filter((w) => reference.includes(w)).length;
  assertExpectation((forest, edge) => loss(wordsOn(forest, edge)), (d) => loss(d.words));
});

Deno.test("Li's Example 3: an expected feature count", () => {
  assertExpectation((forest, edge) => forest.features(edge).h ?? 0, (d) => d.features.h ?? 0);
});

Deno.test("Li's Example 4: the variance of hypothesis length", () => {
  const semiring = secondOrderSemiring(realSemiring);
  forAll(weightedForests(), ({ forest, weights }) => {
    const weight = (edge) => {
      const { length } = wordsOn(forest, edge);
      return semiring.weight({ p: weightsOf(forest, weights)(edge), r: length, s: length });
    };
    const { p: Z, r, t } = inside(forest, { semiring, weight }).at(-1);
    const { expect } = enumerateDistribution(forest, weights);
    const mean = expect((d) => d.words.length);
    assertClose(t / Z - (r / Z) ** 2, expect((d) => (d.words.length - mean) ** 2));
  });
});

/** Pauls's recursions in the paper's notation, with siblings taken by position. */
function paulsRecursions(forest, w, l) {
  const [I, O, IHat, OHat] = [0, 0, 0, 0].map(() => new Array(forest.nodeCount).fill(0));
  const productOfI = (nodes) => nodes.reduce((product, v) => product * I[v], 1);
  const oneMarked = (nodes) =>
    nodes.reduce((sum, v, at) => sum + IHat[v] * productOfI(nodes.toSpliced(at, 1)), 0);
  // The mark is on h, under one of `nodes`, or above h.
  const marked = (h, nodes) =>
    w(h) * (
      l(h) * O[forest.head(h)] * productOfI(nodes) +
      O[forest.head(h)] * oneMarked(nodes) +
      OHat[forest.head(h)] * productOfI(nodes)
    );

  const edges = [...Array(forest.edgeCount).keys()];
  for (const h of edges) {
    const tails = forest.tails(h);
    I[forest.head(h)] += w(h) * productOfI(tails);
    IHat[forest.head(h)] += w(h) * (l(h) * productOfI(tails) + oneMarked(tails));
  }
  O[forest.root] = 1;
  for (const h of edges.toReversed()) {
    forest.tails(h).forEach((u, at, tails) => {
      O[u] += w(h) * O[forest.head(h)] * productOfI(tails.toSpliced(at, 1));
      OHat[u] += marked(h, tails.toSpliced(at, 1));
    });
  }
  return { I, O, IHat, OHat, DHat: edges.map((h) => marked(h, forest.tails(h))) };
}

Deno.test("Pauls's Figure 4 is inside and outside in the expectation semiring", () => {
  const semiring = expectationSemiring(realSemiring);
  forAll(weightedForests(), ({ forest, weights }) => {
    const [w, l] = [weightsOf(forest, weights), (h) => wordsOn(forest, h).length];
    const { I, O, IHat, OHat } = paulsRecursions(forest, w, l);
    const weighting = { semiring, weight: (h) => semiring.weight({ p: w(h), r: l(h) }) };
    const [beta, alpha] = [inside(forest, weighting), outside(forest, weighting)];
    for (let u = 0; u < forest.nodeCount; u++) {
      assertClose(beta[u].p / I[u], 1);
      assertClose(beta[u].r / I[u], IHat[u] / I[u]);
      assertClose(alpha[u].p / O[u], 1);
      assertClose(alpha[u].r / O[u], OHat[u] / O[u]);
    }
  });
});

Deno.test("Pauls's Figure 5 gives the second-order semiring's t̄", () => {
  const product = scalarModule(realSemiring).outer(sparseVectorModule(realSemiring));
  const semiring = secondOrderSemiring(realSemiring, product);
  forAll(weightedForests(), ({ forest, weights }) => {
    const [w, l] = [weightsOf(forest, weights), (h) => wordsOn(forest, h).length];
    const { DHat } = paulsRecursions(forest, w, l);
    // A feature that fires on h alone picks out D̂(h).
    const s = (h) => ({ ...forest.features(h), [h]: 1 });
    const weighting = { semiring, weight: (h) => semiring.weight({ p: w(h), r: l(h), s: s(h) }) };
    for (
      const { p: Z, t } of [inside(forest, weighting).at(-1), insideOutside(forest, weighting)]
    ) {
      DHat.forEach((value, h) => assertClose((t[h] ?? 0) / Z, value / Z));
      for (const name of FEATURES) {
        const productOfCounts = DHat.reduce((sum, value, h) => sum + (s(h)[name] ?? 0) * value, 0);
        assertClose((t[name] ?? 0) / Z, productOfCounts / Z);
      }
    }
  });
});
