// The contract suite holds small cases to enumeration. These are the long and the extreme ones.
import { gunzipSync } from "node:zlib";
import { ctc } from "../../core.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { ForwardBackward } from "../../lib/inference/ctc/forward_backward.ts";
import { logSoftmax } from "../speech/enumeration.js";
import { assert, assertClose } from "../support/assert.js";
import { referenceTest, sharedPath } from "../support/environment.js";

function logSum(terms) {
  const most = Math.max(...terms);
  return most === -Infinity
    ? most
    : most + Math.log(terms.reduce((sum, x) => sum + Math.exp(x - most), 0));
}

/** Forward-backward on logarithms, as Graves et al. have it. */
function textbook({ frames, symbols, labels, blank }, scores) {
  const slots = [blank, ...labels.flatMap((label) => [label, blank])];
  function pass(slots, frameAt) {
    let row = [0];
    return Array.from({ length: frames }, (_, t) =>
      row = slots.map((symbol, s) => {
        const steps = symbol === slots[s - 2] ? [0, 1] : [0, 1, 2];
        return scores[frameAt(t) * symbols + symbol] +
          logSum(steps.map((step) => row[s - step] ?? -Infinity));
      }));
  }
  const [forward, backward] = [
    pass(slots, (t) => t),
    pass(slots.toReversed(), (t) => frames - 1 - t),
  ];
  const logZ = logSum(forward.at(-1).slice(-2));
  const marginals = new Float64Array(scores.length);
  forward.forEach((row, t) =>
    slots.forEach((symbol, s) => {
      const through = row[s] + backward[frames - 1 - t].at(-1 - s) - scores[t * symbols + symbol];
      marginals[t * symbols + symbol] += Math.exp(through - logZ) || 0;
    })
  );
  return { logZ, marginals };
}

function problemOf(seed, frames, length) {
  const random = seededRandom(seed);
  const labels = Array.from({ length }, () => Math.floor(4 * random()));
  return { random, problem: { frames, symbols: 6, labels, blank: 4 } };
}

const SCORES = {
  "mild scores": (random) => 3 * random(),
  "a network that is sure of blanks": (random, symbol) => symbol === 4 ? 0 : -60 - random(),
  "scores thousands apart": (random) => 5000 * (random() - 0.5),
  "forbidden symbols": (random, symbol) => symbol < 4 && random() < 0.1 ? -Infinity : -random(),
};

for (const [name, draw] of Object.entries(SCORES)) {
  Deno.test(`dense CTC agrees with logarithms on ${name}, whole or in stretches`, () => {
    for (const [frames, length] of [[150, 41], [99, 60], [120, 2]]) {
      const { random, problem } = problemOf(frames, frames, length);
      const scores = Float64Array.from({ length: frames * 6 }, (_, i) => draw(random, i % 6));
      const expected = textbook(problem, scores);
      const [whole, inStretches] = [undefined, 1].map((most) =>
        new ForwardBackward(problem, scores, most)
      );
      // Each takes the kernel's memory from the other.
      for (const passes of [whole, inStretches]) assertClose(passes.logZ(), expected.logZ, 1e-13);
      for (const passes of [whole, inStretches, inStretches]) {
        passes.marginals().forEach((marginal, i) =>
          assertClose(marginal, expected.marginals[i], 1e-9)
        );
      }
    }
  });
}

Deno.test("the gradient of a mean over a long utterance is the marginals' rate of change", () => {
  const { random, problem } = problemOf(1, 80, 25);
  const [emission, costs] = [0, 1].map(() =>
    Float64Array.from({ length: 80 * 6 }, () => 4 * random())
  );
  const at = (step) =>
    ctc(problem).distribution({ emission: emission.map((x, i) => x + step * costs[i]) });
  const [below, above] = [-1e-5, 1e-5].map((step) => at(step).marginals().emission);
  const { value, gradient } = at(0).gradient({ mean: { emission: costs } });
  assertClose(value, (at(1e-5).logZ - at(-1e-5).logZ) / 2e-5, 1e-7);
  gradient.emission.forEach((slope, i) => assertClose(slope, (above[i] - below[i]) / 2e-5, 1e-6));
});

Deno.test("the best path of five minutes builds no graph, and marginals have a stated limit", () => {
  const labels = Array.from({ length: 5000 }, (_, i) => 1 + i % 2);
  const path = labels.flatMap((label) => [0, label, label]);
  const emission = path.flatMap((symbol) => [0, 1, 2].map((one) => Number(one === symbol)));
  const shape = ctc({ frames: path.length, symbols: 3, labels, maxEdges: 1 });
  assert.deepEqual(shape.distribution({ emission }).best().value, path);
  const huge = { frames: 1e6, symbols: 2, labels: Array(4e4).fill(1), blank: 0 };
  assert.throws(() => new ForwardBackward(huge, []).marginals(), /found 40000 × √1000000/);
});

Deno.test("labels may be a BigInt64Array, and none may be the blank", () => {
  const sizes = { frames: 3, symbols: 3, blank: 1 };
  assert.deepEqual(
    ctc({ ...sizes, labels: BigInt64Array.of(0n, 2n) }).spec,
    ctc({ ...sizes, labels: [0, 2] }).spec,
  );
  assert.throws(
    () => ctc({ ...sizes, labels: [0, 1] }),
    /labels\[1\] to be another symbol than the blank/,
  );
  assert.throws(
    () => ctc({ ...sizes, labels: BigInt64Array.of(-100n) }),
    /from 0 to 2, found -100/,
  );
  assert.throws(() => ctc({ ...sizes, blank: 3, labels: [] }), /blank from 0 to 2, found 3/);
});

referenceTest("a line of handwriting has CTCDecoder's loss", () => {
  const read = (name) => Deno.readFileSync(sharedPath("reference", "ctc", name));
  const letters = new TextDecoder().decode(read("iam-symbols.txt")).replace(/\n$/, "");
  const logits = String(gunzipSync(read("iam.csv.gz"))).split(/[;\s]+/).filter(Boolean).map(Number);
  const symbols = letters.length + 1;
  const labels = [..."the fake friend of the family, like the"].map((one) => letters.indexOf(one));
  const shape = ctc({ frames: logits.length / symbols, symbols, labels, blank: symbols - 1 });
  assertClose(
    -shape.distribution({ emission: logSoftmax(logits, symbols) }).logZ,
    28.090721774903226,
    1e-13,
  );
});
