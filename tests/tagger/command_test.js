import { join } from "node:path";
import { readTagged } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
import { asColumns, NAMES } from "./data.js";

async function trained(folder, text, ...flags) {
  const model = join(folder, "model");
  const { stderr } = await coppice(["tagger", "train", "--quiet", "--out", model, ...flags], {
    stdin: text,
  });
  assert.equal(stderr, "");
  return (stdin, ...more) => coppice(["tagger", "apply", "--model", model, ...more], { stdin });
}

systemTest("apply adds a tag to each row, and keeps every other line", async (folder) => {
  const apply = await trained(folder, asColumns(NAMES));
  const rows = "-DOCSTART- O\n\n# id = 1\nin O\nLondon B-PER\n\n\n# O\n";
  const { stdout, stderr } = await apply(rows);
  assert.match(stdout, /^-DOCSTART- O O\n\n# id = 1\nin O O\nLondon B-PER B-LOC\n\n\n# O \S+\n$/);
  assert.match(stderr, /^3 words: accuracy .*, F1 0.00\n$/);
  assert.equal((await apply("Ada\r\nLovelace")).stdout, "Ada B-PER\nLovelace I-PER\n");
  const scored = await coppice(["tagger", "score", "--json"], {
    stdin: "a B-X B-X\nb B-X I-X\nc B-Y B-Y",
  });
  assert.equal(JSON.parse(scored.stdout).f1, 40);
  assert.match((await apply("Ada left London .")).stderr, /^warning: .*not scored.*--text/);
  assert.match((await apply("Ada left .\nShe came back .")).stderr, /input:2: .*--text/);
  assert.match((await apply("Ada B-PER\nleft 0")).stderr, /not scored, because "0" is no tag/);
  const treebank = (upos, xpos) => `1\tLondon\t_\t${upos}\t${xpos}${"\t_".repeat(5)}\n\n`;
  const refused = await apply(treebank("PROPN", "_"));
  assert.match(refused.stdout + refused.stderr, /^error: .*input:1: .*overwrite "PROPN" in UPOS/);
  const filled = await apply(treebank("PROPN", "_"), "--field", "xpos");
  assert.equal(filled.stdout, treebank("PROPN", "O"));
  const { spans, sentences } = JSON.parse(
    (await apply("😀 in London .", "--text", "--k", "2")).stdout,
  );
  assert.deepEqual([spans.at(-1).start, spans.at(-1).end, sentences[0].kBest.length], [5, 11, 2]);
});

systemTest("CoNLL-U gets its tags in their own column", async (folder) => {
  const rows = (noun, verb) =>
    `# text = cats purr\n1-2\tcatspurr${
      "\t_".repeat(8)
    }\n1\tcats\tcat\t_\t${noun}\t_\t2\tnsubj\t_\tA=b\n` +
    `2\tpurr\tpurr\t_\t${verb}\t_\t0\troot\t_\t_\n\n`;
  const apply = await trained(folder, rows("NNS", "VBP"), "--field", "xpos");
  assert.equal((await apply(rows("_", "_"))).stdout, rows("NNS", "VBP"));
  const score = (stdin, ...flags) => coppice(["tagger", "score", ...flags], { stdin });
  const gold = ["--field", "xpos", "--gold", scratchFile(folder, "gold", rows("NNS", "VBP"))];
  assert.match((await score(rows("NNS", "NN"), ...gold)).stdout, /^2 words: accuracy 50.00\n/);
  assert.match(
    (await score("cats NNS\n", ...gold)).stderr,
    /input:1: expected the words of --gold/,
  );
  assert.match((await score(rows("NNS", "NN"), "--field", "xpos")).stderr, /^error: .*--gold/);
});

systemTest("features come from templates, a module or CRFsuite's data", async (folder) => {
  const module = scratchFile(
    folder,
    "f.js",
    "export default ({ words }, i) => ({ w: words[i][0] });",
  );
  const templates = scratchFile(folder, "templates", "# The middle column\ncolumn1[0]\n");
  const flags = ["--features", module];
  const apply = await trained(
    folder,
    "ab x A\n\ncd x B\n\nab y C\n",
    "--templates",
    templates,
    ...flags,
  );
  assert.equal((await apply("cz x\n\nzz y\n", ...flags)).stdout, "cz x B\n\nzz y C\n");
  assert.match((await apply("cz x\n")).stderr, /model: it was trained with features of your own/);
  assert.match((await apply("cz\n", ...flags)).stderr, /input:1: expected at least 2 columns/);
  const path = scratchFile(folder, "data", "N\tw=a\\:b\tsize:0.5\tsize\nV\t__proto__\n");
  const [{ attributes, tags }] = await readTagged(path, { format: "crfsuite" });
  assert.deepEqual(attributes.map(Object.entries), [[["w=a:b", 1], ["size", 1.5]], [[
    "__proto__",
    1,
  ]]]);
  assert.deepEqual(tags, ["N", "V"]);
});

systemTest("columns are read as people save them, and a fault has its line", async (folder) => {
  const read = (text) => readTagged(scratchFile(folder, "rows", text));
  const clean = asColumns(NAMES);
  const variants = [
    `\ufeff${clean.replaceAll("\n", "\r\n")}\n\n`,
    asColumns(NAMES, "\t").replaceAll("\n", "\t\n"),
    `-DOCSTART- -X- O\n\n${asColumns(NAMES, "   ").trimEnd()}`,
  ];
  for (const variant of variants) assert.deepEqual(await read(variant), NAMES);
  assert.deepEqual((await read("New York\tB-LOC\n#\tO\n"))[0].words, ["New York", "#"]);
  assert.deepEqual((await read("#newparty O\n"))[0].words, ["#newparty"]);
  await assert.rejects(read("a O\nb\n"), /rows:2: expected 2 columns, as on line 1, found 1/);
  await assert.rejects(read("\na\nb\n"), /rows:2: expected a tag for "a"/);
  await assert.rejects(read("a O\rb O\r\n"), /rows:1: expected lines that end in LF/);
  await assert.rejects(read("\n"), /rows: expected tagged words, found none/);
});
