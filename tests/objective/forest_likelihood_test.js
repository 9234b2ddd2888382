import { evaluate, ForestBuilder, kBest, likelihood } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { edgeLists, forestOf } from "../support/forests.js";
import { fc } from "../support/property.js";

const weights = { f: 0.3, g: -0.7, h: 0.1 };
const MOST = 2000;
const forests = fc.sample(edgeLists(), { seed: 18, numRuns: 40 }).map(forestOf)
  .filter((forest) => kBest(forest, weights, { k: MOST }).length < MOST);
const references = forests.map((forest) => {
  const texts = kBest(forest, weights, { k: 3 }).map(({ text }) => text);
  return [texts[0], texts.at(-1), "in no forest"];
});

function byEnumeration(at) {
  return forests.reduce((sum, forest, i) => {
    const all = kBest(forest, at, { k: MOST });
    const mass = (some) => some.reduce((total, { score }) => total + Math.exp(score), 0);
    return sum - Math.log(mass(all.filter(({ text }) => references[i].includes(text))) / mass(all));
  }, 0);
}

systemTest("the likelihood of references agrees with enumeration, in memory or not", async () => {
  assert.ok(forests.length > 20);
  for (const options of [{}, { threads: 2, memoryBudget: 1000 }]) {
    const found = await evaluate(likelihood(), { forests, references, weights, ...options });
    assertClose(found.value, byEnumeration(weights));
    for (const name in weights) {
      const at = (step) => byEnumeration({ ...weights, [name]: weights[name] + step });
      assertClose(found.gradient[name], (at(1e-5) - at(-1e-5)) / 2e-5, 1e-6);
    }
  }
});

Deno.test("forests that yield no reference are counted, and are an error if all", async () => {
  const coin = new ForestBuilder().edge("S", { target: "a" }).edge("S", { target: "b" }).build();
  const warnings = [];
  const options = { forests: [coin, coin], weights: {}, onWarning: (text) => warnings.push(text) };
  const { value } = await evaluate(likelihood(), { ...options, references: [["a"], ["c"]] });
  assertClose(value, Math.LN2);
  assert.deepEqual(warnings, ["1 of 2 forests yield no reference, and are left out"]);
  const references = [["c"], ["c"]];
  await assert.rejects(evaluate(likelihood(), { ...options, references }), /found none of 2/);
});
