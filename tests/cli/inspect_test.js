import { join } from "node:path";
import { ForestBuilder, writeForest, writeForests } from "../../mod.ts";
import { assert, assertClose } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";

const choice = (first, second) =>
  new ForestBuilder()
    .edge("S", { target: first, features: { TM: -1 } })
    .edge("S", { target: second, features: { TM: -2 } })
    .build();

function inspect(cwd, args, weights = "TM 1\n") {
  scratchFile(cwd, "weights.txt", weights);
  return coppice(["inspect", "--weights", "weights.txt", ...args], { cwd });
}

systemTest("inspect takes files, folders and lists, and keeps their order", async (folder) => {
  await writeForests(
    join(folder, "many"),
    Array.from({ length: 11 }, (_, n) => choice(`w${n}`, "x")),
  );
  await writeForest(join(folder, "one.json.gz"), choice("cdec", "x"));
  scratchFile(
    folder,
    "nbest",
    "0 ||| __proto__ ||| TM=-1 __proto__=2 ||| -1\n1 ||| last ||| TM=-1 ||| -1\n",
  );
  const { stdout, stderr } = await inspect(
    folder,
    ["--json", "one.json.gz", "many", "nbest"],
    "TM 1\nTN 1\n",
  );
  const { forests, ...others } = JSON.parse(stdout);
  const numbered = Array.from({ length: 11 }, (_, n) => `w${n}`);
  assert.deepEqual(forests.map(({ best }) => best), ["cdec", ...numbered, "__proto__", "last"]);
  assert.deepEqual(others, {});
  assertClose(forests[0].logZ, Math.log(Math.exp(-1) + Math.exp(-2)));
  assert.equal(forests[0].scoreOf1000thBest, null);
  assert.deepEqual(Object.entries(forests[12].featureExpectations), [["TM", -1], ["__proto__", 2]]);
  assert.match(stderr, /^warning: no feature is named "TN".*nearest name is "TM"\n$/);
});

systemTest("inspect prints a count past the range of a double as a JSON number", async (folder) => {
  const builder = new ForestBuilder();
  for (let n = 0; n < 3; n++) builder.edge(0, { features: { TM: -1 } });
  for (let level = 1; level <= 10; level++) builder.edge(level, { tails: [level - 1, level - 1] });
  await writeForest(join(folder, "0.forest"), builder.build());
  const { stdout } = await inspect(folder, ["--json", "0.forest"]);
  const digits = String(3n ** 1024n);
  const [, mantissa, exponent] = stdout.match(/"derivations": ([\d.]+)e\+(\d+),/);
  assertClose(Number(mantissa), Number(`${digits[0]}.${digits.slice(1, 15)}`), 1e-8);
  assert.equal(Number(exponent), digits.length - 1);
  assert.equal(JSON.parse(stdout).forests[0].scoreOf1000thBest, -1024);
});

systemTest("inspect prints tables without --json, and reads any encoding", async (folder) => {
  await writeForest(join(folder, "0.forest"), choice("é b c d", "e"));
  scratchFile(folder, "ref", Uint8Array.from("é b c d\n", (letter) => letter.charCodeAt(0)));
  const { stdout } = await inspect(folder, ["--encoding", "latin1", "--ref", "ref", "0.forest"]);
  assert.deepEqual(stdout.split("\n").slice(0, 4), [
    "forest  derivations    log Z  Viterbi  entropy  length  best",
    "     0            2  -0.6867  -1.0000   0.5822  3.1932  é b c d",
    "",
    " cobleu     risk  entropy",
  ]);
  assert.match(stdout, /^-0\.2747 +-?[\d.]+ +0\.5822 {2}value\n.* gradient in TM\n$/m);
});

systemTest("inspect names the file and the cause in one line", async (folder) => {
  const pairs = new ForestBuilder()
    .edge("N", { target: "a", features: { TM: 1 } }).edge("N", { target: "b" })
    .edge("S", { tails: ["N", "N"] }).build();
  const dead = new ForestBuilder().edge("S", { features: { TM: -Infinity } }).build();
  await writeForests(join(folder, "two"), [pairs, dead]);
  scratchFile(folder, "ref", "a\n");
  const mistakes = [
    [["absent"], /^error: absent: .*\n$/],
    [["two"], /^error: two: forest 1: .*weight zero\n$/],
    [["--ref", "ref", "two"], /^error: ref: expected 2 line.*found 1\n$/],
    [
      ["--ref", "ref", "--max-edges", "4", "two/0.forest"],
      /^error: two.0.forest: .*--max-edges.*\n$/,
    ],
  ];
  for (const [args, message] of mistakes) {
    const { code, stdout, stderr } = await inspect(folder, args);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});

systemTest("a lattice with one path draws no warning", async (cwd) => {
  scratchFile(cwd, "one.plf", "((('a', -1, 1),),)\n");
  scratchFile(cwd, "weights", "LatticeCost_0 1\n");
  const { code, stderr } = await coppice(["inspect", "--weights", "weights", "one.plf"], { cwd });
  assert.deepEqual([code, stderr], [0, ""]);
});
