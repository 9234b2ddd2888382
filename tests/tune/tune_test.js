import { seededRandom } from "../../lib/base/random.ts";
import { METHOD_NAMES } from "../../lib/tune/methods.ts";
import {
  bestDerivation,
  coBleu,
  corpusBleu,
  evaluate,
  ForestBuilder,
  gradientTuner,
  pruneForest,
  risk,
  tune,
} from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";

/** Each word is kept or replaced. `Signal` tells which is right, and `Noise` does not. */
function latticeOf(sentence, number) {
  const random = seededRandom(number);
  const builder = new ForestBuilder().edge(0);
  sentence.split(" ").forEach((word, i) => {
    for (const [target, Signal] of [[word, 1], ["wrong", 0]]) {
      const features = { Signal: Signal + random() / 2, Noise: 2 * random(), Constant: 1 };
      builder.edge(i + 1, { tails: [i], target, features });
    }
  });
  return builder.build();
}

const SOURCES = ["a b c d e f", "g h i j k", "l m n o p q", "r s t u v"];
const LATTICES = new Map(SOURCES.map((source, i) => [source, latticeOf(source, i)]));
const decode = (sentences) => sentences.map((sentence) => LATTICES.get(sentence));
/** A decoder whose forests depend on the weights, as a real one's do. */
const pruningDecode = (sentences, weights) =>
  decode(sentences).map((forest) => pruneForest(forest, weights, { density: 1.6 }));

const DEV = { sources: SOURCES, references: SOURCES.map((source) => [source]) };
const START = { Signal: -0.2, Noise: 1 };

function bleuOf(decoder, { sources, references }, weights) {
  const texts = decoder(sources, weights).map((forest) => bestDerivation(forest, weights).text);
  return corpusBleu(texts, references, { tokenize: "none" }).score;
}

/** Tunes, and checks what holds on any problem. */
async function tuneSoundly(decoder, dev, options) {
  const tuned = await tune(decoder, dev, { weights: START, threads: 1, ...options });
  assert.ok([tuned.objective, ...Object.values(tuned.weights)].every(Number.isFinite));
  assertClose(tuned.bleu, bleuOf(decoder, dev, tuned.weights));
  assert.ok(tuned.bleu >= tuned.rounds[0].bleu, `BLEU fell to ${tuned.bleu}`);
  return tuned;
}

for (const method of METHOD_NAMES) {
  Deno.test(`${method} learns to trust the right feature, from a bad start or from zeros`, async () => {
    assert.ok(bleuOf(decode, DEV, START) < 30);
    assertClose((await tuneSoundly(decode, DEV, { method })).bleu, 100);
    assertClose((await tuneSoundly(decode, DEV, { method, weights: {} })).bleu, 100);
    assertClose((await tuneSoundly(pruningDecode, DEV, { method })).bleu, 100);
  });

  Deno.test(`${method} moves only the features that it is told to`, async () => {
    const { weights, scale, bleu } = await tuneSoundly(decode, DEV, {
      method,
      features: ["Signal"],
    });
    assertClose(weights.Noise, scale * START.Noise);
    assert.equal(weights.Constant ?? 0, 0);
    assert.ok(bleu > bleuOf(decode, DEV, START));
  });

  Deno.test(`${method} is sound with no 4-gram match, a constant feature or one sentence`, async () => {
    const broken = SOURCES.map((source) => [source.replace(/^(. . )./, "$1other")]);
    await tuneSoundly(decode, { ...DEV, references: broken }, { method });
    await tuneSoundly(decode, { ...DEV, references: SOURCES.map(() => ["no match"]) }, { method });
    await tuneSoundly(decode, DEV, { method, features: ["Constant"] });
    await tuneSoundly(decode, { sources: [SOURCES[0]], references: [[SOURCES[0]]] }, { method });
  });
}

for (const method of ["mert", "cobleu", "nbest-annealed-risk"]) {
  systemTest(`${method} gives the same result on one thread and on two`, async () => {
    const on = (threads) =>
      tune(pruningDecode, DEV, { method, weights: START, threads, maxRounds: 2 });
    assert.deepEqual(await on(2), await on(1));
  });
}

Deno.test("the reported objective is that of the returned weights, and better than at the start", async () => {
  for (const [objective, annealing] of [[coBleu(), false], [risk(), false], [risk(), true]]) {
    const tuned = await tuneSoundly(pruningDecode, DEV, {
      method: gradientTuner(objective, { annealing }),
    });
    const { weights, rounds } = tuned;
    const forests = pruningDecode(SOURCES, weights);
    assertClose(tuned.objective, (await evaluate(objective, { ...DEV, forests, weights })).value);
    const gain = tuned.objective - rounds[0].objective;
    assert.ok(objective.goal === "maximize" ? gain > 0 : gain < 0);
  }
});

Deno.test("tuning decodes at most maxRounds times, and stops on a signal", async () => {
  let calls = 0;
  const controller = new AbortController();
  const counting = (sentences) => {
    if (++calls === 4) controller.abort(new Error("enough"));
    return decode(sentences);
  };
  const options = { method: "mert", threads: 1, signal: controller.signal };
  assert.equal((await tune(counting, DEV, { ...options, maxRounds: 2 })).rounds.length, 2);
  assert.equal(calls, 2);
  await assert.rejects(tune(counting, DEV, options), /enough/);
  assert.equal(calls, 4);
});

Deno.test("tuning warns of an unknown weight, and says what it expected", async () => {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  await tune(decode, DEV, { method: "risk", weights: { Signl: 1 }, maxRounds: 1, onWarning });
  assert.match(warnings.join(), /"Signl".*nearest name is "Signal"/);
  const method = "mert";
  await assert.rejects(tune(decode, DEV, { method: "best" }), /method to be one of mert/);
  await assert.rejects(tune(decode, DEV, { method, features: ["Signl"] }), /found "Signl"/);
  await assert.rejects(tune("decoder", DEV, { method }), /a decoder, or a function/);
  await assert.rejects(tune(() => [], DEV, { method }), /4 forests from the decoder/);
  await assert.rejects(tune(decode, { ...DEV, references: [SOURCES] }, { method }), /transposed/);
});
