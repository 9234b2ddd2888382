// The definition of CTC decoding, by listing every path.
import { fc } from "../support/property.js";

/** Alphabets of each kind, with what each symbol adds to a text. */
export const ALPHABETS = [
  { symbols: [" ", "a", "b", ""], blank: 3, spells: [" ", "a", "b", ""] },
  { symbols: ["<pad>", "<s>", "|", "a"], spells: ["", "", " ", "a"] },
  { symbols: ["-", "a", "b", "ab"], blank: 0, spells: ["", "a", "b", "ab"] },
  { symbols: ["<blk>", "▁", "▁a", "a", "▁aa"], spells: ["", " ", " a", "a", " aa"] },
  { symbols: ["a", "##a", "##ab", "##b", "[PAD]"], spells: [" a", "a", "ab", "b", ""] },
  { symbols: ["", "a@@", "b", "ab", "a"], spells: ["", "a", "b ", "ab ", "a "] },
  { symbols: ["", "a", "b"], units: "words", spells: ["", " a", " b"] },
  { symbols: ["", "▁a▁", "a", "▁"], spells: ["", " a ", "a", " "] },
];

export function logSoftmax(logits, symbols) {
  return logits.map((logit, i) => {
    const row = logits.slice(i - i % symbols, i - i % symbols + symbols);
    return logit - Math.log(row.reduce((sum, other) => sum + Math.exp(other), 0));
  });
}

/** An alphabet with the log probabilities of a few frames, some of them impossible. */
export const utterances = fc.tuple(fc.constantFrom(...ALPHABETS), fc.integer({ min: 0, max: 5 }))
  .chain(([{ spells, ...options }, frames]) => {
    const length = frames * spells.length;
    return fc.array(fc.integer({ min: 0, max: 9999 }), { minLength: length, maxLength: length })
      .map((draws) => {
        const logit = (draw, i) =>
          draw % 17 === 5 && i % spells.length ? -Infinity : 9 * Math.sin(draw + i);
        return { options, spells, logProbs: logSoftmax(draws.map(logit), spells.length) };
      });
  });

/** For each text, the sum of its paths' probabilities, and its best path. */
export function enumerate(logProbs, spells) {
  const texts = new Map();
  function visit(path, spelt, score) {
    if (score === -Infinity) return;
    const row = path.length * spells.length;
    if (row < logProbs.length) {
      return spells.forEach((letters, symbol) =>
        visit(
          [...path, symbol],
          symbol === path.at(-1) ? spelt : spelt + letters,
          score + logProbs[row + symbol],
        )
      );
    }
    const text = spelt.trim().replace(/ +/g, " ");
    const { total = 0, best = { score, path } } = texts.get(text) ?? {};
    texts.set(text, {
      total: total + Math.exp(score),
      best: score > best.score ? { score, path } : best,
    });
  }
  visit([], "", 0);
  return texts;
}
