import * as coppice from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { describeEdits, edits, oneOf } from "./own_shapes.js";

const { defineShape, draw, forestShape, inside, shapeOf } = coppice;
const scores = { substitute: [2, 0, 0, 1], delete: [0, -1], insert: [0, 0] };

Deno.test("a shape with no graph answers what follows from its passes, and names what it lacks", () => {
  const p = oneOf(2).distribution({ choice: [0, Math.log(3)] });
  assert.deepEqual(p.best(), { value: 1, score: Math.log(3) });
  assertClose(p.entropy(), Math.log(4) - 0.75 * Math.log(3));
  assertClose(p.mean({ choice: [4, 8] }), 7);
  assertClose(p.gradient({ logProb: 0 }).gradient.choice[1], -0.75);
  assertClose(p.crossEntropy(oneOf(2).distribution({ choice: [5, 5] })), Math.log(2));
  assert.throws(() => p.samples(1), /oneOf to have a graph, or the method sampler/);
  assert.throws(() => p.gradient("entropy"), /the method mean in its inference/);
});

Deno.test("a shape's forest can be weighted by its parts in any semiring", () => {
  const shape = edits({ rows: 2, columns: 2 });
  const edgeScore = shape.edgeScores(scores);
  const total = (semiring, weight) => inside(shape.forest, { semiring, weight }).at(-1);
  assertClose(total(coppice.logSemiring, (e) => edgeScore[e]), shape.distribution(scores).logZ);
  const isKept = (edge) => shape.partOf(edge)?.[0] === "substitute" ? 0n : 1n;
  assert.equal(total(coppice.countingSemiring, isKept), 6n);
  const p = coppice.contextFreeGrammar("S -> S S [0.3] | 'a' [0.7]").shape("a a a");
  const weight = (edge) => p.edgeScores()[edge];
  assertClose(
    inside(p.forest, { semiring: coppice.logSemiring, weight }).at(-1),
    p.distribution().logZ,
  );
});

Deno.test("a forest's shape keeps its features", () => {
  const forest = new coppice.ForestBuilder().edge("S", { features: { f: 2 } }).build();
  assert.deepEqual(forestShape(forest).features.edge(0), { f: 2 });
});

Deno.test("a kind that is defined again leaves the older shapes as they were", () => {
  const again = defineShape("edits", ({ rows }) => describeEdits({ rows, columns: 0 }));
  const [old, fresh] = [edits, again].map((make) => make({ rows: 2, columns: 2 }));
  assert.deepEqual([old, fresh].map((shape) => shape.forest.edgeCount), [17, 3]);
  assert.equal(shapeOf(structuredClone(old.spec)).forest.edgeCount, 17);
});

Deno.test("a shape of one's own is drawn", async () => {
  const p = edits({ rows: 2, columns: 2 }).distribution(scores);
  const figure = draw(p, { words: ["<a>", "b"], labels: ["x", "y"] });
  assert.match(String(figure), /substitute +<a> x +0\.\d\d/);
  assert.match(await figure.toSvg(), /&lt;a&gt;.*delete.*insert/s);
  const bare = defineShape(
    "bare",
    () => ({ dimensions: {}, inference: () => ({ logZ: () => 2 }) }),
  );
  assert.match(Deno.inspect(bare().distribution()), /log Z = 2/);
  assert.match(await draw(bare()).toSvg(), /needs marginals and best/);
  const masked = coppice.linearChain({ length: 2, states: 2 }).distribution({
    emission: [0, 3, -1e30, -1e30],
    transition: [0, 0, 0, 0],
  });
  assert.match(String(draw(masked)), /probability 0.48/);
});

Deno.test("a mistake in a definition says what was expected", () => {
  const define = (description) => defineShape("mine", () => description)({});
  const same = (parts) => parts;
  const numbered = define({
    ...describeEdits({ rows: 1, columns: 1 }),
    encode: same,
    decode: same,
  });
  const withGraph = (graph) => define({ dimensions: { a: [2] }, graph }).forest;
  for (
    const [mistake, message] of [
      [() => define({ graph: () => 0 }), /mine to have dimensions/],
      [() => define({ dimensions: { a: [1.5] } }), /dimensions.a\[0\] to be a whole number/],
      [() => define({ dimensions: {} }), /a graph or an inference/],
      [() => define({ dimensions: {}, grahp: () => 0 }), /nearest name is "graph"/],
      [() => withGraph((g) => g.edge(g.at(0))), /graph to return its root/],
      [() => withGraph((g) => g.part("a", 2)), /indices within \[2\] for a, found \[2\]/],
      [() => withGraph((g) => g.part("b", 0)), /a part's name to be one of a/],
      [() => withGraph((g) => g.edge(g.at(0), 0, 7)), /first tail/],
      [() => withGraph((g) => (g.edge(g.at(0)), g.edge(0, 0, 0), 0)), /on a cycle/],
      [() => edits({ rows: 1, columns: () => 1 }), /plain objects, found a function/],
      [() => edits({ rows: 1, columns: 1 }).parts([["delete", 0]]), /parts of a structure/],
      [() => numbered.parts([0, 1]), /parts of a structure of mine, found .*substitute.*delete/],
      [() => numbered.parts([3]), /a part from encode from 0 to 2, found 3/],
    ]
  ) assert.throws(mistake, { name: "InputError", message });
});

systemTest("another thread makes a shape from its graph, or from its module", async () => {
  const url = (path) => JSON.stringify(import.meta.resolve(path));
  const code = `
    import { shapeOf } from ${url("../../core.ts")};
    import { loadDefinitions } from ${url("../../lib/structure/define_shape.ts")};
    onmessage = async ({ data: [spec, scores] }) => {
      await loadDefinitions([spec]);
      postMessage(shapeOf(spec).distribution(scores).best());
    };`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(code)}`, { type: "module" });
  try {
    const cases = [[edits({ rows: 2, columns: 2 }), scores], [oneOf(2), { choice: [0, 1] }]];
    for (const [shape, given] of cases) {
      worker.postMessage([shape.spec, given]);
      const { data } = await new Promise((resolve) => worker.onmessage = resolve);
      assert.deepEqual(data, shape.distribution(given).best());
    }
  } finally {
    worker.terminate();
  }
});

systemTest("shapes of one's own train to the same weights on one thread and on two", async () => {
  const local = defineShape("local", describeEdits);
  const looping = defineShape("looping", () => ({
    dimensions: { step: [2] },
    hasCycles: true,
    graph: (g) => (g.edge(g.at(0), 0, g.at(0)), g.edge(g.at(0), 1), g.at(0)),
    decode: (parts) => parts.length - 1,
    encode: (loops) => [...Array(loops).fill(0), 1],
  }));
  const edit = { shape: local({ rows: 1, columns: 1 }), features: { substitute: () => ["a"] } };
  const choice = { shape: oneOf(2), features: { choice: (i) => [`b${i}`] } };
  const loop = { shape: looping({}), features: { step: (i) => ({ c: i - 1 }) } };
  const sets = [
    [{ ...edit, label: [["substitute", 0, 0]] }, { ...choice, label: 1 }],
    [{ ...loop, label: 3 }, { ...loop, label: 1 }],
  ];
  for (const examples of sets) {
    const loss = coppice.withL2(coppice.likelihood(coppice.exampleSet(examples)), { strength: 1 });
    const weights = examples === sets[1] ? { c: 1 } : undefined;
    const train = async (threads) => (await coppice.optimize(loss, { threads, weights })).weights;
    const alone = await train(1);
    assert.ok((alone.a ?? alone.c) > 0.1);
    assert.deepEqual(await train(2), alone);
  }
});
