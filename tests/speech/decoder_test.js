import { gunzipSync } from "node:zlib";
import { ctcDecoder, scoreText, trainLanguageModel } from "../../mod.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { assert, assertClose } from "../support/assert.js";
import { referenceTest, sharedPath } from "../support/environment.js";
import { forAll } from "../support/property.js";
import { enumerate, logSoftmax, utterances } from "./enumeration.js";

const EVERYTHING = { k: 10_000, beam: 10_000 };
const LETTERS = { symbols: [" ", "a", "b", ""], blank: 3 };
const quietly = { onWarning() {} };
const wordsOf = (text) => text.split(" ").filter(Boolean);

function noise(frames, symbols, seed) {
  const random = seededRandom(seed);
  return logSoftmax(Array.from({ length: frames * symbols }, () => 5 * random()), symbols);
}

function assertRanks(found, texts, extra) {
  assert.deepEqual(found.map(({ text }) => text).sort(), [...texts.keys()].sort());
  found.forEach(({ text, score, acousticScore }, i) => {
    assertClose(acousticScore, Math.log(texts.get(text).total), 1e-12, text);
    assertClose(score, acousticScore + extra(text), 1e-12, text);
    assert.ok(i === 0 || score <= found[i - 1].score);
  });
}

Deno.test("a wide beam gives every text once, with the sum of its paths", () =>
  forAll(utterances, ({ options, spells, logProbs }) => {
    const found = ctcDecoder(options).decode(logProbs, EVERYTHING);
    assertRanks(found, enumerate(logProbs, spells), () => 0);
    for (const { text, words } of found) assert.equal(words.map((w) => w.text).join(" "), text);
  }));

Deno.test("a language model, a word bonus and boosts add what their definitions say", async () => {
  const languageModel = await trainLanguageModel(["a ab", "aa a a", "a"], { order: 3, ...quietly });
  const boost = { aaa: 2, a: -1 };
  const extra = (text) => {
    const words = wordsOf(text);
    const unknown = words.filter((word) => !["a", "aa", "ab", "aaa"].includes(word)).join("");
    const logProb = Math.LN10 * scoreText(languageModel, [text]).log10Probability;
    return words.reduce((sum, word) => sum + 0.3 + (boost[word] ?? 0), 0) +
      0.7 * (logProb - 2 * unknown.length);
  };
  forAll(utterances, ({ options, spells, logProbs }) => {
    const decoder = ctcDecoder({ ...options, languageModel, lmWeight: 0.7, wordBonus: 9 });
    const found = decoder.decode(logProbs, {
      ...EVERYTHING,
      wordBonus: 0.3,
      unknownLetterScore: -2,
      boost,
    });
    assertRanks(found, enumerate(logProbs, spells), extra);
  }, 60);
});

/** Prefix beam search as the textbook has it, for letters with the blank first. */
function plainSearch(logProbs, symbols, { beam, margin = Infinity, minSymbolLogProb = -Infinity }) {
  let [prefixes, logScale] = [[["", [1, 0]]], 0];
  for (let row = 0; row < logProbs.length; row += symbols.length) {
    const next = new Map();
    const add = (text, end, weight) =>
      (next.get(text) ?? next.set(text, [0, 0]).get(text))[end] += weight;
    const frame = logProbs.slice(row, row + symbols.length);
    const least = Math.min(minSymbolLogProb, Math.max(...frame));
    for (const [text, [blank, other]] of prefixes) {
      symbols.forEach((letter, i) => {
        const p = frame[i] < least ? 0 : Math.exp(frame[i]);
        if (i === 0) return add(text, 0, p * (blank + other));
        if (text.endsWith(letter)) add(text, 1, p * other);
        add(text + letter, 1, p * (text.endsWith(letter) ? blank : blank + other));
      });
    }
    const total = ([, [blank, other]]) => blank + other;
    prefixes = [...next].sort((a, b) => total(b) - total(a)).slice(0, beam)
      .filter((one, _, [best]) => total(one) > total(best) * Math.exp(-margin));
    const scale = total(prefixes[0]);
    prefixes = prefixes.map(([text, weights]) => [text, weights.map((weight) => weight / scale)]);
    logScale += Math.log(scale);
  }
  return prefixes.map(([text, [blank, other]]) => ({
    text,
    score: logScale + Math.log(blank + other),
  }));
}

Deno.test("a narrow beam keeps just what the textbook search keeps", () => {
  const symbols = ["", "a", "b", "c", "d"];
  const prunings = [{ beam: 1 }, { beam: 3 }, { beam: 20 }, {
    beam: 20,
    margin: 1.5,
    minSymbolLogProb: -2.5,
  }];
  for (const pruning of prunings) {
    for (let seed = 0; seed < 10; seed++) {
      const logProbs = noise(40, symbols.length, seed);
      const found = ctcDecoder({ symbols }).decode(logProbs, { k: 20, ...pruning });
      const expected = plainSearch(logProbs, symbols, pruning);
      assert.deepEqual(found.map(({ text }) => text), expected.map(({ text }) => text));
      found.forEach(({ score }, i) => assertClose(score, expected[i].score));
    }
  }
});

Deno.test("the search stays the textbook's on an utterance so long that it forgets prefixes", () => {
  const [symbols, logProbs] = [["", "a", "b", "c"], noise(1300, 4, 1)];
  const expected = plainSearch(logProbs, symbols, { beam: 100 });
  // A scorer keeps a context for each prefix, which must move with it.
  const found = ctcDecoder({ symbols, wordBonus: 0.5 }).decode(logProbs, { k: 3 });
  found.forEach(({ text, score }, i) => {
    assert.equal(text, expected[i].text);
    assertClose(score, expected[i].score + 0.5);
  });
});

