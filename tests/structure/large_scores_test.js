import * as coppice from "../../core.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";

const { automaton, contextFreeGrammar, linearChain } = coppice;
const MASKS = [-1e9, -1e30, -3.4028234663852886e38, -Number.MAX_VALUE];

Deno.test("a masked position leaves the others as they were", () => {
  for (const mask of MASKS) {
    const p = linearChain({ length: 3, states: 2 })
      .distribution({ emission: [0, 3, mask, mask, mask, mask], transition: [0, 0, 0, 0] });
    assert.deepEqual(p.best().value, [1, 0, 0]);
    assertClose(p.entropy(), 0.19086497110644257 + 2 * Math.log(2));
    assertClose(p.logProb([1, 1, 1]), -Math.log(4 + 4 * Math.exp(-3)));
  }
});

Deno.test("a masked rule or arc is as good as forbidden, until nothing else is left", () => {
  const parses = contextFreeGrammar("S -> 'a' 'a' | A A \n A -> 'a'").shape("a a");
  const loop = automaton({
    start: 0,
    arcs: [{ from: 0, to: 0 }, { from: 0, to: 1 }],
    finals: [{ state: 1 }],
  });
  for (const mask of MASKS) {
    const p = parses.distribution({ rule: [0, 0, mask] });
    assert.equal(p.entropy(), 0);
    assert.deepEqual([...p.marginals().rule], [1, 0, 0]);
    assert.deepEqual([...p.gradient("entropy").gradient.rule].map(Math.abs), [0, 0, 0]);
    assertClose(loop.distribution({ arc: [Math.log(0.75), mask] }).mean({ arc: [1, 0] }), 3);
    assert.throws(() => loop.distribution({ arc: [-mask, 0] }), /diverges/);
  }
});

Deno.test("large scores that cancel leave the small ones whole", () => {
  const p = coppice.monotoneAlignment({ rows: 2, columns: 2 })
    .distribution({ cell: [1e30, 1, 0, -1e30] });
  assertClose(p.logZ, Math.log(Math.E + 2));
  assert.equal(p.best().score, 1);
});

Deno.test("a rule that is written twice with no weight makes one parse", () => {
  const weightOf = (text) => Math.exp(contextFreeGrammar(text).parse("a").logZ);
  assertClose(weightOf("S -> 'a' | 'a'"), 1);
  assertClose(weightOf("S -> 'a' [0.25] | 'a' [0.5]"), 0.75);
});

Deno.test("a graph past the limit is refused with its size, and maxEdges moves the limit", () => {
  const sizes = [
    [coppice.binaryTree, { length: 7, labels: 3 }],
    [coppice.monotoneAlignment, { rows: 4, columns: 7 }],
    [coppice.semiMarkovChain, { length: 7, states: 3, maxSegment: 4 }],
    [coppice.semiMarkovChain, { length: 3, states: 2, maxSegment: 5 }],
    [coppice.projectiveTree, { length: 7 }],
    [coppice.projectiveTree, { length: 7, labels: 3, singleRoot: false }],
  ];
  for (const [make, options] of sizes) {
    const { edgeCount } = make(options).forest;
    assert.equal(make({ ...options, maxEdges: edgeCount }).forest.edgeCount, edgeCount);
    const message = new RegExp(`found ${edgeCount}; raise maxEdges`);
    assert.throws(() => make({ ...options, maxEdges: edgeCount - 1 }).forest, message);
  }
  const arc = new Float64Array(1001 ** 2);
  assert.throws(() => coppice.projectiveTree({ length: 1000 }).distribution({ arc }), /500999500/);
  const grammar = contextFreeGrammar("S -> S S | 'a'", { maxEdges: 20 });
  assert.throws(() => grammar.parse("a a a a a"), /at most 20 edges.* raise maxEdges/);
  assert.throws(() => grammar.parse("a ".repeat(20_000)), /found 400040003; raise maxEdges/);
});

Deno.test("a forest's own distribution takes masks as its shape does", () => {
  const forest = new coppice.ForestBuilder().edge("A", { target: "a" }).edge("A", { target: "b" })
    .edge("Pad").edge("Pad").edge("S", { tails: ["A", "Pad"] }).build();
  for (const mask of MASKS) {
    const scores = Float64Array.of(0, 3, mask, mask, 0);
    const p = coppice.distribution(forest, scores);
    assert.deepEqual([p.best().text, p.best().score, p.edgeScores()], ["b", mask + 3, scores]);
    assertClose(p.entropy(), 0.19086497110644257 + Math.log(2));
    assertClose(p.logProb("a"), -Math.log(1 + Math.exp(3)));
    assertClose(p.logZ, mask + Math.log(2 + 2 * Math.exp(3)), 1e-15);
    assertClose(p.gradient("logZ").scaleGradient, mask + 3 / (1 + Math.exp(-3)), 1e-15);
  }
});

Deno.test("a mask among a forest's features leaves its probabilities and likelihood whole", async () => {
  for (const mask of MASKS) {
    const forest = new coppice.ForestBuilder()
      .edge("A", { target: "a" }).edge("A", { target: "b", features: { w: 3 } })
      .edge("S", { tails: ["A"], target: [0], features: { mask } }).build();
    const [weights, expected] = [{ w: 1, mask: 1 }, -Math.log(1 + Math.exp(3))];
    const p = coppice.distribution(forest, weights);
    assert.equal(p.best().text, "b");
    assertClose(p.logProb("a"), expected);
    assertClose(p.entropy(), 0.19086497110644257);
    const data = { forests: [forest], references: [["a"]], weights, threads: 1 };
    assertClose((await coppice.evaluate(coppice.likelihood(), data)).value, -expected);
  }
});

Deno.test("training under a mask finds the weights that it finds without one", async () => {
  const chain = (mask) => ({
    shape: linearChain({ length: 3, states: 2 }),
    features: { emission: (i, state) => [`${i} ${state}`] },
    scores: { emission: [0, 0, mask, mask, mask, mask] },
  });
  const grid = (mask, cell = (row, column) => row === column ? [] : [`${row}`]) => ({
    shape: coppice.monotoneAlignment({ rows: 2, columns: 2 }),
    features: { cell },
    scores: { cell: [mask, 0, 0, 0] },
  });
  const examples = [
    (mask) => ({ ...chain(mask), label: [1, 0, 0] }),
    (mask) => ({ ...chain(mask), allowed: { emission: [0, 1, 1, 1, 1, 1] } }),
    (mask) => ({ ...grid(mask), label: [[0, 0], [0, 1], [1, 1]], costs: { cell: [0, 1, 2, 0] } }),
    (mask) => ({ ...grid(mask), allowed: { cell: [1, 1, 0, 1] }, costs: { cell: [0, 1, 2, 0] } }),
  ];
  const train = (objective, example) =>
    coppice.optimize(coppice.withL2(objective(coppice.exampleSet([example])), { strength: 1 }), {
      threads: 1,
    });
  for (const objective of [coppice.likelihood, coppice.softmaxMargin, coppice.expectedCost]) {
    for (const make of examples) {
      const expected = await train(objective, make(0));
      for (const mask of MASKS) {
        const { value, weights } = await train(objective, make(mask));
        assertClose(value, expected.value, 1e-8);
        assertCloseByName(weights, expected.weights, 1e-5);
      }
    }
  }
  const swamped = {
    ...grid(0, () => ["f"]),
    scores: { cell: [0, -1e30, 0, 0] },
    label: [[0, 0], [0, 1], [1, 1]],
  };
  await assert.rejects(train(coppice.likelihood, swamped), /scores.cell at \[0, 1\] to be -1e\+30/);
});
