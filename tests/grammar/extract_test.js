import { lookUpPair } from "../../lib/base/pair_table.ts";
import { indexAlignedText } from "../../lib/grammar/bitext_index.ts";
import { linkSource, linkTarget } from "../../lib/forest/rule_table.ts";
import { extractGrammar, extractGrammarSync } from "../../lib/grammar/extract.ts";
import { TRIE_ROOT } from "../../lib/grammar/grammar.ts";
import { listRules } from "../../lib/grammar/list_rules.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { fc, forAll } from "../support/property.js";
import {
  alignedText,
  bitexts,
  countMatches,
  defineHiero,
  definePhrases,
  indexOf,
  keyOf,
} from "./definition.js";

const sourcesOf = (pairs) => pairs.map(({ source }) => source.join(" "));
const rulesOf = (...args) => [...listRules(extractGrammarSync(...args))];
const kinds = fc.constantFrom("phrases", "hiero");

function pair(source, target, links) {
  const parsed = links.split(" ").filter(Boolean).map((link) => link.split("-").map(Number));
  return { source: source.split(" "), target: target.split(" "), links: parsed };
}

function assertRules(grammar, expected) {
  const rules = [...listRules(grammar)];
  assert.deepEqual(rules.map(keyOf).sort(), [...expected.keys()].sort());
  for (const [id, rule] of rules.entries()) {
    const { values, links } = expected.get(keyOf(rule));
    const found = grammar.links.slice(grammar.firstLink[id], grammar.firstLink[id + 1]).sort();
    assert.deepEqual(Array.from(found, (link) => [linkSource(link), linkTarget(link)]), links);
    assert.equal(grammar.featureNames.length, values.length);
    grammar.featureNames.forEach((name, feature) =>
      assertClose(rule.features.get(name) ?? 0, values[feature], 1e-12, `${name} of ${keyOf(rule)}`)
    );
  }
}

Deno.test("phrase pairs and their features agree with the definition", () => {
  forAll(fc.tuple(bitexts, fc.constantFrom(undefined, 1, 3, 9)), ([pairs, maxLength]) => {
    for (const countFeatures of [false, true]) {
      const options = { kind: "phrases", maxLength, maxTranslations: Infinity, countFeatures };
      const grammar = extractGrammarSync(indexOf(pairs), sourcesOf(pairs), options);
      assertRules(grammar, definePhrases(pairs, maxLength ?? 7, countFeatures));
    }
  });
});

Deno.test("Hiero rules and their features agree with the definition", () => {
  const lengths = fc.constantFrom(undefined, undefined, 2, 5, 30);
  forAll(fc.tuple(bitexts, lengths), ([pairs, maxLength]) => {
    const options = { kind: "hiero", maxLength, maxTranslations: Infinity, countFeatures: true };
    const grammar = extractGrammarSync(indexOf(pairs), sourcesOf(pairs), options);
    assertRules(grammar, defineHiero(pairs, maxLength ?? 10));
  });
});

Deno.test("sentences get the rules that match them, scored as for any other sentences", () => {
  const sentence = fc.array(fc.constantFrom("a", "b", "c", "unseen"), { maxLength: 12 });
  forAll(fc.tuple(bitexts, fc.array(sentence, { maxLength: 2 }), kinds), ([pairs, asked, kind]) => {
    const index = indexOf(pairs);
    const options = { kind, maxTranslations: 2, maxSamples: kind === "hiero" ? 3 : undefined };
    const matching = rulesOf(index, sourcesOf(pairs), options)
      .filter(({ source }) => asked.some((words) => countMatches(source, words, 10) > 0));
    const found = rulesOf(index, asked.map((words) => words.join(" ")), options);
    const bySource = (rules) => Map.groupBy(rules, ({ source }) => `${source}`);
    assert.deepEqual(bySource(found), bySource(matching));
  });
});

