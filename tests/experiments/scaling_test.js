import { TemplateFeatures } from "../../experiments/template_features.ts";
import { MODELS } from "../../experiments/models.ts";
import { distribution, loadCorpus, runExperiment, trainItg } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { writeTinyCorpus } from "../support/tiny_corpus.js";

const QUIETLY = { threads: 1, onWarning() {} };

systemTest(
  "template features leave the derivations and their dense scores alone",
  async (folder) => {
    const { train, dev } = await loadCorpus(writeTinyCorpus(folder));
    const { tuned } = MODELS.itg;
    const forests = await (await trainItg(train, QUIETLY)).forests(dev.sources, tuned, QUIETLY);
    const templates = new TemplateFeatures(forests, train, Object.keys(tuned));
    for (const most of [5, templates.count]) {
      const enriched = forests.map((forest) => templates.addTo(forest, most));
      const names = new Set(enriched.flatMap(({ featureNames }) => featureNames));
      assert.equal([...names].filter((name) => !Object.hasOwn(tuned, name)).length, most);
      forests.forEach((forest, i) => {
        const [before, after] = [forest, enriched[i]].map((one) => distribution(one, tuned));
        assertClose(after.logZ, before.logZ);
        assertClose(after.mean("length"), before.mean("length"));
      });
    }
  },
);

systemTest("scaling draws both plots, with MERT as far as 100 features", async (folder) => {
  const corpus = await loadCorpus(writeTinyCorpus(folder));
  const options = { ...QUIETLY, tables: ["scaling"], devSets: 2, devSize: 4 };
  const { results, figures } = await runExperiment([corpus], options);
  const countsOf = (tuner) =>
    results.filter(({ scheme }) => scheme.startsWith(tuner))
      .map(({ scheme }) => Number(/(\d+) features/.exec(scheme)[1]));
  assert.deepEqual(countsOf("MERT"), [9, 30, 100]);
  for (const tuner of ["MIRA", "CoBLEU", "risk"]) assert.ok(countsOf(tuner).at(-1) > 100);
  assert.ok(Object.keys(results.at(-1).weights).length > 100);
  assert.ok(results.every(({ test }) => test > 30));
  for (const figure of Object.values(figures)) assert.match(await figure.toSvg(), /MIRA/);
  assert.equal(Object.keys(figures).length, 2);
});
