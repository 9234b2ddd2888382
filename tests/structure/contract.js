// What every distribution over structures must say, worked out by listing them.
import { seededRandom } from "../../lib/base/random.ts";
import { assert, assertClose } from "../support/assert.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

/** Arrays shaped like a case's scores. */
export function filled({ shape, sizes }, fill) {
  const lengths = sizes || mapValues(shape.dimensions, (axes) => axes.reduce((a, b) => a * b, 1));
  return mapValues(
    lengths,
    (length, name) => new Float64Array(length).map((_, i) => fill(name, i)),
  );
}

export function randomArrays(subject, seed, spread = 2) {
  const random = seededRandom(seed);
  return filled(subject, () => spread * (2 * random() - 1));
}

const total = (arrays, parts) =>
  sum(Object.entries(parts).flatMap(([name, ids]) => ids.map((id) => arrays[name][id])));

/** The allowed values, best first. */
function list({ values, partsOf }, scores) {
  const all = values.map((value) => ({ value, parts: partsOf(value) }))
    .map((one) => ({ ...one, score: total(scores, one.parts) }))
    .filter(({ score }) => score > -Infinity).sort((a, b) => b.score - a.score);
  const logZ = all[0].score + Math.log(sum(all.map(({ score }) => Math.exp(score - all[0].score))));
  const mean = (f) => sum(all.map((one) => Math.exp(one.score - logZ) * f(one)));
  return { all, logZ, mean };
}

function assertArrays(actual, expected, tolerance, what) {
  assert.deepEqual(mapValues(actual, (a) => a.length), mapValues(expected, (a) => a.length));
  for (const [name, values] of Object.entries(expected)) {
    values.forEach((x, i) => assertClose(actual[name][i], x, tolerance, `${what}: ${name}[${i}]`));
  }
}

/** Every quantity and its gradient. The gradient of E[f] with f held fixed is Cov(f, counts). */
export function holdToEnumeration(subject, scores, tolerance = 1e-9) {
  const { shape } = subject;
  const { all, logZ, mean } = list(subject, scores);
  const p = shape.distribution(scores);
  function weighted(f) {
    const sums = filled(subject, () => 0);
    for (const one of all) {
      const weight = Math.exp(one.score - logZ) * f(one);
      for (const [name, ids] of Object.entries(one.parts)) {
        for (const id of ids) sums[name][id] += weight;
      }
    }
    return sums;
  }
  function centred(f) {
    const centre = mean(f);
    return (one) => f(one) - centre;
  }
  function holds(statistic, plain, f) {
    const what = typeof statistic === "string" ? statistic : Object.keys(statistic)[0];
    const { value, gradient } = p.gradient(statistic);
    for (const found of [plain, value]) assertClose(found, mean(f), tolerance, what);
    assertArrays(gradient, weighted(centred(f)), tolerance, what);
  }

  assertClose(p.logZ, logZ, tolerance, "logZ");
  const marginals = weighted(() => 1);
  assertArrays(p.marginals(), marginals, tolerance, "marginals");
  assertArrays(p.gradient("logZ").gradient, marginals, tolerance, "logZ");
  holds("entropy", p.entropy(), ({ score }) => logZ - score);

  const [costs, more, shifts] = [11, 12, 13].map((seed) => randomArrays(subject, seed));
  const [r, s] = [costs, more].map((arrays) => centred(({ parts }) => total(arrays, parts)));
  holds({ mean: costs }, p.mean(costs), ({ parts }) => total(costs, parts));
  holds({ variance: costs }, p.variance(costs), (one) => r(one) ** 2);
  holds({ covariance: [costs, more] }, p.covariance(costs, more), (one) => r(one) * s(one));
  assertArrays(p.hessianTimes(costs), weighted(r), tolerance, "hessianTimes");

  const others = filled(subject, (name, i) => scores[name][i] + shifts[name][i] / 8);
  const [q, otherLogZ] = [shape.distribution(others), list(subject, others).logZ];
  const surprisal = ({ parts }) => otherLogZ - total(others, parts);
  holds({ crossEntropy: q }, p.crossEntropy(q), surprisal);
  holds({ klDivergence: q }, p.klDivergence(q), (one) => surprisal(one) + one.score - logZ);

  const { value, parts, score } = all[all.length >> 1];
  const { value: logProb, gradient } = p.gradient({ logProb: value });
  for (const found of [logProb, p.logProb(value)]) assertClose(found, score - logZ, tolerance);
  const count = (name, i) => parts[name].filter((id) => id === i).length;
  const observed = filled(subject, (name, i) => count(name, i) - marginals[name][i]);
  assertArrays(gradient, observed, tolerance, "logProb");
}

