import { readOutputs, readScored, readSystemOutputs } from "../../../lib/format/text/outputs.ts";
import { BATCH } from "../../../scripts/fuzz/samples.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";

const text = (tag, segment) => `<${tag}><p><seg id="1">${segment}</seg></p></${tag.slice(0, 3)}>`;
const WMT = `<dataset><doc id="d">${text("src", "s")}${text("ref", "r")}
${text('hyp system="A"', "a")}${text('hyp system="B"', "b")}</doc></dataset>`;

systemTest("a system's output is never taken from the references beside it", async (folder) => {
  const wmt = scratchFile(folder, "wmt", WMT);
  const fairseq = scratchFile(folder, "fairseq", "S-0\ts\nT-0\tr\nH-0\t-1\tc\n");
  assert.deepEqual(await readOutputs([wmt, fairseq], {}), [["a", "b", "c"]]);
  assert.deepEqual(await readScored({ systems: [`${wmt}#B`, fairseq], references: [wmt] }, {}), {
    systems: [["b"], ["c"]],
    references: [["r"]],
  });
});

systemTest("a missing translation is scored as empty, and not left out", async (folder) => {
  const rows = '{"hyp": null, "ref": "r"}\n{"hyp": "a", "ref": "s"}\n{"hyp": "b"}';
  const [paths, said] = [[scratchFile(folder, "rows", rows)], []];
  const options = { onWarning: (message) => said.push(message) };
  assert.deepEqual(await readScored({ systems: paths, references: paths }, options), {
    systems: [["", "a"]],
    references: [["r"], ["s"]],
  });
  assert.match(said.join(), /1 of 3 rows with no reference.*1 row\(s\) lack a translation/);
});

async function scored(folder, systems, references, readAs) {
  const [save, said] = [(content, i) => scratchFile(folder, `${i}`, content), []];
  const paths = { systems: systems.map(save), references: [save(references, "r")] };
  return {
    ...await readScored(paths, { readAs, onWarning: (message) => said.push(message) }),
    said,
  };
}

systemTest("plain lines follow the references' order, beside markup in another", async (folder) => {
  const set = (tag, ids) =>
    `<${tag}>${
      ids.map((id) => `<doc docid="${id}"><seg id="1">${id}</seg></doc>`).join("")
    }</${tag}>`;
  const systems = [set("tstset", ["c", "a", "b"]), "a\nb\nc\n"];
  for (const order of [systems, systems.toReversed()]) {
    assert.deepEqual(await scored(folder, order, set("refset", ["a", "b", "c"])), {
      systems: [["a", "b", "c"], ["a", "b", "c"]],
      references: [["a"], ["b"], ["c"]],
      said: [],
    });
  }
});

systemTest("tables pair up by their ids, or else in order with a warning", async (folder) => {
  const references = "id,ref\n0,a\n1,b\n";
  const same = await scored(folder, ['{"id":1,"hyp":"b"}\n{"id":0,"hyp":"a"}\n'], references);
  assert.deepEqual([same.systems, same.said], [[["a", "b"]], []]);
  const other = await scored(folder, ['{"id":1,"hyp":"a"}\n{"id":2,"hyp":"b"}\n'], references);
  assert.deepEqual(other.systems, [["a", "b"]]);
  assert.match(other.said.join(), /its ids are not those of/);
});

systemTest("references that are read as hypotheses get a warning", async (folder) => {
  const { said } = await scored(folder, ["source,reference\ns,r\n"], "r\n");
  assert.match(said.join(), /"reference" is read as one/);
});

