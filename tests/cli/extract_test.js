import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
import { TINY_PARTS, writeTinyCorpus } from "../support/tiny_corpus.js";
import { assertFails } from "./support.js";

const sidesOf = (stdout, first) =>
  stdout.trimEnd().split("\n").map((line) =>
    line.split(" ||| ").slice(first, first + 2).join(" → ")
  );

systemTest("extract writes all rules, or those for given sentences", async (cwd) => {
  const stdin = "a b ||| y x\n\nc ||| z\n";
  scratchFile(cwd, "links", "0-1 1-0\n\n0-0\n");
  scratchFile(cwd, "short", "0-1 1-0\n");
  scratchFile(cwd, "test", "c b\n");
  const extract = (...args) => coppice(["extract", "--alignments", ...args], { cwd, stdin });
  const [phrases, rules, short, counted] = await Promise.all([
    extract("links", "--kind", "phrases", "--format", "moses", "--threads", "1"),
    extract("links", "--for", "test", "--threads", "1"),
    extract("short"),
    extract("links", "--kind", "phrases", "--format", "moses", "--count-features"),
  ]);
  assert.match(counted.stderr, /--count-features needs a format with named features/);
  assert.deepEqual(sidesOf(phrases.stdout, 0).sort(), ["a b → y x", "a → x", "b → y", "c → z"]);
  assert.match(phrases.stderr, /^warning: pairs with an empty side.*: 1\n/);
  assert.deepEqual(sidesOf(rules.stdout, 1).sort(), ["[X,1] b → y [X,1]", "b → y", "c → z"]);
  assertFails(short, /short: expected a line for each of 3 sentence pairs, found 1/);
});

systemTest(
  "the manual's pipeline runs, and a compiled grammar is its text's equal",
  async (folder) => {
    const cwd = writeTinyCorpus(folder);
    async function run(line, stdin) {
      const { code, stdout, stderr } = await coppice(line.split(" "), { cwd, stdin });
      assert.equal(code, 0, stderr);
      return stdout;
    }
    scratchFile(cwd, "train.align", await run("align train.fr train.en"));
    const wanted = [...TINY_PARTS.dev, ...TINY_PARTS.test].map(({ fr }) => `${fr}\n`).join("");
    for (const out of ["rules.bin", "rules.txt"]) {
      await run(`extract train.fr train.en --alignments train.align --for - --out ${out}`, wanted);
    }
    await run("lm train --order 3 --out lm.arpa train.en");
    await run(
      "tune --grammar rules.bin --lm lm.arpa --source dev.fr --ref dev.en --out weights.txt",
    );
    const hypotheses = await run(
      "decode --grammar rules.bin --lm lm.arpa --weights weights.txt test.fr",
    );
    const { score } = JSON.parse(
      await run("score --ref test.en --tokenize none --json -", hypotheses),
    );
    assert.ok(score > 50, `BLEU ${score}`);
    const sorted = (text) => text.trimEnd().split("\n").sort();
    assert.deepEqual(
      sorted(await run("convert rules.bin")),
      sorted(await run("convert rules.txt")),
    );
  },
);
