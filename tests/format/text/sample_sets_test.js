import { readSampleSets } from "../../../lib/format/text/sample_sets.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";

function read(folder, text, files = {}, options = {}) {
  const path = scratchFile(folder, "samples", text);
  return Array.fromAsync(readSampleSets({ path, files }, { onWarning() {}, ...options }));
}

const samplesOf = (sets) => sets.map(({ samples }) => samples);
const chat = (...texts) => ({ choices: texts.map((content) => ({ message: { content } })) });

systemTest("a server's replies give the same samples in each of their forms", async (folder) => {
  const pretty = JSON.stringify(chat("a b", "}\nc"), null, 2);
  const forms = [
    { samples: ["a b", "}\nc"], sentence_id: 1, score: 0 },
    ["a b", "}\nc"],
    chat("a b", null, [{ type: "text", text: "}" }, { type: "text", text: "\nc" }]),
    { choices: [{ text: "a b" }, { text: "}\nc" }] },
    { custom_id: "r1", response: { body: chat("a b", "}\nc") }, error: null },
  ].map((form) => JSON.stringify(form));
  const sets = await read(folder, `${forms.join("\n")}\n${pretty}${pretty}\n\n${pretty}\n\n \n`);
  assert.deepEqual(samplesOf(sets), Array(8).fill(["a b", "}\nc"]));
  assert.equal(sets[4].id, "r1");
});

systemTest("plain lines are grouped, with empty ones in place", async (folder) => {
  const sets = await read(folder, "a\n\n{b}\r\nc\n\n", { samples: 2 });
  assert.deepEqual(samplesOf(sets), [["a", ""], ["{b}", "c"]]);
});

systemTest("n-best lists and other formats of sentences give samples too", async (folder) => {
  const forms = [
    ["0 ||| a b ||| F0= -1 ||| -1\n0 ||| a b ||| F0= -1 ||| -1\n0 ||| c ||| F0= -2 ||| -2"],
    ["log\nS-0\tx\nT-0\ty\nH-0\t-1\ta b\nH-0\t-1\ta b\nH-0\t-2\tc\n", { samples: 3 }],
    ['{"sentence_id": 1, "translations": ["a b", "a b", "c"], "scores": [1, 1, 2]}'],
    ["src\thyp\nx\ta b\nx\ta b\nx\tc\n", { samples: 3 }],
    ["<seg>a b</seg><seg>a b</seg><seg>c</seg>", { samples: 3 }],
  ];
  for (const [text, files] of forms) {
    assert.deepEqual(samplesOf(await read(folder, text, files)), [["a b", "a b", "c"]]);
  }
  const asText = await read(folder, '{"samples": []}', { samples: 1 }, { readAs: "text" });
  assert.deepEqual(samplesOf(asText), [['{"samples": []}']]);
});

systemTest("references, sources and systems come from files of their own", async (folder) => {
  const references = scratchFile(folder, "references", "r\ns\n\n");
  const source = scratchFile(folder, "source", "x\ny\n");
  const sets = await read(folder, "a\nb\nc\nd\n", {
    samples: 2,
    references,
    referenceSamples: 1,
    source,
  });
  assert.deepEqual(sets.map((set) => [set.references, set.source]), [[["r"], "x"], [["s"], "y"]]);
  const systems = await Array.fromAsync(
    readSampleSets({ files: { systems: [source, references] } }, {}),
  );
  assert.deepEqual(samplesOf(systems), [["x", "r"], ["y", "s"]]);
});

systemTest("true references beside the samples are not chosen by", async (folder) => {
  const said = [];
  const text = '{"samples":["a"],"references":["b"]}\n{"samples":["a"],"pseudoReferences":["c"]}';
  const sets = await read(folder, text, {}, { onWarning: (message) => said.push(message) });
  assert.deepEqual(sets.map((set) => set.references), [undefined, ["c"]]);
  assert.match(said.join(), /"references" is not used/);
});

