import { join } from "node:path";
import { combine, readCombinationWeights } from "../../lib/combine/mod.ts";
import { noisySystems } from "../combine/support.js";
import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
import { assertFails } from "./support.js";

const linesOf = (lines) => lines.map((line) => `${line}\n`).join("");
const { outputs, references } = noisySystems([0.2, 0.15, 0.2], { lines: 20 });

function writeFiles(cwd) {
  ["a", "b", "c"].forEach((name, i) =>
    scratchFile(cwd, name, linesOf(outputs.map((row) => row[i])))
  );
  scratchFile(cwd, "ref", linesOf(references.flat()));
  return (...args) => coppice(["combine", ...args, "--threads", "1"], { cwd });
}

systemTest("combine trains, reports its gain, and applies the weights", async (cwd) => {
  const run = writeFiles(cwd);
  const { stdout } = await run("train", "--ref", "ref", "--out", "w", "a", "b", "c");
  assert.match(
    stdout,
    /single system, [abc]:\nBLEU .* gain of \+[\d.]+ \[\+.*\nchrF .*\nThe combination is better/,
  );
  const weights = await readCombinationWeights(join(cwd, "w"));
  const applied = await run("apply", "--weights", "w", "--json", "a", "b", "c");
  assert.equal(
    applied.stdout,
    linesOf(outputs.map((row) => JSON.stringify(combine(row, { weights })))),
  );
  assertFails(
    await run("apply", "--weights", "w", "a", "b"),
    /w: expected .* 3 systems.*\(a, b, c\), found 2/,
  );
  assert.match(
    (await run("apply", "--weights", "w", "b", "a", "c")).stderr,
    /b is system 1 here, but was system 2/,
  );
});

systemTest("combine train says when there is no gain, and refuses mistakes", async (cwd) => {
  const run = writeFiles(cwd);
  assert.match(
    (await run("train", "--ref", "a", "--out", "w", "a", "b")).stdout,
    /There is no gain: a alone/,
  );
  assertFails(await run("train", "--out", "w", "--ref", "ref", "a", "b"), /--ref takes every name/);
  assertFails(await run("train", "--ref", "ref", "--out", "b", "a", "b"), /would overwrite b/);
});

systemTest("combine takes samples in the forms that mbr does", async (cwd) => {
  const run = writeFiles(cwd);
  scratchFile(cwd, "plain", linesOf(outputs.flat()));
  const reply = (row, i) => ({
    custom_id: `line-${i}`,
    response: { body: { choices: row.map((content) => ({ message: { content } })) } },
  });
  scratchFile(cwd, "batch", linesOf(outputs.map(reply).map((row) => JSON.stringify(row))));
  const expected = linesOf(outputs.map((row) => combine(row).text));
  for (const args of [["--samples", "3", "plain"], ["batch"]]) {
    assert.equal((await run("apply", ...args)).stdout, expected);
  }
  const named = references.map(([text], i) =>
    JSON.stringify({ custom_id: `line-${i}`, reference: text })
  );
  scratchFile(cwd, "named.jsonl", linesOf(named.reverse()));
  const report = JSON.parse(
    (await run("train", "--ref", "named.jsonl", "--out", "w", "--json", "batch")).stdout,
  );
  assert.ok(report.baseline === "the first sample" && report.bleu.low > 0);
});

systemTest(
  "rerank prints each list's best text, and keeps the place of a missing list",
  async (cwd) => {
    const stdin = linesOf([
      "0 ||| first ||| LM0= -1 TM0= -5 -1 ||| -1",
      "0 ||| second ||| LM0= -2 TM0= -1 -1 ||| -2",
      "2 ||| tied ||| LM0= -1 TM0= -1 -1 ||| -1",
      "2 ||| later ||| LM0= -1 TM0= -1 -1 ||| -1",
    ]);
    scratchFile(cwd, "moses.ini", "[weight]\nLM0= 1\nTM0= 0.5 1\n");
    scratchFile(cwd, "other", "Fluency 1\n");
    const rerank = (weights) => coppice(["rerank", "--weights", weights], { cwd, stdin });
    assert.equal((await rerank("moses.ini")).stdout, "second\n\ntied\n");
    assert.match(
      (await rerank("other")).stderr,
      /error: other: expected a weight for a feature.*LM0/,
    );
  },
);
