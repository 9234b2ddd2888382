import { decoderSettings } from "../../lib/decoder/decoder.ts";
import { SentenceDecoder } from "../../lib/decoder/sentence_decoder.ts";
import { bestDerivation, kBest } from "../../mod.ts";
import { assert, assertClose, assertCloseByName } from "../support/assert.js";
import { enumerate } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";
import { grammarOf, languageModels, phraseTables, ruleSets, sources, WEIGHTS } from "./grammars.js";

const MOST = 500;
const MODELS = [undefined, ...await languageModels()];

for (const [kind, rules] of [["hiero", ruleSets], ["itg", phraseTables]]) {
  const problems = fc.record({
    rules,
    sentence: sources,
    model: fc.nat(MODELS.length - 1),
    popLimit: fc.constantFrom(1, 3, 30),
    // Zeros make a tie of everything.
    weights: fc.constantFrom(WEIGHTS, WEIGHTS, {}),
  });

  Deno.test(`${kind} with keepsBestOnly gives the whole forest's best derivation alone`, () => {
    forAll(problems, ({ rules, sentence, model, popLimit, weights }) => {
      const settings = decoderSettings(kind, { languageModel: MODELS[model], popLimit });
      const [{ forest: whole }, { forest: only, text }] = [false, true].map((keepsBestOnly) =>
        new SentenceDecoder({ ...settings, grammar: grammarOf(rules), weights, keepsBestOnly })
          .decode(sentence.join(" "))
      );
      assert.equal(enumerate(only).length, 1);
      const [expected, found] = [whole, only].map((forest) => bestDerivation(forest, weights));
      assertClose(found.score, expected.score);
      assert.equal(found.text, expected.text);
      assert.equal(text, expected.text);
      assertCloseByName(found.features, expected.features);
    }, 300);
  });

  Deno.test(`${kind} with a beam keeps just the edges of the derivations within it`, () => {
    const beams = fc.constantFrom(0.123, 1.234, 4.321);
    forAll(fc.tuple(problems, beams), ([{ rules, sentence, model, popLimit }, beam]) => {
      const settings = decoderSettings(kind, { languageModel: MODELS[model], popLimit });
      const [whole, pruned] = [undefined, beam].map((beam) =>
        new SentenceDecoder({ ...settings, grammar: grammarOf(rules), weights: WEIGHTS, beam })
          .decode(sentence.join(" ")).forest
      );
      const least = bestDerivation(whole, WEIGHTS).score - beam;
      const [wanted, found] = [whole, pruned].map((forest) =>
        kBest(forest, WEIGHTS, { k: MOST }).filter(({ score }) => score >= least)
      );
      fc.pre(wanted.length < MOST);
      assert.deepEqual(found.map(({ text }) => text).sort(), wanted.map(({ text }) => text).sort());
      assert.equal(pruned.edgeCount, new Set(wanted.flatMap(({ edges }) => edges)).size);
    }, 100);
  });
}
