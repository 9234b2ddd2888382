import { join } from "node:path";
import { corpusBleu, readSystem, trainSystem, writeSystem } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { SENSE_CORPUS } from "../support/sense_corpus.js";

const QUIET = { threads: 1, onWarning() {} };
const { sources, references } = SENSE_CORPUS.test;
const train = (options) => trainSystem(SENSE_CORPUS, { ...QUIET, ...options });
const translations = (system) => system.translate(sources, QUIET);
const bleuOf = async (system) =>
  corpusBleu(await translations(system), references, { tokenize: "none", onWarning() {} }).score;

const FIRST_WORD = {
  name: "FirstWord",
  span: (rule, span, fire) => rule.target.forEach((word) => fire(span.word(0), word)),
};

systemTest("the default recipe learns what MERT's features cannot, and says so", async (cache) => {
  const mert = await train({ cache, recipe: "mert" });
  const system = await train({ cache, epochs: 10 });
  assert.ok(await bleuOf(mert) < 90);
  assert.ok(await bleuOf(system) > await bleuOf(mert) + 5);
  assert.equal(mert.report.heldOut, undefined);
  const { learntFrom, heldOut } = system.report;
  assert.deepEqual([learntFrom, heldOut.sentences], [160, SENSE_CORPUS.dev.sources.length >> 1]);
  assert.deepEqual([system.report.recipe, heldOut.verdict.better], ["templates", "templates"]);
});

systemTest("a run that is stopped resumes, to the weights of one that was not", async (folder) => {
  const cache = join(folder, "resumed");
  const stop = new AbortController();
  const onProgress = ({ task }) => task.includes("epoch 2") && stop.abort(new Error("stopped"));
  await assert.rejects(train({ cache, signal: stop.signal, onProgress }), /stopped/);
  const tasks = new Set();
  const resumed = await train({ cache, onProgress: ({ task }) => tasks.add(task) });
  assert.deepEqual([...tasks].filter((task) => /MERT|epoch 1|Fold [123]/.test(task)), []);
  const whole = await train({ threads: 2 });
  assert.deepEqual(resumed.weights, whole.weights);
  assert.deepEqual(resumed.parts.templates.weights, whole.parts.templates.weights);
});

systemTest(
  "only the folds whose forests were deleted or damaged are decoded again",
  async (cache) => {
    const whole = await train({ cache });
    const named = (pattern) =>
      [...Deno.readDirSync(cache)].filter(({ name }) => pattern.test(name))
        .map(({ name }) => join(cache, name));
    const [deleted, damaged] = named(/^compressed-forests/);
    for (const path of [deleted, ...named(/^train(ed|ing)-/)]) Deno.removeSync(path);
    Deno.truncateSync(damaged, 100);
    const tasks = new Set();
    const again = await train({ cache, onProgress: ({ task }) => tasks.add(task) });
    assert.equal([...tasks].filter((task) => /^Fold \d of 4: Decoding/.test(task)).length, 2);
    assert.deepEqual(again.parts.templates.weights, whole.parts.templates.weights);
  },
);

systemTest(
  "a user's template is learnt, named, and asked for again by a saved system",
  async (folder) => {
    const system = await train({ templates: [FIRST_WORD], epochs: 10 });
    const favoured = system.heaviestFeatures.filter(({ weight }) => weight > 0).slice(0, 4);
    assert.deepEqual(
      favoured.map(({ name }) => name).sort(),
      ["ha likes", "ha sees", "mu fears", "mu hears"],
    );
    const { text, features } = system.explain("mu 7 bi dogo .");
    assert.match(text, /^the 7 hears /);
    assert.deepEqual([features[0].template, features[0].name], ["FirstWord", "mu hears"]);
    await writeSystem(folder, system);
    await assert.rejects(readSystem(folder), /a template of your own, "FirstWord"/);
    const again = await readSystem(folder, { templates: [FIRST_WORD] });
    assert.deepEqual(await translations(again), await translations(system));
  },
);

systemTest("a system of version 1 opens, and translates as it did", async () => {
  const system = await readSystem(join(PROJECT, "tests", "fixtures", "version_1.system"));
  assert.deepEqual(await system.translate(["Le chat noir.", ""], QUIET), ["The black cat.", ""]);
  assert.equal(system.report.recipe, "templates");
});

systemTest("what is not a whole system is refused by name", async (folder) => {
  await assert.rejects(readSystem(folder), /expected a saved system/);
  const whole = Deno.readFileSync(join(PROJECT, "tests/fixtures/version_1.system/system.bin"));
  for (const bytes of ["weights", whole.subarray(0, whole.length >> 1)]) {
    scratchFile(folder, "system.bin", bytes);
    await assert.rejects(readSystem(folder), /system\.bin: the file is damaged/);
  }
});

systemTest("bad settings are refused before any work", async () => {
  await assert.rejects(train({ recipe: "pro" }), /recipe/);
  await assert.rejects(train({ epochs: 0 }), /epochs/);
  await assert.rejects(train({ recipe: "mert", epochs: 2 }), /no epochs with the recipe "mert"/);
  await assert.rejects(trainSystem({ ...SENSE_CORPUS, train: undefined }), /a training bitext/);
});
