import { describeDerivationCount } from "../../lib/forest/count.ts";
import { kthBestScore } from "../../lib/forest/kth_best.ts";
import { EdgeList } from "../../lib/forest/draft.ts";
import { repack } from "../../lib/forest/redraft.ts";
import { distribution, expectedProductOfCounts, ForestBuilder, pruneForest } from "../../mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { weightedForests } from "../support/forests.js";
import { forAll } from "../support/property.js";
import { expectedCounts, listed } from "./oracle.js";

const choice = (...specs) =>
  specs.reduce((builder, spec) => builder.edge("S", spec), new ForestBuilder()).build();

Deno.test("samples come as often as their probabilities say, and repeat with their seed", () => {
  const count = 2000;
  forAll(weightedForests(), ({ forest, weights }) => {
    const p = distribution(forest, weights, { scale: 2 });
    const drawn = Map.groupBy(p.samples(count), ({ edges }) => edges.join());
    for (const { edges, probability } of listed(forest, weights, 2).derivations) {
      const error = Math.abs((drawn.get(edges.join())?.length ?? 0) - count * probability);
      assert.ok(error <= 5 * Math.sqrt(count * probability * (1 - probability)) + 2);
    }
  }, 15);
  const coin = distribution(choice({ target: "heads" }, { target: "tails" }), {});
  assert.deepEqual(coin.samples(40, { seed: 7 }), coin.samples(40, { seed: 7 }));
  assert.notDeepEqual(coin.samples(40, { seed: 7 }), coin.samples(40, { seed: 8 }));
});

Deno.test("n-gram posteriors are exact for more words than a bit mask holds", () => {
  const builder = new ForestBuilder();
  for (let n = 0; n < 70; n++) {
    builder.edge("first", { target: `w${n}`, features: { f: n / 70 } });
    if (n % 3 > 0) builder.edge("second", { target: `w${n}`, features: { f: -n / 50 } });
  }
  const forest = builder.edge("S", { tails: ["first", "second"] }).build();
  assertCloseByName(
    Object.fromEntries(distribution(forest, { f: 1 }).ngramPosteriors()),
    Object.fromEntries(expectedCounts(listed(forest, { f: 1 }), 4, () => 1)),
  );
});

Deno.test("a divergence is infinite if q forbids what p allows, however unlikely", () => {
  const forest = choice({}, { features: { rare: -1e5, never: -Infinity } });
  const p = distribution(forest, { rare: 1 });
  const q = distribution(forest, { never: 1 });
  assert.equal(p.crossEntropy(q), Infinity);
  assert.equal(p.klDivergence(q), Infinity);
  assert.equal(q.klDivergence(p), 0);
  assert.throws(() => p.gradient({ klDivergence: q }), /expected a finite divergence/);
});

Deno.test("a scale of 0 makes the possible derivations equally likely", () => {
  const forest = choice({ features: { f: 1 } }, { features: { f: 3 } }, {
    features: { f: -Infinity },
  });
  const p = distribution(forest, { f: 1 }, { scale: 0 });
  assert.deepEqual([...p.edgePosteriors()], [0.5, 0.5, 0]);
  assert.deepEqual(p.gradient("logZ"), { value: Math.LN2, gradient: { f: 0 }, scaleGradient: 2 });
});

Deno.test("a small variance survives beside a large mean", () => {
  const p = distribution(choice({}, {}), {});
  assert.equal(p.variance([1e9, 1e9 + 1]), 0.25);
});

Deno.test("words and features may be named __proto__ or constructor", () => {
  const forest = choice(
    { target: "__proto__ constructor", features: JSON.parse('{ "__proto__": 1 }') },
    { target: "constructor", features: { constructor: 1 } },
  );
  const p = distribution(forest, {});
  const halves = [["__proto__", 0.5], ["constructor", 0.5]];
  assert.deepEqual(Object.entries(p.expectedFeatures()), halves);
  assert.deepEqual(Object.entries(p.gradient("logZ").gradient), halves);
  assert.equal(p.featureCovariance().get("__proto__", "constructor"), -0.25);
  assert.equal(p.ngramPosteriors().get("__proto__"), 0.5);
  assert.equal(p.expectedNgramCounts().get("toString"), undefined);
});

Deno.test("a distribution keeps its own weights and posteriors", () => {
  const weights = { f: 1 };
  const p = distribution(choice({ target: "a", features: { f: 1 } }, { target: "b" }), weights);
  weights.f = -1;
  p.edgePosteriors().fill(0);
  assert.equal(p.best().text, "a");
  assertClose(p.expectedFeatures().f, 1 / (1 + Math.exp(-1)));
});

