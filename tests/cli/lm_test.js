import { trainLanguageModel } from "../../lib/lm/estimate.ts";
import { scoreText } from "../../lib/lm/perplexity.ts";
import { assert } from "../support/assert.js";
import { coppice, systemTest } from "../support/environment.js";

const TRAIN = ["lm", "train", "--order", "3", "--out", "lm.arpa"];

systemTest("lm train and lm score agree with the library", async (cwd) => {
  const sentences = ["a b c", "a b", "c a b"];
  const trained = await coppice(TRAIN, { cwd, stdin: sentences.join("\n") });
  assert.match(trained.stdout, /^1-grams: 6, discounts /);
  assert.match(trained.stderr, /^warning: .*discounts/);
  const scored = await coppice(["lm", "score", "--lm", "lm.arpa", "--json"], {
    cwd,
    stdin: "a z\n",
  });
  const model = await trainLanguageModel(sentences, { order: 3, onWarning: () => {} });
  assert.deepEqual(JSON.parse(scored.stdout), scoreText(model, ["a z"]));
});

systemTest("lm train compiles a model whose name ends in .bin", async (cwd) => {
  const sentences = ["a b c", "a b", "c a b"];
  const trained = await coppice(TRAIN.with(-1, "lm.bin"), { cwd, stdin: sentences.join("\n") });
  assert.match(trained.stdout, /^1-grams: 6, discounts /);
  assert.doesNotMatch(await Deno.readTextFile(`${cwd}/lm.bin`), /\\data\\/);
  const scored = await coppice(["lm", "score", "--lm", "lm.bin", "--json"], {
    cwd,
    stdin: "c a b z\n",
  });
  const model = await trainLanguageModel(sentences, { order: 3, onWarning: () => {} });
  assert.deepEqual(JSON.parse(scored.stdout), scoreText(model, ["c a b z"]));
});

systemTest("lm train on no text fails in one line, and writes nothing", async (cwd) => {
  const { code, stderr } = await coppice(TRAIN, { cwd });
  assert.equal(code, 1);
  assert.match(stderr, /^error: standard input: .*found no words\n$/);
  assert.deepEqual([...Deno.readDirSync(cwd)], []);
});
