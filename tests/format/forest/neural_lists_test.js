import { readForests } from "../../../lib/format/forest/forest.ts";
import { readSentences } from "../../../lib/format/text/sentences.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";
import { assertRefused, pathsOf, readText } from "../support.js";

const allPaths = async (path, options) => (await readForests(path, options)).map(pathsOf);

systemTest("Marian's alignments and word scores are no features", async (folder) => {
  const scores = "WordScores= -0.1 -0.2 -0.3";
  for (const extra of [scores, "0-0 1-1", "", "0.9,0.1 0.5,0.5", "1 1", `0-0 1-1 ||| ${scores}`]) {
    const line = `0 ||| a b ||| ${extra} ||| F0= -0.6 ||| -0.6`;
    assert.deepEqual(await readText(allPaths, folder, line), [[["a b | F0=-0.6"]], ""]);
  }
});

systemTest("fairseq's lists come in the order of their ids, in natural logs", async (folder) => {
  const text = [
    "Namespace(beam=2)",
    ...["S-1\tc", "T-1\tz", "H-1\t-1\tz", "P-1\t-1 -1", "H-1\t-2\t", "P-1\t-2"],
    "| Translated 1 sentences",
    ...["S-0\ta", "H-0\t-0.5\tx @@y", "A-0\t0-0"],
  ].join("\n");
  const score = (bits) => `Score=${bits * Math.LN2}`;
  assert.deepEqual(await readText(allPaths, folder, text), [
    [[`x @@y | ${score(-0.5)}`], [`z | ${score(-1)}`, `| ${score(-2)}`]],
    "",
  ]);
  const [lists, warnings] = await readText(allPaths, folder, "H-1\t-1\ta .\nD-1\t-1\ta.");
  assert.deepEqual(lists, [["|"], [`a. | ${score(-1)}`]]);
  assert.match(warnings, /1 of the ids from 0 to 1 have no hypothesis/);
});

systemTest("Sockeye's costs become scores, and its sentences count from 1", async (folder) => {
  const text = [
    '{"scores": [[0.5], [2.0]], "sentence_id": 2, "translations": ["a NaN", "b"]}',
    '{"score": -Infinity, "sentence_id": 1, "translation": ""}',
    '{"scores": [1.5], "translations": ["c"]}',
  ].join("\n");
  assert.deepEqual(await readText(allPaths, folder, text), [
    [["|"], ["a NaN | Score=-0.5", "b | Score=-2"], ["c | Score=-1.5"]],
    "",
  ]);
  const path = scratchFile(folder, "a", `${text}\n{"scores": [1], "translations": ["a", "b"]}`);
  await assertRefused(readForests(path), `${path}:4`, /as many "translations" as "scores"/);
});

systemTest("two runs in one file are refused at the id that comes again", async (folder) => {
  const run = (source) => `S-0\t${source}\nH-0\t-1\tx\nS-1\tb\nH-1\t-1\ty\n`;
  const hypotheses = (path, options) => readSentences(`${path}#hyp`, options);
  for (const read of [readForests, hypotheses]) {
    await assert.rejects(readText(read, folder, run("a") + run("c")), /:5: expected S-0 once/);
    for (const text of [run("a"), run("a").replace(/^S.*\n/gm, "")]) {
      assert.match((await readText(read, folder, text + text))[1], /[SH]-0 comes again/);
    }
  }
  const line = (text) => JSON.stringify({ sentence_id: 1, text, translation: "x", score: 1 });
  await assert.rejects(
    readText(readForests, folder, `${line("a")}\n${line("b")}`),
    /sentence_id 1/,
  );
});
