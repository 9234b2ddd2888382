import { forestShape, InputError, linearChain, shapeOf } from "../../core.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { dot } from "../../lib/base/vector.ts";
import { assert, assertClose } from "../support/assert.js";
import { CASES } from "./cases.js";
import {
  filled,
  holdAlike,
  holdRanking,
  holdSamples,
  holdToEnumeration,
  randomArrays,
} from "./contract.js";

/** Forbids a third of the parts, but none of one value's. */
function masked(subject, scores, seed) {
  const random = seededRandom(seed);
  const kept = subject.partsOf(subject.values[Math.floor(random() * subject.values.length)]);
  const isKept = (name, i) => kept[name].includes(i) || random() > 1 / 3;
  return filled(subject, (name, i) => isKept(name, i) ? scores[name][i] : -Infinity);
}

for (const [title, subject] of Object.entries(CASES)) {
  const { shape, values, candidates = [], partsOf } = subject;
  const scores = randomArrays(subject, 1);

  Deno.test(`${title}: every quantity, gradient, rank and draw is that of enumeration`, () => {
    for (const given of [scores, masked(subject, scores, 2), masked(subject, scores, 3)]) {
      holdToEnumeration(subject, given);
      holdRanking(subject, given);
    }
    holdSamples(subject, masked(subject, scores, 4));
    holdRanking(subject, filled(subject, () => 0));
  });

  Deno.test(`${title}: scores far apart, or far from 0, lose nothing`, () => {
    for (const spread of [90, 2000]) {
      holdToEnumeration(subject, masked(subject, randomArrays(subject, 5, spread), 6), 1e-8);
    }
    holdToEnumeration(subject, filled(subject, (name, i) => scores[name][i] - 900), 1e-8);
  });

  Deno.test(`${title}: masks and huge offsets round nothing away`, () => {
    // Quarters survive an offset of 1e10, and a mask of −2,000 is as good as any larger one.
    const small = filled(subject, (name, i) => Math.round(4 * scores[name][i]) / 4);
    const change = (isChosen, to) =>
      filled(subject, (name, i) => isChosen(name, i) ? to(small[name][i]) : small[name][i]);
    const [[main, axes]] = Object.entries(shape.dimensions);
    const lastRow = small[main].length * (1 - 1 / axes[0]) - 0.5;
    const { isPadding = (i) => i > lastRow, hasGraph = true } = subject;
    const forbidden = masked(subject, small, 7);
    const masks = [
      (name, i) => name === main && isPadding(i),
      (name, i) => forbidden[name][i] === -Infinity,
      // Every structure may have to use these, and only a graph can then avoid rounding.
      ...hasGraph ? [(_, i) => i % 3 !== 1] : [],
    ];
    for (const isMasked of masks) {
      for (const mask of [-1e9, -1e30, -Number.MAX_VALUE]) {
        holdAlike(subject, change(isMasked, () => mask), change(isMasked, () => -2000));
      }
    }
    for (const offset of [1e10, -1e10]) {
      const shifted = (by) => change((name) => name === main, (score) => score + by);
      holdAlike(subject, shifted(offset), shifted(Math.sign(offset) * 2000));
    }
  });

  Deno.test(`${title}: just its values are accepted, and unusable entries are ignored`, () => {
    for (const value of candidates.filter((one) => !values.includes(one))) {
      assert.throws(() => shape.parts(value), InputError, String(value));
    }
    const isUsed = (name, i) => values.some((value) => partsOf(value)[name].includes(i));
    const p = shape.distribution(scores);
    const littered = filled(subject, (name, i) => isUsed(name, i) ? scores[name][i] : NaN);
    assert.deepEqual(shape.distribution(littered).marginals(), p.marginals());
    assertClose(p.mean(littered), p.logZ - p.entropy());
    assertClose(shapeOf(structuredClone(shape.spec)).distribution(scores).logZ, p.logZ);
    assert.throws(
      () => shape.distribution(filled(subject, () => -Infinity)),
      /allow some structure/,
    );
  });
}

Deno.test("the chain's own kernel agrees with the general passes at full size", () => {
  const shape = linearChain({ length: 50, states: 44 });
  const subject = { shape, sizes: { emission: 50 * 44, transition: 49 * 44 * 44 } };
  const [scores, direction] = [randomArrays(subject, 1, 6), randomArrays(subject, 2)];
  const { value, gradient } = shape.distribution(scores).gradient("entropy");
  const [edge, edgeDirection] = [scores, direction].map((arrays) => shape.edgeScores(arrays));
  const general = forestShape(shape.forest).distribution({ edge }).gradient("entropy");
  assertClose(value, general.value, 1e-11);
  const slope = dot(gradient.emission, direction.emission) +
    dot(gradient.transition, direction.transition);
  assertClose(slope, dot(general.gradient.edge, edgeDirection), 1e-10);
});
