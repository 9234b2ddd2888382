import { tokenize } from "../../lib/text/tokenize.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

const CASES = [
  ["Hello, World!", "hello , world !"],
  [
    "Mr. O'Neil didn’t pay $1,000.50 (in the U.S.)...",
    "mr. o'neil didn 't pay $ 1,000.50 ( in the u.s. ) ...",
  ],
  ["Qu'est-ce que l'Europe\u00a0?", "qu' est-ce que l' europe ?"],
  ["¿Qué pasó a las 10:30?", "¿ qué pasó a las 10:30 ?"],
  ["Type '{0}' isn't 're-export'.", "type ' {0} ' isn 't ' re-export ' ."],
  ["See https://example.org/a?b=1.", "see https://example.org/a?b=1 ."],
  ["我们喜欢Deno，你呢？", "我们 喜欢 deno ， 你 呢 ？"],
  ["ＡＢＣ１２ ﬁn co\u00adop", "abc12 fin coop"],
  ["a\u2028b\u0085c\rd\fe\tf", "a b c d e f"],
  ["ok👩‍👩‍👧🇫🇷 __proto__", "ok 👩‍👩‍👧 🇫🇷 __proto__"],
  ["हिन्दी भाषा।", "हिन्दी भाषा ।"],
  ["  ", ""],
];

Deno.test("raw sentences become words, which a second pass leaves alone", () => {
  for (const [raw, expected] of CASES) {
    assert.equal(tokenize(raw), expected);
    assert.equal(tokenize(expected), expected);
  }
});

Deno.test("composed and decomposed accents give the same words", () => {
  assert.equal(tokenize("Été à Zürich".normalize("NFD")), "été à zürich".normalize("NFC"));
});

Deno.test("tokenising loses no character, and leaves single spaces", () => {
  const unit = fc.constantFrom(..."aAlsté1 \t.,'-{}:/中文の😀");
  forAll(fc.string({ unit, maxLength: 30 }), (raw) => {
    const words = tokenize(raw, { keepCase: true });
    assert.equal(words.replaceAll(" ", ""), raw.replace(/\s/g, ""));
    assert.doesNotMatch(words, /^ | $| {2}/);
  }, 1000);
});

Deno.test("a word too long to match is refused as input", () => {
  assert.throws(() => tokenize("a".repeat(2 ** 24)), { name: "InputError" });
});
