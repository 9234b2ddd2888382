// Rule extraction written straight from its definition, and bitexts to try it on.
import { indexAlignedText } from "../../lib/grammar/bitext_index.ts";
import { encodeText } from "../../lib/text/encoded_text.ts";
import { fc } from "../support/property.js";

/** Pairs are `{ source, target, links }`: two lists of words, and `[i, j]` in ascending order. */
export function alignedText(pairs) {
  const links = pairs.flatMap((pair) => pair.links);
  let linkCount = 0;
  return {
    source: encodeText(pairs.map(({ source }) => source.join(" "))),
    target: encodeText(pairs.map(({ target }) => target.join(" "))),
    alignments: {
      firstLink: Int32Array.from([0, ...pairs.map((pair) => linkCount += pair.links.length)]),
      sourcePositions: Uint16Array.from(links, ([i]) => i),
      targetPositions: Uint16Array.from(links, ([, j]) => j),
    },
  };
}

export const indexOf = (pairs) => indexAlignedText(alignedText(pairs));

const range = (start, end) => Array.from({ length: Math.max(0, end - start) }, (_, i) => start + i);

/** Mostly near the diagonal, as real alignments are, with swaps, gaps and stray links. */
const alignedPair = fc.record({
  words: fc.array(
    fc.record({
      word: fc.constantFrom("a", "b", "c"),
      offsets: fc.constantFrom([0], [0], [0], [0], [0], [], [1], [-1], [0, 1], [3]),
    }),
    { maxLength: 13, size: "max" },
  ),
  targetWords: fc.array(fc.constantFrom("x", "y", "z"), { minLength: 15, maxLength: 15 }),
  extra: fc.nat(2),
  isReversed: fc.constantFrom(false, false, true),
}).map(({ words, targetWords, extra, isReversed }) => {
  const target = targetWords.slice(0, words.length + extra);
  const links = words.flatMap(({ offsets }, i) =>
    offsets.map((offset) => [i, (isReversed ? words.length - 1 - i : i) + offset])
  );
  const source = words.map(({ word }) => word);
  return { source, target, links: links.filter(([, j]) => j >= 0 && j < target.length) };
});

export const bitexts = fc.array(alignedPair, { minLength: 1, maxLength: 6 });

function spans(length, maxLength) {
  return range(0, length).flatMap((start) =>
    range(start + 1, Math.min(length, start + maxLength) + 1).map((end) => ({ start, end }))
  );
}

const within = ({ start, end }, at) => start <= at && at < end;

function consistentPairs({ source, target, links }, maxLength) {
  const targetSpans = spans(target.length, maxLength);
  return spans(source.length, maxLength).flatMap((f) =>
    targetSpans
      .filter((e) =>
        links.some(([i]) => within(f, i)) && links.every(([i, j]) => within(f, i) === within(e, j))
      )
      .map((e) => ({ f, e }))
  );
}

/** w(f|e) and w(e|f), with null for the null word. */
function wordTables(pairs) {
  const linked = pairs.flatMap(({ source, target, links }) => [
    ...links.map(([i, j]) => [source[i], target[j]]),
    ...source.filter((_, i) => !links.some((link) => link[0] === i)).map((f) => [f, null]),
    ...target.filter((_, j) => !links.some((link) => link[1] === j)).map((e) => [null, e]),
  ]);
  return [0, 1].map((side) => {
    const byGiven = Map.groupBy(linked, (link) => link[1 - side]);
    return (word, given) => {
      const all = byGiven.get(given) ?? [];
      return all.filter((link) => link[side] === word).length / (all.length || 1);
    };
  });
}

const product = (values) => values.reduce((a, b) => a * b, 1);

function lexicalWeight(words, others, links, table) {
  return product(words.map((word, at) => {
    const given = links.filter(([i]) => i === at).map(([, j]) => others[j]);
    if (given.length === 0) return table(word, null);
    return given.reduce((sum, other) => sum + table(word, other), 0) / given.length;
  }));
}

/** The commonest; on a tie the greatest, as a list for each target word of its source places. */
function typicalLinks(instances) {
  const spelt = ({ target, links }) =>
    target.map((_, j) => links.filter((link) => link[1] === j).map(([i]) => i).join("")).join(" ");
  const groups = [...Map.groupBy(instances, spelt)];
  groups.sort(([a, as], [b, bs]) => bs.length - as.length || (a < b ? 1 : -1));
  return groups[0][1][0].links;
}

