import { BAND, FAR, Hmm, JUMP_KINDS } from "../../lib/align/hmm.ts";
import { assert, assertClose } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";
import { allAlignments, posteriorsOf, randomTrellis } from "./trellises.js";

/** An alignment's weight, and the share of each kind in its jumps, straight from the model. */
function scorePath(alignment, { states, emission, nullEmission }, jumps) {
  const near = (from, to) => Math.abs(to - from) <= BAND ? jumps[BAND + to - from] : 0;
  const jump = (from, to) => near(from, to) + jumps[FAR] / states;
  const counts = new Array(JUMP_KINDS).fill(0);
  let weight = 1;
  let from = 0;
  alignment.forEach((state, step) => {
    if (state < 0) return weight *= nullEmission[step];
    const to = state + 1;
    let all = 0;
    for (let other = 1; other <= states; other++) all += jump(from, other);
    weight *= jump(from, to) / all * emission[step * states + state];
    if (near(from, to) > 0) counts[BAND + to - from] += near(from, to) / jump(from, to);
    counts[FAR] += 1 - near(from, to) / jump(from, to);
    from = to;
  });
  return { alignment, weight: weight * jump(from, states + 1), counts };
}

const shapes = fc.oneof(
  fc.record({
    steps: fc.integer({ min: 1, max: 5 }),
    states: fc.integer({ min: 1, max: 3 }),
    seed: fc.nat(),
  }),
  fc.record({
    steps: fc.integer({ min: 1, max: 3 }),
    states: fc.integer({ min: BAND, max: BAND + 4 }),
    seed: fc.nat(),
  }),
);

Deno.test("forward-backward agrees with listing every alignment, within and beyond the band", () => {
  const jumps = new Float64Array(JUMP_KINDS);
  // One for all cases, so that anything left in its scratch space would show.
  const hmm = new Hmm(jumps, 0);
  forAll(shapes, (shape) => {
    const { trellis, random } = randomTrellis(shape);
    jumps.set(jumps.map(() => 0.01 + random()));
    hmm.posteriors(trellis);
    const paths = allAlignments(trellis).map((alignment) => scorePath(alignment, trellis, jumps));
    posteriorsOf(paths, trellis)
      .forEach((expected, cell) => assertClose(trellis.posterior[cell], expected));
    const total = paths.reduce((sum, { weight }) => sum + weight, 0);
    hmm.jumpCounts.forEach((count, kind) => {
      assertClose(
        count,
        paths.reduce((sum, path) => sum + path.weight * path.counts[kind], 0) / total,
      );
    });
  });
});

Deno.test("a beam drops links, and barely moves the posteriors of a long sentence", () => {
  const jumps = new Float64Array(JUMP_KINDS).map((_, kind) => 0.7 ** Math.abs(kind - BAND - 1));
  const [exact, pruned] = [0, 1e-4].map((beam) => {
    const { trellis } = randomTrellis({ steps: 400, states: 60, seed: 1 });
    new Hmm(jumps, beam).posteriors(trellis);
    return trellis.posterior.subarray(0, 400 * 60);
  });
  assert.ok(exact.every((value) => value > 0) && pruned.includes(0));
  exact.forEach((expected, cell) => assertClose(pruned[cell], expected, 0.02));
});