/** The first `k` in order. Some may tie, so each is looked up by its value. */
export function holdRanking(subject, scores, k = subject.values.length + 1) {
  const { all } = list(subject, scores);
  const p = subject.shape.distribution(scores);
  const unseen = new Map(all.map(({ value, score }) => [JSON.stringify(value), score]));
  const ranked = p.kBest(k);
  assert.equal(ranked.length, Math.min(k, all.length));
  assert.deepEqual(p.best(), ranked[0]);
  ranked.forEach(({ value, score }, rank) => {
    assertClose(score, all[rank].score);
    assertClose(score, unseen.get(JSON.stringify(value)));
    assertClose(p.score(value), score);
    unseen.delete(JSON.stringify(value));
  });
}

/** Each value is drawn as often as it should be, to within five deviations. */
export function holdSamples(subject, scores, count = 1000) {
  const { all, logZ } = list(subject, scores);
  const p = subject.shape.distribution(scores);
  const draws = Map.groupBy(p.samples(count, { seed: 3 }), ({ value }) => JSON.stringify(value));
  for (const { value, score } of all) {
    const drawn = draws.get(JSON.stringify(value)) ?? [];
    const expected = count * Math.exp(score - logZ);
    assert.ok(Math.abs(drawn.length - expected) <= 5 * Math.sqrt(expected) + 1, String(value));
    if (drawn.length > 0) assertClose(drawn[0].score, score);
    draws.delete(JSON.stringify(value));
  }
  assert.equal(draws.size, 0);
  assert.deepEqual(p.samples(5, { seed: 4 }), p.samples(5, { seed: 4 }));
}

/** Under `given`, all but log Z and the scores is as enumeration finds it under `alike`. */
export function holdAlike(subject, given, alike, tolerance = 1e-9) {
  const { all, logZ, mean } = list(subject, alike);
  const p = subject.shape.distribution(given);
  const costs = randomArrays(subject, 11);
  const entropy = mean(({ score }) => logZ - score);
  const weighted = (f) =>
    filled(
      subject,
      (name, i) => mean((one) => f(one) * one.parts[name].filter((id) => id === i).length),
    );
  assertClose(p.entropy(), entropy, tolerance, "entropy");
  assertClose(p.crossEntropy(p), entropy, tolerance, "crossEntropy");
  assertClose(p.mean(costs), mean(({ parts }) => total(costs, parts)), tolerance, "mean");
  assertArrays(p.marginals(), weighted(() => 1), tolerance, "marginals");
  const slopes = weighted(({ score }) => logZ - score - entropy);
  assertArrays(p.gradient("entropy").gradient, slopes, tolerance, "entropy");
  const scoreOf = ({ value }) =>
    all.find((one) => JSON.stringify(one.value) === JSON.stringify(value)).score;
  assertClose(scoreOf(p.best()), all[0].score, tolerance, "best");
  assertClose(p.logProb(all[0].value), all[0].score - logZ, tolerance, "logProb");
  for (const drawn of p.samples(5)) assert.ok(scoreOf(drawn) > logZ - 50);
}
