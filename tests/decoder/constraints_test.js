import { decoderSettings } from "../../lib/decoder/decoder.ts";
import { SentenceDecoder } from "../../lib/decoder/sentence_decoder.ts";
import { derivations, extractGrammarSync, indexBitext, parseGrammar } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

const NONE = { forced: new Map(), ordered: [], zones: [] };

function translations(kind, grammar, sentence, constraints) {
  const setup = { ...decoderSettings(kind, {}), grammar, weights: {} };
  const { forest } = new SentenceDecoder(setup).decode(sentence, constraints);
  return Array.from(derivations(forest, {}, { distinct: true }), ({ text }) => text).sort();
}

Deno.test("a constrained forest has just those reorderings that meet the constraints", () => {
  const rules = parseGrammar(["[X] ||| z ||| z ||| 0"]);
  const positions = [0, 1, 2, 3, 4, 5];
  const sentence = positions.join(" ");
  const all = translations("itg", rules, sentence);
  const zone = fc.subarray(positions, { minLength: 2, maxLength: 2 });
  forAll(fc.subarray(positions), zone, (ordered, [open, close]) => {
    const expected = all.filter((text) => {
      const order = text.split(" ").map(Number);
      const enclosed = order.slice(order.indexOf(open), order.indexOf(close) + 1);
      return `${order.filter((word) => ordered.includes(word))}` === `${ordered}` &&
        `${enclosed.toSorted()}` === `${positions.slice(open, close + 1)}`;
    });
    const constraints = { ...NONE, ordered, zones: [[open, close]] };
    assert.deepEqual(translations("itg", rules, sentence, constraints), expected);
  });
});

Deno.test("a forced word keeps the rules that translate it so, or else gets its own", () => {
  const index = indexBitext({
    source: ["a", "a b", "a b"],
    target: ["x", "y w", "u v"],
    alignments: ["0-0", "0-1 1-0", "0-0 1-1"],
  });
  const rules = extractGrammarSync(index, ["a b"], { kind: "hiero" });
  const forcing = (...words) =>
    translations("hiero", rules, "a b", { ...NONE, forced: new Map([[1, words]]) });
  const all = translations("hiero", rules, "a b");
  assert.ok(all.includes("y w"));
  assert.deepEqual(forcing("y"), all.filter((text) => text.includes("y")));
  assert.deepEqual(forcing("p", "q"), ["a p q", "p q w", "u p q", "w p q", "x p q"]);
  const inOrder = translations("hiero", rules, "a b", { ...NONE, ordered: [0, 1] });
  assert.deepEqual(inOrder, all.filter((text) => !/^[bvy] /.test(text)));
});
