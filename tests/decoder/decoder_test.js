import {
  bestDerivation,
  countingSemiring,
  hieroDecoder,
  inside,
  itgDecoder,
  localizeNgrams,
  parseGrammar,
  scoreText,
} from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { enumerate } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";
import {
  grammarOf,
  hieroDerivations,
  itgDerivations,
  languageModels,
  phraseTables,
  ruleSets,
  sources,
  WEIGHTS,
} from "./grammars.js";

const MODELS = await languageModels();
const MOST_DERIVATIONS = 600;

const DECODERS = {
  Hiero: { make: hieroDecoder, rules: ruleSets, definition: hieroDerivations },
  ITG: { make: itgDecoder, rules: phraseTables, definition: itgDerivations },
};

const count = (forest) => inside(forest, { semiring: countingSemiring, weight: () => 1n }).at(-1);

/** Each derivation's words and exact features, as sorted text. */
const describe = (derivations) =>
  derivations.map(({ words, features }) => {
    const values = ["Cost", "Glue", "Straight", "Inverted", "PassThrough"].map((name) =>
      features[name] ?? 0
    );
    return `${words.join(" ")} | ${values}`;
  }).sort();

/** The word penalty and the language model of each derivation, against its string's. */
function assertScoredFromTheLeft(derivations, languageModel) {
  for (const { words, features } of derivations) {
    assertClose(features.WordPenalty ?? 0, -words.length / Math.LN10);
    const expected = languageModel
      ? scoreText(languageModel, [words.join(" ")]).log10Probability
      : 0;
    assertClose(features.LanguageModel ?? 0, expected);
  }
}

for (const [name, { make, rules, definition }] of Object.entries(DECODERS)) {
  const problems = fc.record({ rules, sentence: sources, maxSpan: fc.constantFrom(10, 10, 2, 3) })
    .map(({ rules, sentence, maxSpan }) => ({
      decode: (options) =>
        make({ grammar: grammarOf(rules), maxSpan, ...options }).forest(
          sentence.join(" "),
          WEIGHTS,
        ),
      expected: definition(rules, sentence, maxSpan),
    }))
    .filter(({ expected }) => expected.length <= MOST_DERIVATIONS);

  Deno.test(`${name} without a language model gives the parse forest, unsplit and unpruned`, () => {
    forAll(problems, ({ decode, expected }) => {
      const forest = decode({ popLimit: 1 });
      assert.deepEqual(describe(enumerate(forest)), describe(expected));
      assertScoredFromTheLeft(enumerate(forest));
      assert.equal(forest.labels.length, forest.nodeCount);
    }, 150);
  });

  for (const languageModel of MODELS) {
    const under = `under a ${languageModel.order}-gram model`;
    Deno.test(`${name} ${under} has every derivation, scored as from the left`, () => {
      forAll(problems, ({ decode, expected }) => {
        const forest = decode({ languageModel, popLimit: Infinity });
        const found = enumerate(forest);
        assert.deepEqual(describe(found), describe(expected));
        assertScoredFromTheLeft(found, languageModel);
        assert.equal(localizeNgrams(forest), forest);
      }, 40);
    });

    Deno.test(`${name} ${under} keeps only real derivations when it prunes`, () => {
      forAll(fc.tuple(problems, fc.constantFrom(1, 2, 5)), ([{ decode, expected }, popLimit]) => {
        const forest = decode({ languageModel, popLimit });
        const left = describe(expected);
        for (const derivation of describe(enumerate(forest))) {
          assert.ok(left.includes(derivation), derivation);
          left.splice(left.indexOf(derivation), 1);
        }
        assertScoredFromTheLeft(enumerate(forest), languageModel);
        assert.equal(localizeNgrams(forest), forest);
        assert.ok(forest.edgesInto(forest.root).length <= popLimit);
      }, 25);
    });
  }

  const grammar = parseGrammar(["[X] ||| u ||| a ||| Cost=1", "[X] ||| u ||| b c ||| Cost=2"]);
  const languageModel = MODELS[2];

  Deno.test(`${name} translates an empty sentence to an empty one`, () => {
    for (const sentence of ["", " \t "]) {
      const found = enumerate(make({ grammar, languageModel }).forest(sentence, WEIGHTS));
      assert.deepEqual(describe(found), describe([{ words: [], features: {} }]));
      assertScoredFromTheLeft(found, languageModel);
    }
  });

  Deno.test(`${name} copies a sentence that is too long, with a warning`, async () => {
    const warnings = [];
    const options = { threads: 1, onWarning: (message) => warnings.push(message) };
    const decoder = make({ grammar, languageModel, maxSentenceLength: 2 });
    const forests = await decoder.forests(["u u", "u v u"], WEIGHTS, options);
    assert.deepEqual(enumerate(forests[1]).map(({ words }) => words), [["u", "v", "u"]]);
    assertScoredFromTheLeft(enumerate(forests[1]), languageModel);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^sentence 2: .*3 words.*maxSentenceLength/);
  });

  Deno.test(`${name} refuses to pass maxEdges, and names the sentence and the option`, async () => {
    const decoder = make({ grammar, languageModel, popLimit: Infinity, maxEdges: 20 });
    await assert.rejects(
      decoder.forests(["u", "u u u u u"], WEIGHTS, { threads: 1 }),
      { name: "InputError", message: /^sentence 2: .*over 20 edges.*maxEdges/ },
    );
    assert.ok(decoder.withSearch({ maxEdges: 1e5 }).forest("u u u u u", WEIGHTS).edgeCount > 20);
  });

  Deno.test(`${name} passes through words that look like syntax`, () => {
    const sentence = "__proto__ [X,1] ||| <s> constructor </s>";
    const forest = make({ grammar, languageModel }).forest(sentence, { ...WEIGHTS, Inverted: -99 });
    assert.equal(bestDerivation(forest, { Inverted: -1 }).text, sentence);
  });

  systemTest(`${name} gives the same forests one by one, in a row and on workers`, async () => {
    const [generated] = fc.sample(rules, { seed: 5, numRuns: 1 });
    const decoder = make({ grammar: grammarOf(generated), languageModel, popLimit: 4 });
    const sentences = fc.sample(sources, { seed: 2009, numRuns: 30 }).map((words) =>
      words.join(" ")
    );
    const expected = sentences.map((sentence) => enumerate(decoder.forest(sentence, WEIGHTS)));
    for (const threads of [1, 2]) {
      const forests = await decoder.forests(sentences, WEIGHTS, { threads });
      assert.deepEqual(forests.map((forest) => enumerate(forest)), expected);
    }
  });
}

