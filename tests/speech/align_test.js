import { ctcDecoder } from "../../core.ts";
import { seededRandom } from "../../lib/base/random.ts";
import { assert, assertClose } from "../support/assert.js";
import { forAll } from "../support/property.js";
import { enumerate, logSoftmax, utterances } from "./enumeration.js";

/** Each word's first frame and the frame after its last, read off a path. */
function timesOn(path, spells) {
  const times = [];
  let inWord = false;
  path.forEach((symbol, frame) => {
    const isNew = symbol !== path[frame - 1];
    if (spells[symbol].startsWith(" ") && isNew) inWord = false;
    if (spells[symbol].trim() === "") return;
    if (!inWord && isNew) times.push([frame]);
    times.at(-1)[1] = frame + 1;
    inWord = !spells[symbol].endsWith(" ");
  });
  return times;
}

Deno.test("words lie on the best path of their text, with the probability of their frames", () =>
  forAll(
    utterances.filter(({ spells }) => spells.filter((one) => one === "").length === 1),
    ({ options, spells, logProbs }) => {
      const decoder = ctcDecoder(options);
      for (const [text, { best }] of enumerate(logProbs, spells)) {
        const { score, words } = decoder.align(logProbs, text);
        assertClose(score, best.score, 1e-12, text);
        assert.deepEqual(words.map(({ start, end }) => [start, end]), timesOn(best.path, spells));
        words.forEach((word, i) => {
          const [from, to] = [words[i - 1]?.end ?? 0, words[i + 1]?.start ?? Infinity];
          const between = logProbs.slice(from * spells.length, to * spells.length);
          if (to - from < 4 || words.length > 1) {
            assertClose(word.confidence, enumerate(between, spells).get(word.text).total);
          }
        });
      }
    },
    40,
  ));

/** The best score of a word without spaces, from the whole table. The blank is symbol 0. */
function plainViterbi(logProbs, symbols, labels) {
  const slots = [0, ...labels.flatMap((label) => [label, 0])];
  let scores = [0];
  for (let row = 0; row < logProbs.length; row += symbols) {
    scores = slots.map((symbol, slot) => {
      const steps = symbol === slots[slot - 2] ? [0, 1] : [0, 1, 2];
      return logProbs[row + symbol] +
        Math.max(...steps.map((step) => scores[slot - step] ?? -Infinity));
    });
  }
  return Math.max(...scores.slice(-2));
}

Deno.test("alignment is exact when the text has nothing to do with the frames", () => {
  const decoder = ctcDecoder({ symbols: ["", "a", "b", "c"] });
  for (let seed = 0; seed < 12; seed++) {
    const random = seededRandom(seed);
    const logProbs = logSoftmax(Array.from({ length: 4 * 300 }, () => 30 * random()), 4);
    const labels = Array.from({ length: 5 + 17 * seed }, () => 1 + Math.floor(3 * random()));
    const text = labels.map((label) => "-abc"[label]).join("");
    const best = plainViterbi(logProbs, 4, labels);
    assertClose(decoder.align(logProbs, text).score, best);
    assertClose(decoder.align(logProbs, text, { margin: 1e4 }).score, best);
  }
});

Deno.test("a written transcript keeps its case, accents and punctuation", () => {
  const symbols = ["<pad>", "|", ..."ACEFILT'"];
  const frames = [..."-CAFE|L'ETE-"].flatMap((letter) =>
    symbols.map((symbol, i) => symbol === letter || (i === 0 && letter === "-") ? 9 : 0)
  );
  const decoder = ctcDecoder({ symbols });
  const { words } = decoder.align(frames, "« Café,\r\n l’e\u0301té! »");
  assert.deepEqual(words.map(({ text, start, end }) => [text, start, end]), [["Café,", 1, 5], [
    "l’e\u0301té!",
    6,
    11,
  ]]);
  const masked = frames.map((score, i) => symbols[i % symbols.length] === "I" ? -1e30 : score);
  assert.deepEqual(decoder.align(masked, "cafe l'ete").words.map(({ end }) => end), [5, 11]);
  assert.throws(() => decoder.align(masked, "cafi"), /no masked symbol/);
  assert.throws(() => decoder.align(frames, "cafe 1990"), /found "1" in "1990"/);
  assert.throws(() => decoder.align(frames, "cafe cafe cafe"), /in 12 frames, found no path/);
});
