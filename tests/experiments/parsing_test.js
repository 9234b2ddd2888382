import { join } from "node:path";
import { loadTreebank, parsingExperiment } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";

/** Each adjective hangs from the noun of its own case, across the other noun. */
function sentence(adjectiveCases, relation = "amod") {
  const rows = [
    ["1-2", "aa", "_", "_", "_", "_", "_", "_", "_", "SpaceAfter=No"],
    ...adjectiveCases.map((
      name,
      i,
    ) => [
      i + 1,
      "a",
      "a",
      "ADJ",
      "_",
      `Case=${name}`,
      name === "Nom" ? 3 : 4,
      relation,
      "_",
      "Gloss=x y",
    ]),
    [3, "n", "n", "NOUN", "_", "Case=Nom", 5, "nsubj", "_", "_"],
    [4, "n", "n", "NOUN", "_", "Case=Acc", 5, "obj", "_", "_"],
    [5, "v", "v", "VERB", "_", "_", 0, "root", "_", "_"],
  ];
  return `# text = aa n n v\n${rows.map((row) => row.join("\t")).join("\n")}\n\n`;
}

systemTest(
  "the parser learns crossing arcs from morphology, and writes whole CoNLL-U",
  async (cwd) => {
    Deno.mkdirSync(join(cwd, "bank"));
    const gold = sentence(["Nom", "Acc"]) + sentence(["Acc", "Nom"]);
    const test = sentence(["Nom", "Acc"], "amod:subtype") + sentence(["Acc", "Nom"], "det");
    for (const [part, text] of Object.entries({ train: gold.repeat(4), dev: gold, test })) {
      scratchFile(cwd, `bank/${part}.conllu`, text);
    }
    const { results, tables } = await parsingExperiment(await loadTreebank(join(cwd, "bank")));
    const [first, last] = [results[0], results.at(-1)];
    assert.deepEqual([first.scheme, first.test], ["Likelihood", 100]);
    assert.equal(last.scheme, "Projective likelihood");
    assertClose(last.test, 80);
    assert.equal(`${first.files["test.conllu"].join("\n")}\n`, gold);
    assert.deepEqual(tables["parsing-las-bank"].rows[0].slice(1, 3), ["100.00", "80.00"]);
  },
);