systemTest("what is not samples is refused by name, with its line", async (folder) => {
  const source = scratchFile(folder, "source", "x\ny\n");
  const faults = [
    ["a\nb\nc\n", { samples: 2 }, /:3: expected 2 lines for each input, found 1/],
    ['{"samples": ["a"]}\n', { samples: 2 }, /:1: .*found 1; this file groups its own/],
    ["[X] ||| a ||| b ||| 1\n", { samples: 1 }, /found a grammar/],
    ['<seg id="1">a</seg>', {}, /found XML or SGML; give --samples/],
    [
      '```json\n{"samples": ["a"]}\n```',
      { samples: 1 },
      /found JSON under a comment or in a Markdown/,
    ],
    ['{"samples": ["a"]}\r{"samples": ["b"]}\r', {}, /found CR alone/],
    ["a b\n", {}, /plain lines need --samples N/],
    ['[{"samples": ["a"]},\n{"samples": ["b"]}\n', {}, /:2: expected "\]"/],
    ['[{"samples": ["a"]},\n{"sample": ["b"]}]\n', {}, /:2: expected a JSON object/],
    ['{"choices": [{"delta": {}}]}', {}, /a stream's pieces/],
    ['{"choices": [{"message": {"content": 1}}]}', {}, /text in choices\[0\]/],
    ['{\n  "samples": ["a"]\n', {}, /:1: expected a JSON object/],
    ["a\n", { samples: 1, source }, /source:2: expected 1 input/],
    ["a\nb\nc\n", { samples: 1, source }, /source: .*found only 2/],
    ['{"samples": ["a"], "source": "z"}', { source }, /source here or in/],
  ];
  for (const [text, files, message] of faults) {
    await assert.rejects(read(folder, text, files), message);
  }
  const endless = `{\n${' "a": 1,\n'.repeat(99)}`;
  await assert.rejects(read(folder, endless, {}, { maxLineLength: 99 }), /object has over 99/);
});

systemTest("records may be in one list, in any layout, among blank lines", async (folder) => {
  const records = [{ samples: ["a", '"]'] }, ["b"], chat("c")];
  const lines = records.map((record) => JSON.stringify(record));
  const forms = [
    JSON.stringify(records),
    JSON.stringify(records, null, 2),
    JSON.stringify({ data: [records[0], chat("b"), chat("c")] }, null, 2),
    `[${lines.join(",\r\n")}]`,
    `  \n${lines.join("\n \t\n")}\n\n`,
  ];
  for (const text of forms) {
    const sets = await read(folder, text, {}, { onWarning: assert.fail });
    assert.deepEqual(samplesOf(sets), [["a", '"]'], ["b"], ["c"]], text);
  }
});

systemTest("an input with no text keeps its place, with the server's message", async (folder) => {
  const failures = [
    [{ choices: [{ finish_reason: "content_filter", message: {} }] }, /"content_filter"/],
    [{ choices: [{ message: { content: null, refusal: "I cannot." } }] }, /"I cannot."/],
    [{ choices: [null] }, /left empty$/],
    [{ samples: [null], logProbs: [-1] }, /left empty$/],
    [{ error: { message: "quota" } }, /"quota"/],
    [{ custom_id: "r", response: null, error: { message: "expired" } }, /"r" .*"expired"/],
    [{ custom_id: "r", response: { status_code: 400, body: { error: "too long" } } }, /too long/],
    [
      { custom_id: "r", result: { type: "errored", error: { error: { message: "busy" } } } },
      /busy/,
    ],
    [{ key: "r", response: { promptFeedback: { blockReason: "SAFETY" } } }, /SAFETY/],
  ];
  for (const [failure, message] of failures) {
    const said = [];
    const text = `${JSON.stringify(failure)}\n${JSON.stringify(chat("a", undefined, "b"))}`;
    const sets = await read(folder, text, {}, { onWarning: (warning) => said.push(warning) });
    assert.deepEqual(samplesOf(sets), [[""], ["a", "b"]]);
    assert.match(said[0], /samples:1: /);
    assert.match(said[0], message);
  }
  const [set] = await read(folder, '{"samples": ["a", null, "b"], "logProbs": [-1, -2, -3]}');
  assert.deepEqual([set.samples, set.logProbs], [["a", "b"], [-1, -3]]);
});

systemTest("a batch pairs with other files by id, or else its order is named", async (folder) => {
  const batch = (prefix, ids) =>
    ids.map((id) => JSON.stringify({ custom_id: `q${id}`, response: { body: chat(prefix + id) } }))
      .join("\n");
  async function paired(files, options) {
    const said = [];
    const onWarning = (message) => said.push(message);
    const sets = await read(folder, batch("h", [10, 2, 9]), files, { onWarning, ...options });
    const rows = sets.map((set) => [set.samples, set.references ?? set.source ?? []].flat().join());
    return [rows, said.join("\n")];
  }
  const references = scratchFile(folder, "references", batch("r", [9, 10, 2]));
  assert.deepEqual((await paired({ references }))[0], ["h10,r10", "h2,r2", "h9,r9"]);
  scratchFile(folder, "references", batch("r", [2, 9, 10]));
  assert.deepEqual(await paired({ references }), [["h2,r2", "h9,r9", "h10,r10"], ""]);
  const source = scratchFile(folder, "source", "id\tsrc\nq2\ts2\nq5\ts5\nq9\ts9\nq10\ts10");
  const [bySource, lacking] = await paired({ source });
  assert.deepEqual(bySource, ["h2,s2", ",s5", "h9,s9", "h10,s10"]);
  assert.match(lacking, /^[^\n]*lacks some ids, such as "q5"[^\n]*$/);
  const [asGiven, warning] = await paired({});
  assert.deepEqual(asGiven, ["h10", "h2", "h9"]);
  assert.match(warning, /differs from the order of their ids.*--read-as id-order/);
  assert.deepEqual(await paired({}, { readAs: "id-order" }), [["h2", "h9", "h10"], ""]);
  assert.deepEqual(await paired({}, { readAs: "file-order" }), [asGiven, ""]);
});

systemTest("numbered inputs out of order get a warning, or pair by number", async (folder) => {
  const said = [];
  const options = { onWarning: (message) => said.push(message) };
  const text = '{"id": "s2", "samples": ["b"]}\n{"id": "s1", "samples": ["a"]}';
  await read(folder, text, {}, options);
  assert.match(said.splice(0).join(), /"s1" follows "s2"/);
  const source = scratchFile(folder, "source", "id,source\n1,x\n2,y\n");
  const sets = await read(folder, text, { source }, options);
  assert.deepEqual(sets.map((set) => [...set.samples, set.source]), [["b", "y"], ["a", "x"]]);
  assert.match(said.join("\n"), /^.*by their numbers.*$/);
});

systemTest("other tools' marks in samples are named once", async (folder) => {
  const said = [];
  const options = { onWarning: (message) => said.push(message) };
  await read(folder, "it&#39;s\nit&#39;s\n", { samples: 1 }, options);
  const systems = ["it &apos;s", "it's"].map((text, i) => scratchFile(folder, String(i), text));
  await Array.fromAsync(readSampleSets({ files: { systems } }, options));
  assert.match(said.join("\n"), /^.*HTML's entities.*\n.*Moses's escapes.*$/);
});