/** A Map from "source ||| target" to the five features' `values`, and the `links`. */
export function definePhrases(pairs, maxLength, hasCounts) {
  const [sourceGivenTarget, targetGivenSource] = wordTables(pairs);
  const instances = pairs.flatMap((pair) =>
    consistentPairs(pair, maxLength).map(({ f, e }) => ({
      source: pair.source.slice(f.start, f.end),
      target: pair.target.slice(e.start, e.end),
      links: pair.links.filter(([i]) => within(f, i)).map(([i, j]) => [i - f.start, j - e.start]),
    }))
  );
  const bySource = Map.groupBy(instances, ({ source }) => `${source}`);
  const byTarget = Map.groupBy(instances, ({ target }) => `${target}`);
  return new Map(Array.from(Map.groupBy(instances, keyOf), ([key, same]) => {
    const { source, target } = same[0];
    const links = typicalLinks(same);
    const features = [
      same.length / byTarget.get(`${target}`).length,
      lexicalWeight(source, target, links, sourceGivenTarget),
      same.length / bySource.get(`${source}`).length,
      lexicalWeight(target, source, links.map(([i, j]) => [j, i]), targetGivenSource),
      Math.E,
    ];
    const matches = pairs.reduce(
      (sum, pair) => sum + countMatches(source, pair.source, maxLength),
      0,
    );
    const counts = [
      Math.log10(1 + matches),
      Math.log10(1 + same.length),
      Number(bySource.get(`${source}`).length === 1),
      Number(same.length === 1),
    ];
    return [key, { values: features.map(Math.log).concat(hasCounts ? counts : []), links }];
  }));
}

/** Numbers are nonterminals. */
export const keyOf = ({ source, target }) => `${source.join(" ")} ||| ${target.join(" ")}`;
const isWord = (symbol) => typeof symbol === "string";

function subtract(words, whole, holes) {
  return range(whole.start, whole.end).flatMap((at) => {
    const hole = holes.findIndex((span) => within(span, at));
    return hole < 0 ? [words[at]] : at === holes[hole].start ? [hole] : [];
  });
}

/** Chiang's rules of one pair, each once for each set of source positions that its words take. */
function hieroInstances(pair, maxLength) {
  const { source, target, links } = pair;
  const isTight = (span, side) =>
    [span.start, span.end - 1].every((at) => links.some((link) => link[side] === at));
  const initial = consistentPairs(pair, maxLength).filter(({ f, e }) =>
    isTight(f, 0) && isTight(e, 1)
  );
  const found = new Map();
  for (const { f, e } of initial) {
    const inner = initial.filter((part) => f.start <= part.f.start && part.f.end <= f.end);
    const twos = inner.flatMap((a) => inner.filter((b) => a.f.end < b.f.start).map((b) => [a, b]));
    for (const holes of [[], ...inner.map((part) => [part]), ...twos]) {
      const kept = range(f.start, f.end).filter((at) => !holes.some((hole) => within(hole.f, at)));
      const rule = {
        source: subtract(source, f, holes.map((hole) => hole.f)),
        target: subtract(target, e, holes.map((hole) => hole.e)),
      };
      const placeOf = (whole, side) => (at) =>
        at - whole.start - holes.map((hole) => hole[side]).filter(({ end }) => end <= at)
          .reduce((skipped, { start, end }) => skipped + end - start - 1, 0);
      rule.links = links.filter(([i]) => kept.includes(i))
        .map(([i, j]) => [placeOf(f, "f")(i), placeOf(e, "e")(j)]);
      const hasLink = links.some(([i]) => kept.includes(i));
      if (hasLink && rule.source.length <= 5) found.set(`${kept} ${keyOf(rule)}`, rule);
    }
  }
  return [...found.values()];
}

/** In how many ways a source side covers at most `maxLength` words of a sentence. */
export function countMatches(symbols, sentence, maxLength) {
  function ways(symbol, at, stop) {
    if (symbol === symbols.length) return 1;
    const isMatch = at < stop && sentence[at] === symbols[symbol];
    const ends = isWord(symbols[symbol]) ? (isMatch ? [at + 1] : []) : range(at + 1, stop + 1);
    return ends.reduce((sum, end) => sum + ways(symbol + 1, end, stop), 0);
  }
  return sentence
    .reduce(
      (sum, _, start) => sum + ways(0, start, Math.min(sentence.length, start + maxLength)),
      0,
    );
}

/** A Map from "source ||| target" to the seven features' `values`, and the `links`. */
export function defineHiero(pairs, maxLength) {
  const [sourceGivenTarget, targetGivenSource] = wordTables(pairs);
  const maxLex = (side, other, table) =>
    product(
      side.filter(isWord)
        .map((word) => Math.max(...[null, ...other.filter(isWord)].map((to) => table(word, to)))),
    );
  const instances = pairs.flatMap((pair) => hieroInstances(pair, maxLength));
  const bySource = Map.groupBy(instances, ({ source }) => `${source}`);
  return new Map(Array.from(Map.groupBy(instances, keyOf), ([key, same]) => {
    const { source, target } = same[0];
    const core = source.slice(source.findIndex(isWord), source.findLastIndex(isWord) + 1);
    const matches = pairs.reduce(
      (sum, pair) => sum + countMatches(core, pair.source, maxLength),
      0,
    );
    const values = [
      -Math.log10(same.length / matches),
      -Math.log10(maxLex(source, target, sourceGivenTarget)),
      -Math.log10(maxLex(target, source, targetGivenSource)),
      Math.log10(1 + matches),
      Math.log10(1 + same.length),
      Number(bySource.get(`${source}`).length === 1),
      Number(same.length === 1),
    ];
    return [key, { values, links: typicalLinks(same) }];
  }));
}
