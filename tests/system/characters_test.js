import { join } from "node:path";
import { loadCorpus, trainSystem } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";

const QUIET = { threads: 1, onWarning() {} };
const SYLLABLES = { ca: "k a", ce: "s e", cha: "ʃ a", lé: "l ɛ", mo: "m o", ri: "ʁ i" };
const CYRILLIC = { ca: "ка", ce: "се", cha: "ша", lé: "лэ", mo: "мо", ri: "рй" };

function lexicon(folder, syllables, { gap = " ", order = (rows) => rows, ...options }) {
  const all = Object.entries(syllables);
  const rows = all.flatMap((a) => all.flatMap((b) => all.map((c) => [a, b, c])))
    .map((word) => `${word.map(([s]) => s).join("")}\t${word.map(([, t]) => t).join(gap)}\n`)
    .sort();
  Deno.mkdirSync(join(folder, "words"), { recursive: true });
  scratchFile(folder, "words/train.tsv", order(rows.filter((_, i) => i % 11 > 0)).join(""));
  scratchFile(folder, "words/dev.tsv", rows.filter((_, i) => i % 11 === 0).join(""));
  return loadCorpus(join(folder, "words"), { test: false, onWarning() {}, ...options });
}

systemTest("a lexicon trains the same system in any order", async (folder) => {
  const train = async (order) =>
    trainSystem(await lexicon(folder, SYLLABLES, { characters: "source", order }), {
      ...QUIET,
      epochs: 1,
    });
  const [sorted, reversed] = [await train(), await train((rows) => rows.reverse())];
  assert.deepEqual(sorted.weights, reversed.weights);
  assert.deepEqual(await sorted.translate(["Cemo ca-léri"], QUIET), ["s e m o k a l ɛ ʁ i"]);
});

systemTest("characters are joined and composed again", async (folder) => {
  const corpus = await lexicon(folder, CYRILLIC, { gap: "", characters: "both" });
  const system = await trainSystem(corpus, { ...QUIET, recipe: "mert" });
  assert.deepEqual(await system.translate(["charilé moce"], QUIET), ["шарйлэ мосе"]);
});

systemTest("a lexicon that is read as words is refused, with the flag to give", async (folder) => {
  await assert.rejects(
    trainSystem(await lexicon(folder, SYLLABLES, {}), QUIET),
    /--characters source/,
  );
});

systemTest(
  "lexicons are read under the names and in the forms that they come in",
  async (folder) => {
    const options = { test: false, characters: "source", onWarning() {} };
    scratchFile(folder, "dut_train.tsv", "aap\ta: p\n");
    scratchFile(folder, "dut_dev.tsv", "pa\tp a:\n");
    assert.deepEqual((await loadCorpus(folder, options)).train, {
      source: ["a a p"],
      target: ["a: p"],
    });
    const cmu = scratchFile(
      folder,
      "cmudict-0.7b",
      ";;; notes\nAT  AE1 T\nTO(2) T AH0 # weak\nA  EY1\n",
    );
    const { train, dev, test } = await loadCorpus(cmu, { ...options, test: undefined });
    const entries = [[train.source, train.target], [dev.sources, dev.references], [
      test.sources,
      test.references,
    ]];
    assert.deepEqual(entries.map(String).sort(), ["A T,AE1 T", "A,EY1", "T O,T AH0"]);
  },
);
