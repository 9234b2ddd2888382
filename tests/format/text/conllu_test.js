import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { loadTreebank, readConllu } from "../../../mod.ts";
import { conlluLines, readConlluBlocks } from "../../../lib/format/text/conllu.ts";
import { CONLLU } from "../../../scripts/fuzz/samples.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";

const row = (id, head, word = "a") => `${id}\t${word}\t_\tX\t_\t_\t${head}\t_\t_\t_\n`;

systemTest("CoNLL-U gives words, without comments, spans and empty nodes", async (cwd) => {
  const read = await readConllu(scratchFile(cwd, "a", CONLLU));
  assert.deepEqual(read[0], {
    words: ["do", "n't", "New York"],
    lemmas: ["do", "not", "New York"],
    tags: ["VERB", "PART", "PROPN"],
    fineTags: ["VB", "RB", "NNP"],
    morphology: ["Mood=Imp", "_", "_"],
    heads: [0, 1, 1],
    relations: ["root", "advmod", "obj"],
    line: 3,
  });
  assert.deepEqual([read.length, read[1].words, read[1].heads], [2, ["#"], undefined]);
  const windows = `\ufeff${CONLLU.trimEnd().replaceAll("\n", "\t\r\n")}`;
  assert.deepEqual(await readConllu(scratchFile(cwd, "b", gzipSync(windows))), read);
});

systemTest("faulty CoNLL-U is refused at its line", async (cwd) => {
  const faults = [
    [row(1, 0).replaceAll("\t", " "), /:1: expected 10 fields with tabs between, found 1/],
    [row(1, 0) + row(3, 1), /:2: expected word 2, found "3"/],
    [row(1, 0) + row(1, 0), /:2: .*a blank line/],
    [`${row(1, 3)}${row(2, 0)}\n`, /:1: expected a head from 0 to 2, found "3"/],
    [row(1, 0) + row(2, "_"), /:2: expected a head/],
    [row(1, 0) + row(2, 3) + row(3, 2), /:2: .*word 2 is its own ancestor/],
    [row(1, 0, ""), /:1: .*field 2/],
  ];
  for (const [text, message] of faults) {
    await assert.rejects(readConllu(scratchFile(cwd, "a", text)), message);
  }
});

systemTest("a treebank's parts are found by their files' names", async (cwd) => {
  await assert.rejects(loadTreebank(join(cwd, "absent")), /absent: no such file/);
  await assert.rejects(loadTreebank(cwd), /train.conllu, found no CoNLL-U file/);
  for (const part of ["train-b", "train-a", "dev", "test", "blind-test2"]) {
    scratchFile(cwd, `xx_y-ud-${part}.conllu`, row(1, 0, part));
  }
  scratchFile(cwd, "xx_y-ud-dev.conllu.gz", gzipSync(row(1, 0, "twin")));
  const words = ({ train, dev, test }) => [...train, ...dev, ...test].flatMap((s) => s.words);
  const warnings = [];
  const treebank = await loadTreebank(cwd, { onWarning: (message) => warnings.push(message) });
  assert.deepEqual(words(treebank), ["train-a", "train-b", "dev", "test"]);
  assert.match(String(warnings), /xx_y-ud-blind-test2.conllu is not read/);
  assert.equal(words(await loadTreebank(cwd, { test: "blind-test2" })).at(-1), "blind-test2");
  await assert.rejects(loadTreebank(cwd, { test: "tset" }), /tset.conllu, found xx_y-ud-blind/);
});

systemTest("every piece of a part is read, whatever the treebank is called", async (cwd) => {
  const pieces = ["train-ca", "train-lt", "train-wt0", "train.extra", "train2", "train_9"];
  for (const part of [...pieces, "valid", "test-aa", "test-bb"]) {
    scratchFile(cwd, `cs_test_train-ud-${part}.conllu`, row(1, 0, part));
  }
  const { train, dev, test } = await loadTreebank(cwd, { onWarning: assert.fail });
  assert.deepEqual(
    [train, dev, test].map((part) => part.flatMap(({ words }) => words)),
    [pieces, ["valid"], ["test-aa", "test-bb"]],
  );
});

