import { defaultCorpus } from "../../lib/corpus/default_corpus.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";

systemTest("the default corpus holds out short sentences that train does not have", async () => {
  for (const language of ["es", "fr", "zh"]) {
    const corpus = await defaultCorpus(language);
    const { name, train, dev, test } = corpus;
    assert.equal(name, `typescript-${language}-en`);
    assert.deepEqual([dev.sources.length, test.sources.length], [200, 200]);
    assert.ok(train.source.length > 1700);
    const sources = [...dev.sources, ...test.sources];
    const targets = [...dev.references, ...test.references].flat();
    assert.ok(sources.every((source) => source.split(" ").length <= 25));
    for (const [held, seen] of [[sources, train.source], [targets, train.target]]) {
      assert.equal(new Set(held).difference(new Set(seen)).size, 400);
    }
    const placeholders = (line) => new Set(line.split(" ").filter((word) => /^\{\d\}$/.test(word)));
    assert.ok(sources.some((source) => placeholders(source).size > 1));
    sources.forEach((source, i) =>
      assert.deepEqual(placeholders(source), placeholders(targets[i]))
    );
    assert.deepEqual(await defaultCorpus(language), corpus);
  }
});

Deno.test("the default corpus names its languages", async () => {
  await assert.rejects(defaultCorpus("de"), /one of es, fr, zh/);
});
