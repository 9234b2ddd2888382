// Generated grammars, and every derivation that the decoders' definitions give them.
import { parseGrammar, trainLanguageModel } from "../../mod.ts";
import { fc } from "../support/property.js";

const SOURCE_WORDS = ["u", "v"];
const TARGET_WORDS = ["a", "b", "c"];
const LABELS = ["X", "Y", "Z"];

export const WEIGHTS = {
  Cost: -1,
  LanguageModel: 1,
  WordPenalty: -0.5,
  Glue: 0.25,
  Inverted: -0.5,
  PassThrough: -2,
};

const words = (maxLength) => fc.array(fc.constantFrom(...TARGET_WORDS), { maxLength });
const cost = fc.integer({ min: 1, max: 16 }).map((n) => n / 4);

const phrase = fc.record({
  label: fc.constantFrom("X", "X", "Y"),
  source: fc.array(fc.constantFrom(...SOURCE_WORDS), { minLength: 1, maxLength: 2 }),
  target: words(5),
  cost,
});

/** A source side holds words and labels, and a target side words and the places of tails. */
const hierarchical = fc.record({
  label: fc.constantFrom(...LABELS),
  source: fc.array(fc.constantFrom("X", "X", "Y", "Z", ...SOURCE_WORDS), {
    minLength: 1,
    maxLength: 3,
  }),
  rotation: fc.nat(2),
  gaps: fc.array(words(2), { minLength: 4, maxLength: 4 }),
  cost,
}).map(({ rotation, gaps, ...rule }) => {
  const tails = rule.source.filter(isLabel);
  const placed = tails.flatMap((_, k) => [(k + rotation) % tails.length, ...gaps[k + 1]]);
  return { ...rule, target: [...gaps[0], ...placed] };
}).filter(({ label, source }) =>
  // Unary rules go one way round the labels, so that they form no cycle.
  source.length > 1 || !isLabel(source[0]) || rank(label) > rank(source[0])
);

const isLabel = (symbol) => LABELS.includes(symbol);
const rank = (label) => "YXZ".indexOf(label);

export const phraseTables = fc.array(phrase, { minLength: 1, maxLength: 4 });
export const ruleSets = fc.tuple(
  phraseTables,
  fc.array(hierarchical, { minLength: 1, maxLength: 4 }),
)
  .map((parts) => parts.flat());
export const sources = fc.array(fc.constantFrom("u", "u", "v", "v", "new"), {
  minLength: 1,
  maxLength: 4,
});

export function grammarOf(rules) {
  return parseGrammar(rules.map(({ label, source, target, cost }) => {
    let tails = 0;
    const from = source.map((symbol) => isLabel(symbol) ? `[${symbol},${++tails}]` : symbol);
    const to = target.map((item) => typeof item === "number" ? `[${item + 1}]` : item);
    return `[${label}] ||| ${from.join(" ")} ||| ${to.join(" ")} ||| Cost=${cost}`;
  }));
}

/** Models of orders 1 to 5, which lack many of the n-grams of their words. */
export async function languageModels() {
  const text = fc.sample(
    fc.array(fc.constantFrom(...TARGET_WORDS, "u"), { minLength: 1, maxLength: 9, size: "max" }),
    {
      seed: 2009,
      numRuns: 60,
    },
  ).map((sentence) => sentence.join(" "));
  const models = [];
  for (let order = 1; order <= 5; order++) {
    models.push(await trainLanguageModel(text, { order, onWarning() {} }));
  }
  return models;
}

/** The derivation that a rule makes of its children, as `{ words, features }`. */
function apply(target, own, children) {
  const features = { ...own };
  for (const [name, value] of children.flatMap((child) => Object.entries(child.features))) {
    features[name] = (features[name] ?? 0) + value;
  }
  const words = target.flatMap((item) => typeof item === "number" ? children[item].words : [item]);
  return { words, features };
}

const pairs = (lefts, rights) => lefts.flatMap((left) => rights.map((right) => [left, right]));
const between = (low, high) =>
  Array.from({ length: Math.max(0, high - low - 1) }, (_, i) => low + 1 + i);
const copied = (word) => apply([word], { PassThrough: 1 }, []);

/** Joins the blocks from left to right, counting `feature` at each join. */
function glued(blocks, end, feature) {
  const joins = between(0, end).flatMap((split) =>
    pairs(glued(blocks, split, feature), blocks(split, end))
  );
  return [...blocks(0, end), ...joins.map((children) => apply([0, 1], { [feature]: 1 }, children))];
}

export function hieroDerivations(rules, sentence, maxSpan) {
  /** The lists of children with which `symbols` cover a span. */
  function cover([symbol, ...rest], start, end) {
    if (symbol === undefined) return start === end ? [[]] : [];
    if (!isLabel(symbol)) {
      return start < end && sentence[start] === symbol ? cover(rest, start + 1, end) : [];
    }
    return between(start, end - rest.length + 1).flatMap((split) => {
      const rights = cover(rest, split, end);
      const lefts = rights.length > 0 ? derive(symbol, start, split) : [];
      return pairs(lefts, rights).map(([left, right]) => [left, ...right]);
    });
  }
  function derive(label, start, end) {
    const found = rules.filter((rule) => rule.label === label).flatMap(({ source, target, cost }) =>
      cover(source, start, end).map((children) => apply(target, { Cost: cost }, children))
    );
    return label === "X" && end === start + 1 ? [...found, copied(sentence[start])] : found;
  }
  const blocks = (start, end) =>
    end - start > maxSpan ? [] : LABELS.flatMap((label) => derive(label, start, end));
  return glued(blocks, sentence.length, "Glue");
}

/** Lists all bracketings, and keeps one of those that order the same phrases alike. */
export function itgDerivations(phrases, sentence, maxSpan) {
  function trees(start, end) {
    const source = sentence.slice(start, end).join();
    const leaves = phrases.filter((rule) => rule.source.join() === source)
      .map(({ target, cost }) => apply(target, { Cost: cost }, []));
    if (leaves.length === 0 && end === start + 1) leaves.push(copied(sentence[start]));
    const all = (end - start > maxSpan ? [] : leaves)
      .map((leaf, i) => ({ ...leaf, order: `${start}-${end}:${i} ` }));
    for (
      const [left, right] of between(start, end).flatMap((at) =>
        pairs(trees(start, at), trees(at, end))
      )
    ) {
      all.push({
        ...apply([0, 1], { Straight: 1 }, [left, right]),
        order: left.order + right.order,
      });
      if (end - start > maxSpan) continue;
      all.push({
        ...apply([1, 0], { Inverted: 1 }, [left, right]),
        order: right.order + left.order,
      });
    }
    return [...new Map(all.map((tree) => [tree.order, tree])).values()];
  }
  return trees(0, sentence.length);
}
