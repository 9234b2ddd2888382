import { seededRandom, shuffled } from "../../lib/base/random.ts";
import { combinationWords, combine } from "../../lib/combine/mod.ts";
import { distribution } from "../../lib/distribution/distribution.ts";
import { derivations } from "../../lib/forest/k_best.ts";
import { metricTokenizer } from "../../lib/metric/tokenize.ts";
import { translateForest } from "../../lib/select/translate.ts";
import { assert } from "../support/assert.js";
import { noisySystems } from "./support.js";

const CATS = [
  "The old cat sat on a rug.",
  "An aged cat sat on the mat.",
  "The old cat lay upon the mat.",
];

/** The raw text of every path, and not only of the best. */
function allSplices(outputs) {
  const combination = combine(outputs);
  const paths = [...derivations(combination.forest, combination.weights).take(300)];
  return paths.map(({ text }) => combination.spell(text));
}

Deno.test("each piece keeps the spelling, case and spacing of its system", () => {
  const { text } = combine([
    "  The  old cat sat on a rug.",
    "An aged cat sat on the\u00a0Café mat ! ",
    "The old cat lay upon the\u00a0Cafe\u0301 mat ! ",
  ]);
  assert.match(text, /^( {2}The {2}|The )old cat sat on the\u00a0Caf(é|e\u0301) mat ! $/);
});

Deno.test("outputs that agree come out as the same bytes", () => {
  const texts = [
    "",
    " \t",
    " a  b\t",
    "x\ny\r",
    "&quot;<skipped>-\n",
    "か\u3099き",
    "a a a a a",
    "\ud800 __proto__",
  ];
  for (const text of texts) {
    for (const count of [1, 2, 50]) assert.equal(combine(Array(count).fill(text)).text, text);
  }
  assert.equal(combine(["a , b", "a, b", "a, b"]).text, "a, b");
});

Deno.test("the forest's words are those of 13a", () => {
  const text = `"It's 3.5-4,000 km/h," (he said)... e-mail: „ja“, 5. 6,a -7 $8 @x_y`;
  assert.equal(combinationWords(text), metricTokenizer({})(text).join(" "));
});

Deno.test("Chinese and Japanese are spliced between words, with no spaces added", () => {
  const chinese = ["我们今天在学校吃饭。", "我们今天在北京开会。", "他们昨天在北京吃饭。"];
  assert.equal(combine(chinese).text, "我们今天在北京吃饭。");
  const splices = allSplices(["パプリカがとても好きだ。", "デリカシーがとても大事だ。"]);
  assert.deepEqual(splices.filter((text) => !/^(パプリカ|デリカシー)が/.test(text)), []);
  assert.equal(splices.length, 4);
});

Deno.test("no splice breaks a number, URL, placeholder or tag", () => {
  const cases = [
    ["10:30:15", "11:30:45"],
    ["1 000 000 500", "2 000 000 700"],
    ["3万5千2百", "4万5千6百"],
    ["http://a.org/x/y", "http://b.org/x/z"],
    ["%(one)s", "%(two)d"],
    ["{{a.b.c}}", "{{d.b.e}}"],
    ['<img src="a" alt="b">', '<img src="c" alt="d">'],
  ];
  for (const [one, other] of cases) {
    const splices = allSplices([`I also saw ${one} in it now`, `We also saw ${other} in it too`]);
    assert.equal(splices.length, 8, one);
    for (const text of splices) assert.ok([one, other].includes(/saw (.*) in/.exec(text)[1]), text);
  }
  const joined = allSplices(["it is 5, 7 or so", "it was x,7 or so"]);
  assert.deepEqual(joined.filter((text) => /5,7/.test(text)), []);
});

Deno.test("in every splice, marks are paired and shared placeholders come once", () => {
  const random = seededRandom(3);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const pairs = [["(", ")"], ["„", "“"], ["«", "»"], ["[", "]"], ["<b>", "</b>"], ["「", "」"], [
    '"',
    '"',
  ], ["'", "'"]];
  function output() {
    const words = "a b c d e f g h".split(" ").map((word) =>
      random() < 0.25 ? pick("abxyz") : word
    );
    for (const item of ["%s", "42"]) words.splice(Math.floor(random() * 9), 0, item);
    const [first, last] = [random(), random()].map((at) => Math.floor(10 * at)).sort();
    const [open, close] = pick(pairs.slice(0, pick([1, 2, 8])));
    if (random() < 0.8) [words[first] = open + words[first], words[last] += close];
    return words.join(" ");
  }
  let spliced = 0;
  for (let trial = 0; trial < 120; trial++) {
    const outputs = Array.from({ length: 5 }, output);
    for (const text of allSplices(outputs)) {
      spliced += !outputs.includes(text);
      const marks = text.match(/<\/?b>|[^\w\s%]/g) ?? [];
      while (marks.length > 0) {
        const found = marks.splice(0, 2).join("");
        assert.ok(pairs.some((pair) => pair.join("") === found), text);
      }
      assert.deepEqual(text.match(/%s|42/g).sort(), ["%s", "42"], text);
    }
  }
  assert.ok(spliced > 300, `${spliced}`);
});

