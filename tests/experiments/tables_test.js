import { DevForests } from "../../experiments/dev_forests.ts";
import { designOf, joinSets } from "../../experiments/dev_sets.ts";
import { portable, restored } from "../../experiments/portable_corpus.ts";
import { claimsTable } from "../../experiments/claims.ts";
import { deviations, measured, ofRuns } from "../../experiments/measures.ts";
import { bleuDifference, corpusBleu, loadCorpus, runExperiment } from "../../mod.ts";
import { formatInterval, intervalOf } from "../../lib/metric/interval.ts";
import { assert, assertClose } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";
import { TINY_PARTS, writeTinyCorpus } from "../support/tiny_corpus.js";

const QUIETLY = { threads: 1, onWarning() {} };

Deno.test("a verdict follows the interval over both sentences and seeds", () => {
  const references = TINY_PARTS.train.map(({ en }) => [en]);
  const spoilt = (every) => references.map(([text], i) => i % every === 0 ? `${text} x x` : text);
  const runs = { good: [40, 41, 39], bad: [2, 2, 2], erratic: [1, 40, 40] };
  const results = Object.entries(runs).flatMap(([scheme, seeds]) =>
    seeds.map((every) => ({ scheme, translations: { test: spoilt(every) } }))
  );
  const pairs = [["good", "bad"], ["bad", "good"], ["erratic", "bad"]];
  const { rows } = claimsTable("Claims", pairs.map((pair) => ["", "BLEU", ...pair]), {
    BLEU: { measure: measured({ corpus: { test: { references } } }, results, { part: "test" }) },
  });
  assert.deepEqual(rows.map((row) => row[3]), ["holds", "does not hold", "too close to tell"]);
  const gain = bleuDifference(runs.bad.map(spoilt), runs.good.map(spoilt), { references });
  assert.equal(rows[0][2], formatInterval(gain));
});

/** The cells after the figure's name, for the claim that scheme a has more of it than b. */
function judged(figures, evidence, transform = (measure) => measure) {
  const runs = Object.entries(figures).flatMap(([scheme, own]) => own.map((x) => ({ scheme, x })));
  const measure = transform(ofRuns(runs, ({ x }) => x));
  return claimsTable("", [["", "x", "a", "b"]], { x: { measure, ...evidence } }).rows[0].slice(2);
}

Deno.test("one tuning gives no interval for a figure that only the tuning moves", () => {
  const evidence = { needsRepeats: true };
  assert.deepEqual(judged({ a: [1], b: [0] }, evidence), ["+1.00", "needs more dev sets"]);
  assert.equal(judged({ a: [1, 1.1, 0.9], b: [0] }, evidence)[1], "holds");
});

Deno.test("an interval within a quarter of a point is a tie, in BLEU alone", () => {
  const [small, large] = [0.1, 0.24].map((x) => ({ a: [x - 0.01, x, x + 0.01], b: [0] }));
  assert.equal(judged(small, { isBleu: true })[1], "a tie");
  assert.equal(judged(small, {})[1], "holds");
  assert.equal(judged(large, { isBleu: true })[1], "holds");
});

Deno.test("a claim says whether its interval includes the paper's gain", () => {
  const withPaper = (a) =>
    judged({ a: [0.4, 0.5, 0.6], b: [0] }, { paper: (s) => ({ a, b: 30 })[s] });
  assert.deepEqual(withPaper(30.6).slice(2), ["+0.6", "yes"]);
  assert.deepEqual(withPaper(31).slice(2), ["+1.0", "no"]);
  assert.equal(withPaper(undefined).length, 2);
});

Deno.test("spreads are compared about each scheme's own mean", () => {
  const figures = { a: [1, 3, 1.1, 2.9], b: [9.9, 10.1, 9.8, 10.2] };
  assert.match(judged(figures, {}, deviations).join(" "), /^\+0\.80 .* holds$/);
});

