import * as core from "../../core.ts";
import { assert, assertClose } from "../support/assert.js";

const { batchGradient } = core;
const LENGTHS = [3, 5, 2];
const WEIGHTS = [1, -0.5, 2];
const product = (sizes) => sizes.reduce((a, b) => a * b, 1);

const SHAPES = {
  chain: (length) => core.linearChain({ length, states: 2, perPosition: true }),
  segments: (length) => core.semiMarkovChain({ length, states: 2, maxSegment: 2 }),
  dependencies: (length) => core.projectiveTree({ length }),
  "labelled spanning trees": (length) => core.spanningTree({ length, labels: 2 }),
  spans: (length) => core.binaryTree({ length, labels: 2 }),
  alignment: (rows, item) => core.monotoneAlignment({ rows, columns: 4 - item }),
  ctc: (frames, item) => core.ctc({ frames, symbols: 4, labels: [1, 3 - item % 2] }),
};

/** Where each of an item's numbers lies in a padded array. */
function placesOf(item, sizes, axes) {
  return sizes.reduce(
    (places, size, axis) =>
      places.flatMap((place) => Array.from({ length: size }, (_, i) => place * axes[axis] + i)),
    [item],
  );
}

for (const [kind, shape] of Object.entries(SHAPES)) {
  Deno.test(`a padded batch of ${kind} gives what each item gives alone`, () => {
    const shapes = LENGTHS.map(shape);
    const names = Object.keys(shapes[0].dimensions);
    const byName = (of) => Object.fromEntries(names.map((name) => [name, of(name)]));
    for (const extra of [0, 1]) {
      const padded = byName((name) =>
        shapes[0].dimensions[name].map((_, axis) =>
          extra + Math.max(...shapes.map((one) => one.dimensions[name][axis]))
        )
      );
      const scores = byName((name) => new Float32Array(3 * product(padded[name])).fill(NaN));
      const expected = byName((name) => new Float32Array(scores[name].length));
      const values = shapes.map((one, item) => {
        const places = byName((name) => placesOf(item, one.dimensions[name], padded[name]));
        const own = byName((name) =>
          places[name].map((at) => scores[name][at] = Math.fround(Math.sin(at)))
        );
        const { value, gradient } = one.distribution(own).gradient("entropy");
        for (const name of names) {
          places[name].forEach((at, i) => expected[name][at] += WEIGHTS[item] * gradient[name][i]);
        }
        return value;
      });
      const options = { shape, lengths: LENGTHS, scores, statistic: "entropy", weights: WEIGHTS };
      const found = batchGradient(extra ? { ...options, padded } : options);
      assert.deepEqual(found, { values: Float32Array.from(values), gradient: expected });
    }
  });
}

Deno.test("a shared array's gradient is that of the weighted sum, and an item may be left out", () => {
  const tags = [[0, 1, 1], undefined, [1, 0]];
  const emission = Float64Array.from({ length: 3 * 3 * 2 }, (_, i) => Math.sin(i));
  const run = (transition) =>
    batchGradient({
      shape: (length, item) => tags[item] && core.linearChain({ length, states: 2 }),
      lengths: BigInt64Array.of(3n, 0n, 2n),
      scores: { emission, transition },
      statistic: (item) => ({ logProb: tags[item] }),
      weights: -1,
    });
  const transition = Float64Array.of(0.1, 0.7, -0.3, 0.2);
  const loss = (i, step) =>
    -run(transition.with(i, transition[i] + step)).values.reduce((a, b) => a + b);
  const { values, gradient } = run(transition);
  gradient.transition.forEach((slope, i) =>
    assertClose(slope, (loss(i, 1e-5) - loss(i, -1e-5)) / 2e-5, 1e-8)
  );
  assert.deepEqual([values[1], ...gradient.emission.subarray(6, 12)], Array(7).fill(0));
});

Deno.test("a batch's faults name the item or the sizes", () => {
  const options = {
    shape: SHAPES.ctc,
    lengths: [3, 2],
    scores: { emission: new Float32Array(24) },
  };
  const refuses = (change, message) =>
    assert.throws(() => batchGradient({ ...options, ...change }), message);
  refuses({ lengths: [3, 1] }, /item 1: expected frames to be at least 2/);
  refuses({ scores: { emission: new Float32Array(24).with(13, NaN) } }, /item 1: .*at \[0, 1\]/);
  refuses(
    { scores: { emission: new Float32Array(32) } },
    /2 × 3 × 4 = 24 numbers.*found 32.*padded/,
  );
  refuses(
    { scores: { emissions: new Float32Array(24) } },
    /each name in scores to be one of emission/,
  );
  refuses({ scores: new Float32Array(24) }, /scores as \{ emission \}/);
  refuses(
    { padded: { emission: [2, 4] } },
    /padded.emission\[0\] to be a whole number of at least 3/,
  );
  refuses({ weights: [1] }, /weights to be a finite number, or 2 of them/);
});