Deno.test("a source side keeps its likeliest translations, ties going by lexical weight", () => {
  forAll(fc.tuple(bitexts, kinds), ([pairs, kind]) => {
    const index = indexOf(pairs);
    const [all, kept] = [Infinity, 2].map((maxTranslations) =>
      Map.groupBy(rulesOf(index, sourcesOf(pairs), { kind, maxTranslations }), (r) => `${r.source}`)
    );
    const rank = ({ features }) => {
      const [a, b, c, d] = [0, 1, 2, 3].map((i) => features.get(`PhraseModel_${i}`) ?? 0);
      return kind === "hiero" ? [-a, -b - c] : [c, b + d];
    };
    for (const [source, rules] of all) {
      assert.deepEqual(kept.get(source), rules.slice(0, 2));
      rules.slice(1).forEach((rule, i) => {
        const [better, worse] = [rank(rules[i]), rank(rule)];
        assert.ok(better[0] > worse[0] || (better[0] === worse[0] && better[1] > worse[1] - 1e-12));
      });
    }
  }, 40);
});

Deno.test("a sample is spread evenly over the bitext", () => {
  const pairs = Array.from({ length: 1000 }, (_, i) => pair("a", i < 700 ? "x" : "y", "0-0"));
  const rules = rulesOf(indexOf(pairs), ["a"], { kind: "hiero", countFeatures: true });
  assert.deepEqual(rules.map(keyOf), ["a ||| x", "a ||| y"]);
  assertClose(rules[1].features.get("PhraseModel_0"), -Math.log10(0.3));
  assertClose(rules[1].features.get("SampleCountF"), Math.log10(301));
});

Deno.test("the trie leads to a reordering rule, and awkward tokens are words", () => {
  const index = indexOf([pair("[X,1] ||| __proto__", "<s> of constructor", "0-2 1-1 2-0")]);
  const grammar = extractGrammarSync(index, ["new ||| __proto__"], { kind: "hiero" });
  const prefix = [~0, grammar.sourceWords.indexOf("|||"), ~0]
    .reduce((at, symbol) => lookUpPair(grammar.trie, at, symbol), TRIE_ROOT);
  const rule = grammar.firstRule[prefix];
  assert.equal(grammar.firstRule[prefix + 1], rule + 1);
  assert.deepEqual(
    [...grammar.symbols.subarray(grammar.firstSymbol[rule], grammar.firstSymbol[rule + 1])],
    [~1, grammar.targetWords.indexOf("of"), ~0],
  );
});

Deno.test("an empty bitext gives an empty grammar", () => {
  for (const kind of ["phrases", "hiero"]) {
    assert.deepEqual(rulesOf(indexOf([]), ["a"], { kind }), []);
  }
});

systemTest("workers extract the same grammar, and report progress", async () => {
  const pairs = [];
  forAll(bitexts, (bitext) => pairs.push(...bitext), 30);
  const index = structuredClone(indexOf(pairs));
  for (const kind of ["phrases", "hiero"]) {
    const reports = [];
    const options = { kind, threads: 2, onProgress: (report) => reports.push(report) };
    const grammar = await extractGrammar(index, sourcesOf(pairs), options);
    assert.deepEqual(grammar, extractGrammarSync(index, sourcesOf(pairs), { kind }));
    assert.ok(grammar.featureValues.buffer instanceof SharedArrayBuffer);
    assert.equal(reports.at(-1).done, reports.at(-1).total);
  }
});

Deno.test("bad alignments and arguments are refused", async () => {
  const good = pair("a b", "x", "0-0");
  assert.throws(() => indexOf([good, pair("a", "x", "0-1")]), /pair 2 .* 1 and 1 words, found 0-1/);
  assert.throws(() => indexOf([pair("a b", "x", "1-0 0-0")]), /ascending order/);
  const uneven = { ...alignedText([good]), target: alignedText([good, good]).target };
  assert.throws(() => indexAlignedText(uneven), /found 1, 2 and 1/);
  assert.throws(() => indexAlignedText(Promise.resolve()), /await/);
  const index = indexOf([good]);
  for (
    const [options, message] of [
      [undefined, /kind to be one of phrases, hiero/],
      [{ kind: "hiero", maxLength: 31 }, /at most 30/],
      [{ kind: "hiero", maxTranslations: 0 }, /maxTranslations/],
      [{ kind: "phrases", maxSamples: 10 }, /all counted/],
    ]
  ) await assert.rejects(extractGrammar(index, ["a"], options), message);
  assert.throws(() => extractGrammarSync(index, "a b", { kind: "hiero" }), /array of strings/);
});