Deno.test("a splice leaves no tag of BBCode unpaired", () => {
  const middles = ["[b]a b c d e[/b]", "[url=x]a b c d e[/url]", "a b c d e"];
  const splices = allSplices(
    middles.map((middle, i) => `x${i} we saw ${middle} on that day y${i}`),
  );
  assert.ok(splices.length > 3);
  for (const text of splices) assert.ok(middles.includes(/saw (.*) on/.exec(text)[1]), text);
});

Deno.test("some output wrote every three words in a row", () => {
  for (const outputs of noisySystems([0.3, 0.3, 0.3], { lines: 5 }).outputs) {
    for (const words of allSplices(outputs).map((text) => text.split(" "))) {
      const runs = words.slice(2).map((_, i) => words.slice(i, i + 3).join(" "));
      assert.ok(runs.every((run) => outputs.some((output) => output.includes(run))));
    }
  }
});

Deno.test("clauses in another order are neither lost nor said twice", () => {
  const outputs = ["on Monday we all met in Paris", "in Paris we all met on Monday"];
  assert.deepEqual(allSplices(outputs).sort(), outputs.toSorted());
});

Deno.test("an empty, unrelated, cut or looping output changes nothing", () => {
  for (const outputs of noisySystems([0.2, 0.2, 0.2], { lines: 15 }).outputs) {
    const { text } = combine(outputs);
    const start = outputs[0].split(" ").slice(0, 3).join(" ");
    for (
      const useless of ["", " ", "Sorry, I cannot help with that.", start, `${start} `.repeat(50)]
    ) {
      assert.equal(combine([useless, ...outputs]).text, text, useless);
      if (useless.length < 20) {
        assert.equal(combine([useless, useless, outputs[0]].slice(1)).text, outputs[0]);
      }
    }
    assert.equal(combine(["", "", "", "", ...outputs]).text, text);
  }
});

Deno.test("without weights, the output is of the usual length, and the order does not matter", () => {
  const { outputs, references } = noisySystems(Array(7).fill(0.25), { lines: 10 });
  const random = seededRandom(1);
  const thinned = outputs.map((list) =>
    list.map((text) => text.replace(/ \w+/g, (word) => random() < 0.1 ? "" : word))
  );
  const lengthOf = (texts) => texts.join(" ").split(" ").length / texts.length;
  const texts = thinned.map((list) => combine(list).text);
  assert.ok(lengthOf(texts) >= lengthOf(thinned.flat()));
  assert.ok(lengthOf(texts) <= lengthOf(references.flat()));
  assert.deepEqual(thinned.map((list) => combine(shuffled(list, random)).text), texts);
});

Deno.test("log probabilities weigh the samples", () => {
  const samples = ["we stay here today", "we stay here today", "we leave here today"];
  assert.equal(combine(samples).text, samples[0]);
  assert.equal(combine(samples, { logProbs: [-9, -Infinity, -1] }).text, samples[2]);
});

Deno.test("words have their systems, and posteriors that enumeration confirms", () => {
  const { text, words, forest, weights } = combine(CATS);
  assert.deepEqual(words.map(({ systems }) => systems.join("")), [
    "02",
    "02",
    "012",
    "01",
    "01",
    "12",
    "12",
    "012",
  ]);
  const paths = [...derivations(forest, weights)];
  const mass = (some) => some.reduce((sum, { score }) => sum + Math.exp(score), 0);
  for (const word of words) {
    assert.equal(text.slice(word.start, word.end), word.text);
    assert.ok(word.systems.includes(word.system));
    const having = paths.filter((path) => path.text.split(" ").includes(word.text));
    assert.ok(Math.abs(word.posterior - mass(having) / mass(paths)) < 1e-9, word.text);
  }
});

Deno.test("the forest takes any decision rule, and its choice can be spelt", () => {
  const combination = combine(CATS);
  const { forest, weights } = combination;
  assert.ok(distribution(forest, weights).entropy() > 0);
  for (const rule of ["viterbi", "consensus", "kbest-mbr", "forest-mbr"]) {
    assert.equal(combination.spell(translateForest(forest, { weights, rule })), combination.text);
  }
  assert.throws(() => combination.spell("The old dog"), /strays at "dog"/);
  assert.throws(() => combination.spell("The old"), /ends too soon/);
});

Deno.test("forests grow with the length of a line, and not with the number of outputs", () => {
  for (const [count, length] of [[200, 20], [5, 2000]]) {
    const { outputs, references } = noisySystems(Array(count).fill(0.15), { lines: 1, length });
    const { text, forest } = combine(outputs[0]);
    assert.ok(forest.edgeCount < 41 * length);
    const right = references[0][0].split(" ");
    assert.ok(text.split(" ").filter((word, i) => word === right[i]).length > 0.98 * length);
  }
  const growing = Array.from({ length: 150 }, (_, n) => `go ${[...Array(n).keys()].join(" x")} on`);
  assert.match(combine(growing).text, /^go 0 x1 .* on$/);
});

Deno.test("combine checks its arguments", () => {
  assert.throws(() => combine("text"), /array of strings/);
  assert.throws(() => combine([]), /at least one output/);
  assert.throws(() => combine(CATS, { wieghts: {} }), /nearest name is "weights"/);
  assert.throws(() => combine(CATS, { weights: { Words: 1 } }), /weights of a combination/);
  assert.throws(() => combine(CATS, { logProbs: [0] }), /array of 3/);
  assert.throws(() => combine(CATS, { names: ["a"] }), /3 names/);
});