Deno.test("Hiero takes a rule of three nonterminals, and a chain of unary rules", () => {
  const rule = (label, source, target) => ({ label, source, target, cost: 1 });
  const rules = [
    rule("Z", ["X", "Y", "X"], [2, "c", 0, 1]),
    rule("Z", ["X"], [0, "a"]),
    rule("X", ["Y"], ["b", 0]),
    rule("Y", ["u"], ["a", "b"]),
    rule("Y", ["u"], []),
  ];
  const expected = hieroDerivations(rules, ["u", "u", "u"], 10);
  for (const languageModel of MODELS) {
    const decoder = hieroDecoder({ grammar: grammarOf(rules), languageModel, popLimit: Infinity });
    const found = enumerate(decoder.forest("u u u", WEIGHTS));
    assert.deepEqual(describe(found), describe(expected));
    assertScoredFromTheLeft(found, languageModel);
  }
});

Deno.test("the ITG's derivations of n words are counted by the large Schröder numbers", () => {
  const schroeder = [1n];
  for (let n = 1; n < 14; n++) {
    schroeder[n] = schroeder.reduce(
      (sum, s, k) => sum + s * schroeder[n - 1 - k],
      schroeder[n - 1],
    );
  }
  assert.deepEqual(schroeder.slice(0, 6), [1n, 2n, 6n, 22n, 90n, 394n]);
  const decoder = itgDecoder({
    grammar: parseGrammar(["[X] ||| u ||| a ||| 0"]),
    maxSpan: Infinity,
  });
  const forestOf = (length) =>
    decoder.forest(Array.from({ length }, (_, i) => `w${i}`).join(" "), {});
  assert.deepEqual(schroeder.map((_, n) => count(forestOf(n + 1))), schroeder);
  assert.equal(new Set(enumerate(forestOf(6)).map(({ words }) => words.join())).size, 394);
});
