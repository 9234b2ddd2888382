import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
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
  const [phrases, rules, short] = await Promise.all([
    extract("links", "--kind", "phrases", "--format", "moses", "--threads", "1"),
    extract("links", "--for", "test", "--threads", "1"),
    extract("short"),
  ]);
  assert.deepEqual(sidesOf(phrases.stdout, 0).sort(), ["a b → y x", "a → x", "b → y", "c → z"]);
  assert.match(phrases.stderr, /^warning: pairs with an empty side.*: 1\n/);
  assert.deepEqual(sidesOf(rules.stdout, 1).sort(), ["[X,1] b → y [X,1]", "b → y", "c → z"]);
  assertFails(short, /short: expected a line for each of 3 sentence pairs, found 1/);
});