systemTest(
  "dev sets are disjoint, and no side of them stays in the training text",
  async (folder) => {
    const whole = await loadCorpus(writeTinyCorpus(folder));
    const { corpus, trials } = designOf(whole, "itg", { devSets: 3, devSize: 5, testSentences: 4 });
    const { sources, references } = joinSets(trials.map(({ dev }) => dev));
    assert.equal(new Set(sources).size, 15);
    assert.ok(!corpus.train.source.some((text) => sources.includes(text)));
    assert.ok(!corpus.train.target.some((text) => references.flat().includes(text)));
    assert.deepEqual(corpus.test.sources, whole.test.sources.slice(0, 4));
    const [{ dev }] = designOf(whole, "itg", { devSize: 2 }).trials;
    assert.deepEqual(dev.sources, whole.dev.sources.slice(0, 2));
    assert.throws(() => designOf(whole, "itg", { devSets: 9, devSize: 9 }), /at most half/);
  },
);

Deno.test("cross-validation tests each sentence once, and scores all the folds together", () => {
  const setOf = (pairs) => ({
    sources: pairs.map(({ fr }) => fr),
    references: pairs.map(({ en }) => [en]),
  });
  const [dev, test] = [TINY_PARTS.train.slice(0, 20), TINY_PARTS.train.slice(20, 31)].map(setOf);
  const design = designOf({ model: {}, dev, test }, "hiero", { devSets: 4 });
  const all = joinSets([dev, test]);
  const tested = joinSets(design.trials.map(({ test }) => test));
  assert.deepEqual(tested.sources.toSorted(), all.sources.toSorted());
  for (const { dev, test } of design.trials) {
    assert.deepEqual([...dev.sources, ...test.sources].sort(), all.sources.toSorted());
  }
  const spoilt = ({ references }) => references.map(([text], i) => i % 3 ? text : `x ${text}`);
  const runs = design.trials.map((sets) => {
    return { scheme: "a", sets, translations: { dev: spoilt(sets.dev), test: spoilt(sets.test) } };
  });
  const bleu = (lines, { references }) => corpusBleu(lines, references, { tokenize: "none" }).score;
  assertClose(
    intervalOf(measured(design, runs, { part: "test" })("a")).difference,
    bleu(runs.flatMap(({ translations }) => translations.test), tested),
  );
  measured(design, runs, { part: "dev" })("a")
    .forEach(([figure], i) =>
      assertClose(figure, bleu(runs[i].translations.dev, runs[i].sets.dev))
    );
});

systemTest("the paper's figures stand beside those of Europarl alone", async (folder) => {
  const corpus = await loadCorpus(writeTinyCorpus(folder));
  const { tables } = await runExperiment([corpus, { ...corpus, name: "europarl-fr-en" }], {
    ...QUIETLY,
    tables: ["2"],
  });
  assert.match(`${tables["table-2-europarl-fr-en"]}`, /Paper: Test[^]*31\.0/);
  assert.doesNotMatch(`${tables["table-2-tiny-fr-en"]}`, /Paper/);
});

systemTest("the tables' language model learns from the monolingual text", async (folder) => {
  const path = writeTinyCorpus(folder);
  const weightsNow = async () => {
    const options = { ...QUIETLY, tables: ["2"], cache: `${folder}/cache` };
    return (await runExperiment([await loadCorpus(path)], options)).results[1].weights;
  };
  const before = await weightsNow();
  scratchFile(path, "mono.en", TINY_PARTS.dev.map(({ en }) => `${en}\n`).join(""));
  assert.notDeepEqual(await weightsNow(), before);
  const corpus = await loadCorpus(path);
  const sent = restored(JSON.parse(JSON.stringify(await portable(corpus))));
  assert.deepEqual(await sent.monolingual.encoded(), await corpus.monolingual.encoded());
});

Deno.test("dev is decoded once for each direction of the weights", async () => {
  const [forests, decoded] = [new DevForests(), []];
  for (const weights of [{ a: 1, b: -2 }, { a: 0.3, b: -0.6, c: 0 }, { a: 1, b: 2 }]) {
    await forests.get(["x"], { weights, isStart: false }, (direction) => {
      decoded.push(direction);
      return [];
    });
  }
  assert.deepEqual(decoded, [{ a: 0.5, b: -1 }, { a: 0.5, b: 1 }]);
});
