// The Hiero decoder on the IWSLT model, with nothing pruned.
import {
  countingSemiring,
  distribution,
  hieroDecoder,
  inside,
  readArpa,
  readGrammar,
  readLines,
  readWeights,
  writeForests,
} from "../../mod.ts";
import { assert } from "../support/assert.js";
import { coppice, referenceTest, scratchFile, sharedPath } from "../support/environment.js";
import { assertMatches } from "./compare.js";

const model = (name) => sharedPath("corpora", "iwslt05-zh-en", name);
const reference = (name) => sharedPath("reference", "iwslt", name);

let grammar;

/** The forests of some lines of the dev set, which count from 1. */
async function decodeLines(lines, options) {
  grammar ??= await readGrammar(model("grammar.gz"));
  const weights = await readWeights(reference("weights.txt"));
  const sources = await readLines(model("dev.zh"));
  const decoder = hieroDecoder({ grammar, popLimit: Infinity, ...options });
  const sentences = lines.map((line) => sources[line - 1]);
  return { weights, forests: await decoder.forests(sentences, weights, { threads: 1 }) };
}

referenceTest("the parse forests of 200 IWSLT sentences have cdec's values", async () => {
  const [[, ...names], ...rows] = (await readLines(reference("no-lm.tsv"))).map((row) =>
    row.split("\t")
  );
  const { forests, weights } = await decodeLines(rows.map(([line]) => Number(line)));
  assert.equal(forests.length, 200);
  rows.forEach(([line, ...values], i) => {
    const p = distribution(forests[i], weights);
    const found = {
      derivations: Number(
        inside(p.forest, { semiring: countingSemiring, weight: () => 1n }).at(-1),
      ),
      logZ: p.logZ,
      viterbi: p.best().score,
      entropy: p.entropy(),
      expectedLength: p.mean("length"),
    };
    const expected = Object.fromEntries(
      names.map((name, column) => [name, Number(values[column])]),
    );
    assertMatches(found, expected, `no-lm.${line}`);
  });
});

referenceTest("25 exact IWSLT forests have the listed CoBLEU, risk and entropy", async (folder) => {
  const { forests: expected, ...objectives } = JSON.parse(
    await Deno.readTextFile(reference("exact.json")),
  );
  const lines = expected.map(({ line }) => line);
  const { forests } = await decodeLines(lines, {
    languageModel: await readArpa(model("lm.arpa.gz")),
  });
  await writeForests(folder, forests);
  const args = ["inspect", "--weights", reference("weights.txt"), "--json", folder];
  for (let n = 0; n < 16; n++) {
    const references = await readLines(model(`dev.en.${n}`));
    const text = lines.map((line) => `${references[line - 1]}\n`).join("");
    args.push("--ref", scratchFile(folder, `ref.${n}`, text));
  }
  const { code, stdout, stderr } = await coppice(args);
  assert.equal(code, 0, stderr);
  const found = JSON.parse(stdout);
  expected.forEach(({ line, ...values }, i) => {
    assertMatches(found.forests[i], values, `exact.${line}`);
    assert.equal(found.forests[i].derivations, values.derivations);
  });
  assert.deepEqual(Object.keys(objectives), ["cobleu", "risk", "entropy"]);
  assertMatches(found, objectives, "exact");
});
