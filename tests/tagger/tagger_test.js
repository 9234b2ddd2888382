import { join } from "node:path";
import { SPAN_SCHEMES, spansOf, spansUnder, tagsOf } from "../../lib/tagger/schemes.ts";
import {
  defaultTemplates,
  likelihood,
  optimize,
  readTagger,
  scoreTags,
  taggerFromBytes,
  taggerTrainingSet,
  trainTagger,
  withL2,
} from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { PROJECT, systemTest } from "../support/environment.js";
import { NAMES } from "./data.js";

const rewrite = (tags, scheme) =>
  scheme === "IO"
    ? tags.map((tag) => tag.replace(/^.-/, ""))
    : tagsOf(spansOf(tags), scheme, tags.length);
const sum = (values) => values.reduce((total, value) => total + value, 0);

Deno.test("each scheme writes touching and lone spans in its own way", () => {
  const tags = "B-X I-X I-X B-X B-Y O B-X".split(" ");
  const letters = SPAN_SCHEMES.map((
    scheme,
  ) => [scheme, rewrite(tags, scheme).map(([l]) => l).join("")]);
  assert.deepEqual(Object.fromEntries(letters), {
    BIO: "BIIBBOB",
    IOB1: "IIIBIOI",
    BIOES: "BIESSOS",
    BILOU: "BILUUOU",
    BMES: "BMESSOS",
    IOE2: "IIEEEOE",
    IOE1: "IIEIIOI",
  });
});

Deno.test("spans are scored as conlleval scores them", () => {
  const gold = [["B-X", "I-X", "O", "B-Y"], ["B-X", "B-X", "O"]];
  // An I after O or after another type starts a span, and none runs into the next sentence.
  const predicted = [["I-X", "I-X", "I-Y", "I-Y"], ["I-Y", "B-X", "I-Z"]];
  const { types, ...all } = scoreTags(predicted, { gold });
  assert.deepEqual([all.gold, all.predicted, all.correct, all.words], [4, 5, 2, 7]);
  assert.deepEqual([all.precision, all.recall, all.f1, all.accuracy], [40, 50, 400 / 9, 200 / 7]);
  assert.deepEqual(types.map(({ type, f1 }) => [type, f1]), [["X", 80], ["Y", 0], ["Z", 0]]);
  assert.equal(scoreTags([["N", "N"]], { gold: [["N", "V"]] }).f1, 50);
  assert.throws(() => scoreTags([["O"]], { gold: [["O", "O"]] }), /1 tags in gold\[0\]/);
});

for (const scheme of [...SPAN_SCHEMES, "IO"]) {
  Deno.test(`${scheme}: every tagging is allowed, and probabilities are sums over them`, async () => {
    const sentences = NAMES.map(({ words, tags }) => ({ words, tags: rewrite(tags, scheme) }));
    const tagger = await trainTagger(sentences, { l2: 1 });
    assert.equal(tagger.scheme, scheme);
    assert.deepEqual(tagger.tag(sentences[2].words), sentences[2].tags);
    const words = ["Alan", "M.", "Turing", "Ada"];
    const all = tagger.kBest(words, 10_000);
    assert.equal(new Set(all.map(({ tags }) => String(tags))).size, all.length);
    assertClose(sum(all.map(({ probability }) => probability)), 1);
    assert.deepEqual(all[0].tags, tagger.tag(words));
    for (const { tags } of all) assert.deepEqual(rewrite(tags, scheme), tags);
    const massOf = (holds) =>
      sum(all.map(({ tags, probability }) => holds(tags) ? probability : 0));
    tagger.marginals(words).forEach((byTag, i) => {
      assertClose(sum(Object.values(byTag)), 1);
      for (const tag in byTag) assertClose(byTag[tag], massOf((tags) => tags[i] === tag));
    });
    const spans = tagger.spans(words);
    assert.ok(spans.some(({ start, end }) => end - start > 1));
    for (const { type, start, end, probability } of spans) {
      const isIt = (span) => span.type === type && span.start === start && span.end === end;
      assertClose(probability, massOf((tags) => spansUnder(scheme, tags).some(isIt)));
    }
  });
}

Deno.test("a tagger scores a sentence as the training engine does", async () => {
  const sentences = NAMES.map(({ words, tags }) => ({
    words: words.map((word) => word === "in" ? "__proto__" : word),
    columns: [words.map((word) => `${word.length}/😀`)],
    tags: tags.map((tag) => ({ O: "N", "B-PER": "S/N", "I-PER": "%2F" })[tag] ?? "constructor"),
  }));
  const features = ({ words }, i) => ({
    size: words[i].length / 3,
    last: words[i].at(-1),
    up: i > 1,
    bias: 1,
    next: { word: words[i + 1] ?? "", far: { end: i + 2 > words.length } },
  });
  const set = taggerTrainingSet(sentences, { features, templates: defaultTemplates(1) });
  const { weights } = await optimize(withL2(likelihood(set.examples), { strength: 1 }));
  const tagger = taggerFromBytes(set.tagger(weights).toBytes().buffer, { features });
  set.examples.map(
    weights,
    (p, i) => assertClose(tagger.distribution(sentences[i]).logZ, p.logZ, 1e-6),
  );
  assert.deepEqual(sentences.map((s) => tagger.tag(s)), sentences.map(({ tags }) => tags));
  assert.ok(Object.keys(weights).some((name) => name.startsWith("next:far:end/")));
  for (const wrong of [() => Promise.resolve(["a"]), () => new Set("a"), () => {}, () => [0]]) {
    const options = { features: wrong, templates: ["bias"] };
    assert.throws(() => taggerTrainingSet(NAMES, options), /array of names|only strings/);
  }
  assert.throws(() => tagger.tag(["a"]), /trained with 1 more column/);
  assert.throws(() => taggerFromBytes(tagger.toBytes()).tag(sentences[0]), /features of your own/);
});

