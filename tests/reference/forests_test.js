// cdec's own forests and values, through the command line.
import { bestDerivation, derivations, readForest, readWeights } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { coppice, referenceTest, sharedPath } from "../support/environment.js";
import { assertMatches } from "./compare.js";

async function tiesWithTheBest(text, forestPath, weightsPath) {
  const [forest, weights] = [await readForest(forestPath), await readWeights(weightsPath)];
  const least = bestDerivation(forest, weights).score - 1e-9;
  const match = derivations(forest, weights, { distinct: true })
    .find((derivation) => derivation.text === text || derivation.score < least);
  return match?.score >= least;
}

for (const name of ["chinese", "europarl"]) {
  referenceTest(`inspect prints every value that cdec gives for the ${name} forests`, async () => {
    const path = (...parts) => sharedPath("reference", "forests", name, ...parts);
    const args = ["inspect", "--weights", path("weights.txt"), "--json", path()];
    const { code, stdout, stderr } = await coppice(args);
    assert.equal(code, 0, stderr);
    const found = JSON.parse(stdout).forests;
    const expected = JSON.parse(await Deno.readTextFile(path("expected.json"))).forests;
    assert.deepEqual(found.map(Object.keys), expected.map(Object.keys));
    for (const [i, { best, ...values }] of expected.entries()) {
      assertMatches(found[i], values, `${name}.${i}`);
      if (found[i].best === best) continue;
      assert.ok(await tiesWithTheBest(best, path(`${i}.json.gz`), path("weights.txt")), best);
    }
  });
}