systemTest("a batch's replies pair with references by id, in any order", async (folder) => {
  const references = "id,ref\nr1,a\nr2,bc\nr3,é\nr4,d\nr5,e\n";
  const { systems, said } = await scored(folder, [BATCH], references);
  assert.deepEqual(systems, [["a", "bc", "é", "", ""]]);
  assert.match(said.join(), /:2: "r4" .*"too late".*2 row\(s\) lack a translation/);
  const retried = `${BATCH}{"custom_id": "r4", "response": {"choices": [{"text": "d"}]}}`;
  assert.deepEqual((await scored(folder, [retried], references)).systems[0][3], "d");
  const asList = `[${BATCH.trim().replaceAll("\n", ",\n")}]`;
  assert.deepEqual((await scored(folder, [asList], references)).systems, systems);
  await assert.rejects(scored(folder, [BATCH], "id,ref\nr1,a\nr2,b\nr3,c\nr5,d\n"), /found "r4"/);
});

systemTest("beside plain lines, a batch's order is named, or mended on request", async (folder) => {
  const [plain, sorted] = [
    await scored(folder, [BATCH], "a\nbc\né\nd\n"),
    await scored(folder, [BATCH], "a\nbc\né\nd\n", "id-order"),
  ];
  assert.match(plain.said.join(), /differs from the order of their ids.*--read-as id-order/);
  assert.deepEqual(sorted.systems, [["a", "bc", "é", ""]]);
  assert.doesNotMatch(sorted.said.join(), /order/);
});

systemTest("batches that lack different replies keep each system in its place", async (folder) => {
  const lines = BATCH.split("\n");
  const systems = [[0, 2], [3, 2]]
    .map((rows, i) => scratchFile(folder, `${i}`, rows.map((row) => lines[row]).join("\n")));
  const { names, outputs } = await readSystemOutputs({ systems }, { onWarning() {} });
  assert.deepEqual([names, outputs], [systems, [["bc", ""], ["a", "a"], ["", "é"]]]);
});

systemTest("a record of the user's own is no reply for having an error", async (folder) => {
  const rows = '{"hyp": "a", "error": {"kind": "none"}}\n{"hyp": "b", "error": "slow"}';
  assert.deepEqual((await scored(folder, [rows], "a\nb\n")).systems, [["a", "b"]]);
});

systemTest("subwords are joined before scoring, which is said", async (folder) => {
  const words = "Lawson a été là";
  const forms = [
    "Law@@ son a é@@ t@@ é là@@",
    "▁Law son ▁a ▁ été ▁là",
    "▁Law son ▁a ▁ <0xC3> <0xA9> té ▁l <0xC3> <0xA0>",
    "Law ##son a ét ##é là",
    "Law￭ son a ét ￭é là",
    "Law son</w> a</w> été</w> là</w>",
    "Law son Ġa ĠÃ©t Ã© ĠlÃł",
  ];
  for (const pieces of forms) {
    const { systems, references, said } = await scored(folder, [pieces], pieces);
    assert.deepEqual([systems, references], [[[words]], [[words]]]);
    assert.match(said[0], /are joined into words.*--read-as keep-subwords/);
    assert.deepEqual((await scored(folder, [pieces], words, "keep-subwords")).systems, [[pieces]]);
  }
  for (const text of ["@@ -1 +1 @@", "## Title", "▁▂▃ up", "Ġanni u Ġużè", "<w>a</w>"]) {
    assert.deepEqual(await scored(folder, [text], text), {
      systems: [[text]],
      references: [[text]],
      said: [],
    });
  }
});