Deno.test("a beam of tied hypotheses keeps its width", () => {
  const found = ctcDecoder({ symbols: ["", ..."abcdefgh"] }).decode(Array(9).fill(0), {
    k: 9,
    beam: 4,
  });
  assert.equal(found.length, 4);
});

Deno.test("a boost keeps a word that a narrow beam would drop at its first letter", () => {
  const frames = [[0, 6, 3, 0], [0, 0, 0, 6], [0, 6, 3, 0]].flat();
  const decoder = ctcDecoder(LETTERS);
  assert.equal(decoder.decode(frames, { beam: 1 })[0].text, "aa");
  assert.equal(decoder.decode(frames, { beam: 1, boost: ["BB"] })[0].text, "bb");
});

Deno.test("greedy decoding spells the best path", () =>
  forAll(
    utterances.filter(({ spells }) => spells.filter((one) => one === "").length === 1),
    ({ options, spells, logProbs }) => {
      const [text, { best }] =
        [...enumerate(logProbs, spells)].sort(([, a], [, b]) => b.best.score - a.best.score)[0];
      const found = ctcDecoder(options).greedy(logProbs);
      assert.equal(found.text, text);
      assertClose(found.score, best.score);
    },
  ));

Deno.test("probabilities are recognised when they are rounded or padded with zeros", () => {
  const logProbs = noise(8, 4, 2);
  const decoder = ctcDecoder(LETTERS);
  const [expected] = decoder.decode(logProbs);
  const rounded = Array.from(logProbs, (x) => Number(Math.exp(x).toPrecision(2)));
  const [found] = decoder.decode([...rounded, 0, 0, 0, 0]);
  assert.equal(found.text, expected.text);
  assert.ok(Math.abs(found.score - expected.score) < 0.1);
});

Deno.test("logits, probabilities, 32-bit floats and masks decode as log probabilities do", () => {
  const logProbs = noise(8, 4, 2);
  const decoder = ctcDecoder(LETTERS);
  const [expected] = decoder.decode(logProbs);
  const forms = [logProbs.map((x) => x + 1e4), logProbs.map(Math.exp), Float32Array.from(logProbs)];
  for (const mask of [-1e9, -1e30, -Number.MAX_VALUE]) {
    forms.push([...logProbs, mask, mask, mask, 0]);
  }
  for (const form of forms) {
    const [found] = decoder.decode(form);
    assert.equal(found.text, expected.text);
    assertClose(found.score, expected.score, 1e-6);
  }
});

Deno.test("bad input is refused with its place", async () => {
  const decoder = ctcDecoder(LETTERS);
  assert.throws(() => decoder.decode([0, 0, 0]), /4 numbers for each frame.*found 3 in all/);
  assert.throws(() => decoder.decode([[0, 0, 0, 0]]), /a flat array/);
  assert.throws(() => decoder.decode([0, 0, 0, 0, 0, NaN, 0, 0]), /logProbs\[5\], at \[1, 1\]/);
  assert.throws(() => decoder.decode(Array(4).fill(-Infinity)), /frame 0 to allow some symbol/);
  assert.throws(() => decoder.decode([], { beam: 0 }), /beam to be a whole number/);
  assert.throws(() => decoder.decode([], { boost: ["abc"] }), /found "c" in "abc"/);
  assert.throws(() => decoder.decode([], { boost: "ab" }), /boost to be an array/);
  assert.throws(() => ctcDecoder({ symbols: ["a"], blank: 1 }), /blank to be an index/);
  assert.throws(() => ctcDecoder({ ...LETTERS, languageModel: "lm.arpa" }), /a language model/);
  const languageModel = await trainLanguageModel(["A B"], { order: 1, ...quietly });
  const warnings = [];
  ctcDecoder({ ...LETTERS, languageModel, onWarning: (message) => warnings.push(message) });
  assert.match(warnings[0], /spell only 0 of the language model's 2 words/);
});

const reference = (name) =>
  String(gunzipSync(Deno.readFileSync(sharedPath("reference", "ctc", name))));

referenceTest("a LibriSpeech utterance decodes as in pyctcdecode", () => {
  const logProbs = JSON.parse(reference("librispeech.json.gz")).flat();
  const decoder = ctcDecoder({ symbols: [..." abcdefghijklmnopqrstuvwxyz'", ""], blank: 28 });
  assert.equal(
    decoder.decode(logProbs)[0].text,
    "i have a good deal of will you remember and what i have set my mind upon no doubt i shall some day achieve",
  );
});

referenceTest("a line of handwriting has CTCDecoder's best path and beam search", () => {
  const letters = Deno.readTextFileSync(sharedPath("reference", "ctc", "iam-symbols.txt"));
  const symbols = [...letters.replace(/\n$/, ""), ""];
  const logits = reference("iam.csv.gz").split(/[;\s]+/).filter(Boolean).map(Number);
  const decoder = ctcDecoder({ symbols });
  assert.equal(decoder.greedy(logits).text, "the fak friend of the fomly hae tC");
  for (const beam of [25, 100]) {
    assert.equal(decoder.decode(logits, { beam })[0].text, "the fak friend of the fomcly hae tC");
  }
});
