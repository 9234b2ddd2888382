import { join } from "node:path";
import { bestDerivation } from "../../lib/forest/k_best.ts";
import { readForests } from "../../lib/format/forest/forest.ts";
import { readWeights } from "../../lib/format/weights/weights.ts";
import { assert, assertClose } from "../support/assert.js";
import { coppice, PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { assertFails, MODEL, start, writeModel } from "./support.js";

const DECODE = ["decode", "--quiet", ...MODEL];

systemTest("decode keeps lines aligned, and stores the forests in their order", async (cwd) => {
  writeModel(cwd);
  Deno.mkdirSync(join(cwd, "forests"));
  const ofLongerRun = join(PROJECT, "tests", "fixtures", "version_1.forest");
  Deno.copyFileSync(ofLongerRun, join(cwd, "forests", "9.forest"));
  const stdin = "a b\n\nb b b b b\n__proto__ [X,1] <s> |||\na c\n";
  const args = [...DECODE, "--max-length", "4", "--forests", "forests", "--threads", "2"];
  const { stdout, stderr } = await coppice(args, { cwd, stdin });
  const expected = ["x y", "", "b b b b b", "__proto__ [X,1] <s> |||", "w x"];
  assert.equal(stdout, `${expected.join("\n")}\n`);
  assert.match(stderr, /^warning: standard input:3: .*--max-length[^\n]*\n$/);
  const weights = await readWeights(join(cwd, "weights"));
  const forests = await readForests(join(cwd, "forests"));
  assert.deepEqual(forests.map((forest) => bestDerivation(forest, weights).text), expected);
});

systemTest("decode --k lists features that give the scores, on any threads", async (cwd) => {
  writeModel(cwd);
  const stdin = "a b\nb a c\n".repeat(20);
  const [one, two] = await Promise.all(
    ["1", "2"].map((threads) =>
      coppice([...DECODE, "--k", "3", "--distinct", "--threads", threads], { cwd, stdin })
    ),
  );
  assert.equal(one.stdout, two.stdout);
  const [id, text, features, score] = one.stdout.split("\n")[3].split(" ||| ");
  const values = Object.fromEntries(features.split(" ").map((pair) => pair.split("=")));
  assert.deepEqual([id, text.split(" ").length], ["1", 3]);
  assertClose(Number(score), values.LanguageModel - values.PhraseModel_0);
});

systemTest("decode answers a line at once, and ends quietly when its reader goes", async (cwd) => {
  writeModel(cwd);
  await Promise.all(["1", "2"].map(async (threads) => {
    const child = start([...DECODE, "--threads", threads], cwd);
    const [writer, reader] = [child.stdin.getWriter(), child.stdout.getReader()];
    for (const [line, answer] of [["\n", "\n"], ["a\n", "x\n"]]) {
      await writer.write(new TextEncoder().encode(line));
      assert.equal(new TextDecoder().decode((await reader.read()).value), answer);
    }
    await reader.cancel();
    await writer.write(new TextEncoder().encode("a\n"));
    assert.deepEqual([await new Response(child.stderr).text(), (await child.status).code], ["", 0]);
    await writer.close();
  }));
});

systemTest(
  "decode --itg inverts a Moses table's phrases, and warns of a stray weight",
  async (cwd) => {
    writeModel(cwd);
    scratchFile(cwd, "grammar", "a ||| y ||| 0.5\nb ||| x ||| 0.5\n");
    scratchFile(cwd, "weights", "LanguageModel 1\nInverded -0.1\n");
    const args = [...DECODE, "--itg", "--rule", "consensus"];
    const { stdout, stderr } = await coppice(args, { cwd, stdin: "a b\n" });
    assert.equal(stdout, "x y\n");
    assert.match(stderr, /^warning: no feature is named "Inverded".*"Inverted"\n$/);
  },
);

systemTest("decode --exact refuses a long sentence, after the lines before it", async (cwd) => {
  writeModel(cwd);
  const stdin = `a\n${"a b c ".repeat(10)}\n`;
  const result = await coppice([...DECODE, "--exact", "--max-edges", "500"], { cwd, stdin });
  assert.equal(result.stdout, "x\n");
  assertFails(result, /standard input:2: .*over 500 edges.*--max-edges/);
});
