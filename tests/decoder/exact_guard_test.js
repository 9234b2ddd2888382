import { decoderSettings } from "../../lib/decoder/decoder.ts";
import { exactGuard, guardedDecoder } from "../../lib/decoder/exact_guard.ts";
import { SentenceDecoder } from "../../lib/decoder/sentence_decoder.ts";
import { hieroDecoder, itgDecoder, parseGrammar } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";
import { grammarOf, languageModels, phraseTables, ruleSets } from "./grammars.js";

const MODELS = await languageModels();

for (
  const [kind, make, rules] of [["hiero", hieroDecoder, ruleSets], [
    "itg",
    itgDecoder,
    phraseTables,
  ]]
) {
  const problems = fc.record({
    rules,
    words: fc.array(fc.constantFrom("u", "u", "v", "new"), { minLength: 3, maxLength: 5 }),
    model: fc.nat(MODELS.length - 1),
    maxSpan: fc.constantFrom(10, 2, 3),
  });

  Deno.test(`${kind}'s early refusal spares every sentence whose exact forest fits`, () => {
    forAll(problems, ({ rules, words, model, maxSpan }) => {
      const search = { languageModel: MODELS[model], popLimit: Infinity, maxSpan };
      const setup = { ...decoderSettings(kind, search), grammar: grammarOf(rules), weights: {} };
      const exact = new SentenceDecoder(setup);
      const maxEdges = exact.decode(words.join(" ")).forest.edgeCount;
      assert.doesNotThrow(() => exactGuard({ ...setup, maxEdges }, exact)(words.join(" ")));
    });
  });

  Deno.test(`${kind} refuses an exact forest before building it, for any caller`, async () => {
    const grammar = parseGrammar([
      ...[..."abcdefghijklmnopqrst"].map((word) => `[X] ||| u ||| ${word} ||| 0`),
      "[X] ||| [X,1] [X,2] ||| [X,2] [X,1] ||| 0",
    ]);
    const options = { grammar, languageModel: MODELS[2], popLimit: Infinity, maxEdges: 20000 };
    const sentence = "u ".repeat(12);
    const refusal = /the exact forest would have over 20000 edges.*popLimit.*maxEdges/;
    assert.throws(() => make(options).forest(sentence, {}), refusal);
    await assert.rejects(make(options).forests([sentence], {}, { threads: 1 }), refusal);
    const setup = { ...decoderSettings(kind, options), grammar, weights: {}, keepsBestOnly: true };
    assert.throws(() => guardedDecoder(setup)(sentence), refusal);
  });
}