Deno.test("spans in raw text have their places in it, as it was typed", async () => {
  const tagger = await trainTagger(NAMES);
  const text = "😀  Mr. Babbage didn't visit New\u00a0York. @grace met Zoe\u0308 M.\r\nin London";
  assert.deepEqual(tagger.split(text).map(({ words }) => words.join(" ")), [
    "😀 Mr. Babbage did n't visit New York .",
    "@grace met Zoe\u0308 M.",
    "in London",
  ]);
  const spans = tagger.spans(text).filter(({ start }) => start > 0);
  assert.deepEqual(spans.map(({ type, start, end }) => [type, text.slice(start, end)]), [
    ["PER", "Babbage"],
    ["LOC", "New\u00a0York"],
    ["PER", "@grace"],
    ["PER", "Zoe\u0308 M."],
    ["LOC", "London"],
  ]);
  assert.deepEqual(tagger.split("他说：好。 「是。」我们走").map(({ words }) => words.join("")), [
    "他说：好。",
    "「是。」",
    "我们走",
  ]);
  assert.deepEqual([tagger.spans(" "), tagger.tag([]), tagger.marginals([])], [[], [], []]);
});

Deno.test("a tagger that learnt from characters splits raw text into characters", async () => {
  const tags = ["O", "B-ORG", "I-ORG", "I-ORG", "O", "O", "O", "O"];
  const trained = await trainTagger([{ words: [..."𠮷IBM工作20"], tags }]);
  const spans = taggerFromBytes(trained.toBytes()).spans("𠮷IBM工作 20");
  assert.deepEqual(spans.map(({ text, start, end }) => [text, start, end]), [["IBM", 2, 5]]);
});

systemTest("a tagger of version 2 keeps its scheme and its way to split text", async () => {
  const tagger = await readTagger(join(PROJECT, "tests", "fixtures", "version_2.tagger"));
  assert.deepEqual(tagger.tag(tagger.split("在IBM工作")[0]), ["O", "ORG", "ORG", "ORG", "O", "O"]);
});

Deno.test("doubtful tags draw a warning, and faulty sentences an error", async () => {
  const warnings = [];
  const train = (tags) =>
    trainTagger([...NAMES, { words: ["a", "b"], tags }], { onWarning: (m) => warnings.push(m) });
  assert.equal((await train(["O", "I-PER"])).scheme, "BIO");
  assert.equal((await train(["0", "O"])).scheme, "none");
  assert.match(warnings.join("\n"), /^BIO does not allow 1 of the tags.*\n.*one of them is "0"$/);
  const schemeOf = async (tags) =>
    (await trainTagger([{ words: tags, tags }], { onWarning: (m) => warnings.push(m) })).scheme;
  assert.equal(await schemeOf(["O", "V", "N"]), "none");
  assert.equal(await schemeOf(["O", "O", "O", "B_PER", "I_PER"]), "none");
  assert.match(warnings.at(-1), /not read as spans.*"B_PER"$/);
  await assert.rejects(
    train(["O"]),
    /sentences\[4\]: expected tags to have an entry for each of 2/,
  );
  await assert.rejects(trainTagger([]), /some tagged words/);
  await assert.rejects(trainTagger(NAMES, { templates: ["sufix3[0]"] }), /found "sufix3"/);
  const segmenter = await trainTagger([{ words: [..."我们走吧"], tags: [..."BEBE"] }]);
  assert.deepEqual(segmenter.tag(["走"]), ["S"]);
});

systemTest("a tagger of version 1 gives the probabilities that it gave", async () => {
  const tagger = await readTagger(join(PROJECT, "tests", "fixtures", "version_1.tagger"));
  const spans = tagger.spans("Mr. Grace Hopper didn't visit Rome.");
  assert.deepEqual(
    spans.map(({ type, text, probability }) => [type, text, probability.toFixed(6)]),
    [["PER", "Grace Hopper", "0.454014"], ["PER", "Rome", "0.583857"]],
  );
  const bytes = tagger.toBytes();
  assert.throws(() => taggerFromBytes(bytes.slice(0, -8)), /damaged/);
  bytes[bytes.length - 20] ^= 1;
  assert.throws(() => taggerFromBytes(bytes), /checksum/);
});