Deno.test("a matrix gives its entries by name, by place and as JSON", () => {
  const matrix = distribution(choice({ features: { f: 2 } }, { features: { g: 4 } }), {}).hessian();
  assert.equal(matrix.get("f", 1), -2);
  assert.equal(JSON.stringify(matrix), '{"names":["f","g"],"rows":[[1,-2],[-2,4]]}');
  assert.throws(() => matrix.get("f", "h"), /one of the features \(f, g\), found the string "h"/);
  assert.throws(() => matrix.get(2, 0), /a place from 0 to 1, found 2/);
});

Deno.test("a limit that is reached names its option", () => {
  const wide = choice(...Array.from({ length: 1001 }, (_, n) => ({ features: { [`f${n}`]: 1 } })));
  const p = distribution(wide, {});
  assert.throws(() => p.featureCovariance(), /at most 1000 features .* found 1001.*maxFeatures/);
  assert.equal(p.hessian({ maxFeatures: 1001 }).names.length, 1001);
  const pairs = new ForestBuilder()
    .edge("N", { target: "a" }).edge("N", { target: "b" }).edge("S", { tails: ["N", "N"] }).build();
  assert.throws(() => distribution(pairs, {}, { maxEdges: 5 }).ngramPosteriors(), /maxEdges/);
});

Deno.test("a wrong argument says what was expected", () => {
  const forest = choice({ target: "a", features: { TM: 1 } });
  const p = distribution(forest, {});
  const mistakes = [
    [() => distribution("forest.json", {}), /a Forest, found the string/],
    [() => distribution(forest, [1]), /weights as an object/],
    [() => distribution(forest, {}, 2), /options such as { scale: 2 }, found 2/],
    [() => distribution(forest, {}, { scale: -1 }), /scale of at least 0, found -1/],
    [() => distribution(choice({ features: { f: -Infinity } }), { f: 1 }), /weight zero/],
    [() => p.mean("TM"), /"length", { feature: name }/],
    [() => p.mean({ feature: "LM" }), /one of the features \(TM\), found the string "LM"/],
    [() => p.variance([1, 2]), /for each of 1 edges/],
    [() => p.crossEntropy({ TM: 1 }), /a Distribution/],
    [() => p.klDivergence(distribution(choice({}), {})), /the same forest/],
    [() => p.risk("a"), /references to be an array/],
    [() => p.risk([]), /at least one reference/],
    [() => p.gradient("length"), /"logZ", "entropy", or an object/],
    [() => p.gradient({ median: "length" }), /"logZ", "entropy", or an object/],
    [() => p.gradient({ covariance: "length" }), /{ covariance: \[first, second\] }/],
    [() => p.gradient({ ngramPosterior: " " }), /an n-gram such as/],
    [() => p.ngramPosteriors({ order: 0 }), /order to be a whole number/],
    [() => p.expectedNgramCounts({ order: 1.5 }), /order to be a whole number/],
    [() => p.samples(), /count to be a whole number/],
    [() => expectedProductOfCounts(forest, {}, { order: 2, ngrams: ["a"] }), /of 2 word/],
  ];
  for (const [mistake, message] of mistakes) {
    assert.throws(mistake, { name: "InputError", message });
  }
});

/** Each step adds nothing, or else the word "a" and 1 to f. A builder would take seconds. */
function coinLattice(depth) {
  const step = new ForestBuilder()
    .edge(0).edge(1, { tails: [0] }).edge(1, { tails: [0], target: "a", features: { f: 1 } })
    .build();
  const edges = new EdgeList();
  edges.endEdge(0, step.arrays.edgeRule[0]);
  for (let node = 1; node <= depth; node++) {
    for (const edge of [1, 2]) {
      edges.tails.push(node - 1);
      edges.endEdge(node, step.arrays.edgeRule[edge]);
    }
  }
  return repack(step, { root: depth, edges, nodeLabel: new Int32Array(depth + 1) });
}

Deno.test("a lattice 10⁶ nodes deep has the moments of the binomial distribution", () => {
  const depth = 1e6;
  const forest = coinLattice(depth);
  const p = distribution(forest, { f: -1 });
  const heads = 1 / (1 + Math.E);
  const tails = 1 - heads;
  assertClose(p.logZ, -depth * Math.log(tails));
  assertClose(p.entropy(), -depth * (heads * Math.log(heads) + tails * Math.log(tails)));
  assertClose(p.expectedFeatures().f, depth * heads);
  assertClose(p.variance("length"), depth * heads * tails);
  assertClose(p.gradient({ mean: "length" }).gradient.f, depth * heads * tails);
  assertClose(p.ngramPosteriors({ order: 1 }).get("a"), 1);
  assert.equal(describeDerivationCount(forest), "9.90065623e+301029");
  assert.equal(p.best().edges.length, depth + 1);
  assert.equal(kthBestScore(forest, { f: -1 }, 1000), -1);
  const [{ features }] = p.samples(1);
  assert.ok(Math.abs(features.f - depth * heads) < 5 * Math.sqrt(depth * heads * tails));
  assert.equal(pruneForest(forest, { f: -1 }, { posterior: 0.5 }).edgeCount, depth + 1);
});