systemTest("other tools' marks that only one side has get a warning", async (folder) => {
  const marked = [
    ["it &apos;s", "it's", /Moses's escapes/],
    ["well @-@ known", "well-known", /hyphens/],
    ["a cat</s>", "a cat", /special tokens/],
    ["it&#39;s", "it's", /HTML's entities/],
    ["caf&eacute;", "R&D; café", /HTML's entities/],
    ["cafÃ©", "café IRMÃ", /read as Latin-1/],
    ["eng_Latn a cat", "a cat", /language tags/],
    ["<think>hm</think> a cat", "a cat", /reasoning/],
    ["｟mrk_case_modifier_C｠ a cat", "A cat", /marks of case/],
    ["▁a <0xC3>", "a", /SentencePiece's bytes/],
  ];
  for (const [text, plain, warning] of marked) {
    const [own, theirs] = [
      await scored(folder, [text], plain),
      await scored(folder, [plain], text),
    ];
    assert.match(own.said.find((line) => warning.test(line)), /0: the text is taken/);
    assert.match(theirs.said.find((line) => warning.test(line)), /r: the text is taken/);
    assert.doesNotMatch((await scored(folder, [text], text)).said.join(), /is taken/);
  }
  const { said } = await scored(folder, ["a cat .\n".repeat(10)], "a cat.\n".repeat(10));
  assert.match(said.join(), /looks tokenised/);
});

systemTest("WMT's test suites and empty references are not scored", async (folder) => {
  const doc = (id, attribute, ...references) =>
    `<doc id="${id}" ${attribute}>${text("src", id)}${text('hyp system="A"', id)}${
      references.map((segment, i) => text(`ref translator="${i}"`, segment)).join("")
    }</doc>`;
  const docs = [doc("a", "", "A", ""), doc("b", 'testsuite="x"', "B"), doc("c", "", "", "")];
  const set = (...docs) => `<dataset>${docs.join("\n")}${doc("d", "", "D", "E")}</dataset>`;
  const withoutSuite = set(docs[0], docs[2]);
  for (const references of [set(...docs), withoutSuite]) {
    for (const output of [set(...docs), withoutSuite, "a\nc\nd\n", "a\nd\n"]) {
      const read = await scored(folder, [output], references);
      assert.deepEqual([read.systems, read.references], [[["a", "d"]], [["A", ""], ["D", "E"]]]);
    }
  }
  assert.deepEqual((await scored(folder, ["a\nb\nc\nd"], set(...docs))).systems, [["a", "d"]]);
});

systemTest("of a reply's several choices, the first is scored, which is said", async (folder) => {
  const { systems, said } = await scored(
    folder,
    ['{"choices": [{"text": "a"}, {"text": "b"}]}'],
    "a",
  );
  assert.deepEqual(systems, [["a"]]);
  assert.match(said.join(), /the first is read.*FILE#hyp:2/);
});

const jsonLines = (...records) => records.map((record) => JSON.stringify(record)).join("\n");
const reply = (text) => ({ choices: [{ text }] });

systemTest("replies pair by id, whichever server or script wrapped them", async (folder) => {
  const forms = [
    (id, text) => ({ recordId: id, modelOutput: { output: { message: { content: [{ text }] } } } }),
    (id, text) => ({ id, response: reply(text) }),
    (id, text) => ({ custom_id: id, model: "m", response: text, done: true }),
  ];
  for (const form of forms) {
    for (const key of ["id", "recordId", "key"]) {
      const references = jsonLines({ [key]: "x", ref: "a" }, { [key]: "y", ref: "b" });
      const read = await scored(folder, [jsonLines(form("y", "b"), form("x", "a"))], references);
      assert.deepEqual([read.systems, read.said], [[["a", "b"]], []]);
    }
  }
});

systemTest("ids pair by their numbers only if these are the very same", async (folder) => {
  const batch = jsonLines(
    { custom_id: "request-010", response: reply("b") },
    { custom_id: "request-009", response: reply("a") },
  );
  const same = await scored(folder, [batch], "id,ref\n9,a\n10,b\n");
  assert.deepEqual(same.systems, [["a", "b"]]);
  assert.match(same.said.join(), /by their numbers, as "request-010" does with "10"/);
  const shifted = await scored(folder, [batch], "id,ref\n8,a\n9,b\n");
  assert.match(shifted.said.join(), /so they pair up in order/);
  const asked = await scored(folder, [batch], "id,ref\n9,a\n10,b\n", "file-order");
  assert.deepEqual(asked.systems, [["b", "a"]]);
});

systemTest("a batch that names no request gets a warning", async (folder) => {
  const batch = jsonLines({ request: { contents: [] }, response: reply("a") });
  assert.deepEqual((await scored(folder, [batch], "a", "file-order")).said, []);
  assert.match((await scored(folder, [batch], "a")).said.join(), /its replies have no ids/);
});