systemTest("a part may be a folder, and a file in a near format is named", async (cwd) => {
  for (const part of ["train", "dev"]) Deno.mkdirSync(join(cwd, part));
  const read = ["train/a.conllu", "train/b-test.conllu", "dev/a.conllu", "test.conllu"];
  for (const file of [...read, "train2.conll", "train3.conllu.xz"]) {
    scratchFile(cwd, file, row(1, 0, file));
  }
  const warnings = [];
  const { train, dev, test } = await loadTreebank(cwd, { onWarning: (w) => warnings.push(w) });
  assert.deepEqual([...train, ...dev, ...test].flatMap(({ words }) => words), read);
  assert.match(String(warnings), /: train2.conll, train3.conllu.xz is not read/);
});

systemTest("a treebank with no dev set holds out every tenth sentence", async (cwd) => {
  const rows = Array.from({ length: 20 }, (_, index) => row(1, 0, index + 1));
  scratchFile(cwd, "train.conllu", rows.join("\n"));
  scratchFile(cwd, "test.conllu", rows[0]);
  const warnings = [];
  const { train, dev } = await loadTreebank(cwd, { onWarning: (text) => warnings.push(text) });
  assert.deepEqual([train.length, dev.flatMap(({ words }) => words)], [18, ["10", "20"]]);
  assert.match(String(warnings), /no dev set/);
});

systemTest("CoNLL-U Plus has the columns that it declares", async (cwd) => {
  const read = (text) => readConllu(scratchFile(cwd, "a", `# global.columns = ${text}`));
  const [few] = await read("ID FORM UPOS LEMMA\n1\tcats\tNOUN\tcat\n");
  assert.deepEqual([few.words, few.tags, few.lemmas], [["cats"], ["NOUN"], ["cat"]]);
  assert.deepEqual([few.heads, few.relations], [undefined, ["_"]]);
  const [ten] = await read(
    "ID FORM UPOS LEMMA XPOS FEATS DEPREL HEAD MISC MY:MWE\n" + "1\ta\tX\tb\t_\t_\troot\t0\t_\t*",
  );
  assert.deepEqual([ten.tags, ten.heads, ten.relations], [["X"], [0], ["root"]]);
  const [noIds] = await read("FORM UPOS\n# text = # a\n#\tSYM\n#a\tX\n");
  assert.deepEqual(noIds.words, ["#", "#a"]);
  await assert.rejects(read("ID UPOS\n"), /:1: .*FORM/);
  await assert.rejects(read(`ID FORM\n${row(1, 0)}`), /:2: expected 2 fields/);
});

systemTest("CoNLL-U whose lines end in CR alone is refused", async (cwd) => {
  const classic = CONLLU.replaceAll("\n", "\r");
  for (const text of [classic, `${classic}\n`, (row(1, 0) + row(2, 1)).replace("\n", "\r")]) {
    await assert.rejects(readConllu(scratchFile(cwd, "a", text), { onWarning() {} }), /CR alone/);
  }
});

systemTest("a sentence is written back whole, but for the columns that change", async (cwd) => {
  const blocks = await Array.fromAsync(readConlluBlocks(scratchFile(cwd, "a", CONLLU)));
  assert.equal(`${blocks.flatMap((block) => conlluLines(block)).join("\n")}\n`, CONLLU);
  const changed = conlluLines(blocks[0], { heads: [3, 3, 0], tags: ["A", "B", "C"] });
  assert.deepEqual(changed.toSpliced(2, 2).toSpliced(3, 1), [
    ...CONLLU.split("\n", 2),
    CONLLU.split("\n")[4],
    "",
  ]);
  assert.equal(changed[5], "3\tNew York\tNew York\tC\tNNP\t_\t0\tobj\t_\tSpaceAfter=No");
  assert.throws(() => conlluLines(blocks[0], { tags: ["A", "B\t", "C"] }), /no way to write/);
});
