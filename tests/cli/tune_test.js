import { join } from "node:path";
import { DESCENT_NAMES, tuneOnForests, tuneWithinBudget } from "../../lib/tune/stored.ts";
import { bestDerivation } from "../../lib/forest/k_best.ts";
import { readForest, readForests, writeForests } from "../../lib/format/forest/forest.ts";
import { readLines } from "../../lib/io/lines.ts";
import { readWeights } from "../../lib/format/weights/weights.ts";
import { corpusBleu } from "../../lib/metric/bleu.ts";
import { assert, assertClose } from "../support/assert.js";
import {
  coppice,
  referenceTest,
  scratchFile,
  sharedPath,
  systemTest,
} from "../support/environment.js";
import { assertFails, MODEL, writeModel } from "./support.js";

const LIST = `0 ||| a b c e ||| LM0= -1 TM0= 0 1 ||| 0
0 ||| a b c d ||| LM0= -2 TM0= 1 1 ||| 0
1 ||| e f g g ||| LM0= -1 TM0= 0 1 ||| 0
1 ||| e f g h ||| LM0= -3 TM0= 2 1 ||| 0
`;
const REFERENCES = ["a b c d", "e f g h"];

systemTest(
  "tune gives Moses its own configuration back, with only the named weights tuned",
  async (cwd) => {
    scratchFile(cwd, "ref", REFERENCES.join("\n"));
    scratchFile(cwd, "moses.ini", "[distortion-limit]\n6\n[weight]\nLM0= 1\nTM0= 0 0.25\n");
    const args = [
      "tune",
      "--nbest",
      "-",
      "--ref",
      "ref",
      "--weights",
      "moses.ini",
      "--threads",
      "1",
    ];
    const [tuned, clash, unsaved] = await Promise.all([
      coppice([...args, "--features", "TM0_0"], { cwd, stdin: LIST }),
      coppice([...args, "--out", "moses.ini"], { cwd, stdin: LIST }),
      coppice([...args, "--out", "ref/a", "--quiet"], { cwd, stdin: LIST }),
    ]);
    assert.match(tuned.stdout, /^\[distortion-limit\]\n6\n\[weight\]\nLM0= 1\nTM0= [\d.]+ 0.25\n$/);
    assert.match(tuned.stderr, /→ 100.00\n$/);
    assertFails(clash, /would overwrite moses.ini/);
    assertFails(unsaved, /went to standard output/);
    const { LM0, TM0_0 } = JSON.parse(unsaved.stdout);
    assert.ok(TM0_0 > LM0);
  },
);

systemTest(
  "tune with a model writes weights that decode reads, and resumes to the same",
  async (cwd) => {
    writeModel(cwd);
    scratchFile(cwd, "source", "a b a b\n");
    scratchFile(cwd, "ref", "x z x z\n");
    const args = [
      "tune",
      ...MODEL,
      "--source",
      "source",
      "--ref",
      "ref",
      "--threads",
      "1",
      "--checkpoint",
      "kept",
    ];
    await coppice([...args, "--out", "tuned"], { cwd });
    const [entry] = Deno.readDirSync(join(cwd, "kept"));
    Deno.removeSync(join(cwd, "kept", entry.name));
    const [resumed, decoded] = await Promise.all([
      coppice(args, { cwd }),
      coppice(["decode", ...MODEL.with(-1, "tuned"), "source"], { cwd }),
    ]);
    assert.equal(resumed.stdout, Deno.readTextFileSync(join(cwd, "tuned")));
    assert.equal(decoded.stdout, "x z x z\n");
  },
);

systemTest("a memory budget changes no weight", async (folder) => {
  const forests = await readForests(scratchFile(folder, "list", LIST));
  await writeForests(folder, forests);
  const read = (i) => readForest(join(folder, `${i}.forest`));
  const references = REFERENCES.map((text) => [text]);
  for (const method of DESCENT_NAMES) {
    const options = { method, threads: 1 };
    const held = await tuneOnForests({ forests, references }, options);
    const streamed = await tuneWithinBudget({ read, references }, { ...options, memoryBudget: 0 });
    assert.deepEqual(streamed.weights, held.weights, method);
    assertClose(streamed.after.bleu, 100);
  }
});

systemTest(
  "tuning with no 4-gram match, a constant feature or one sentence does no harm",
  async (folder) => {
    const forests = await readForests(scratchFile(folder, "list", LIST));
    const sets = [{ forests, references: [["q"], ["e q"]] }, {
      forests: [forests[0]],
      references: [["a b c e"]],
    }];
    for (const method of ["mert", "risk", "cobleu"]) {
      for (const data of sets) {
        const { weights, before, after } = await tuneOnForests(data, {
          method,
          weights: { LM0: 1 },
          threads: 1,
        });
        assert.ok(
          Object.values(weights).every(Number.isFinite) && after.bleu >= before.bleu,
          method,
        );
      }
    }
  },
);

referenceTest("tune raises BLEU on Moses's own list", async (cwd) => {
  const [list, reference] = ["nbest.gz", "nbest.ref"].map((name) =>
    sharedPath("reference", "moses", name)
  );
  const args = ["tune", "--nbest", list, "--ref", reference, "--max-rounds", "2", "--out", "tuned"];
  assert.match((await coppice(args, { cwd })).stderr, /dev BLEU 7.22 → /);
  assert.match(Deno.readTextFileSync(join(cwd, "tuned")), /^\[weight-d\]\n/);
  const weights = await readWeights(join(cwd, "tuned"));
  const translations = (await readForests(list)).map((forest) =>
    bestDerivation(forest, weights).text
  );
  const references = (await readLines(reference)).map((line) => [line]);
  assert.ok(corpusBleu(translations, references, { tokenize: "none" }).score > 9);
});

systemTest(
  "tune takes a metric and several lists, and keeps Moses's weights' size",
  async (cwd) => {
    scratchFile(cwd, "ref", REFERENCES.join("\n"));
    scratchFile(cwd, "moses.ini", "[weight]\nLM0= 1\nTM0= 0 0.25\n");
    const lines = LIST.trim().split("\n");
    scratchFile(cwd, "run1", `${lines[1]}\n${lines[2]}\n`);
    scratchFile(cwd, "run2", `${lines[0]}\n${lines[3]}\n`);
    const args = "tune --nbest run1 --nbest run2 --ref ref --weights moses.ini --metric ter".split(
      " ",
    );
    const [tuned, refused] = await Promise.all([
      coppice([...args, "--threads", "1"], { cwd }),
      coppice([...args, "--method", "risk"], { cwd }),
    ]);
    assert.match(tuned.stderr, /TER 25.0000 → 0.00000\n$/);
    const weights = tuned.stdout.match(/(?<= )\S+/g).map(Number);
    assertClose(weights.reduce((sum, weight) => sum + Math.abs(weight), 0), 1.25, 1e-6);
    assertFails(refused, /one of mert, forest-mert, pro, mira with the option metric, found risk/);
  },
);

systemTest(
  "tune takes linear BLEU's precisions, and warns once of an unknown weight",
  async (cwd) => {
    scratchFile(cwd, "ref", REFERENCES.join("\n"));
    scratchFile(cwd, "weights", "LM0 1\nStray 1\n");
    const args = "tune --nbest - --ref ref --weights weights --threads 1 --method".split(" ");
    const runs = await Promise.all(
      [["risk", "--precisions", "0.25,0.25,0.25,0.25"], ["mert"], ["mert-then-cobleu"]]
        .map((more) => coppice([...args, ...more], { cwd, stdin: LIST })),
    );
    // Each reference has 4 words, and 10 n-grams that earn 1 each.
    assert.match(runs[0].stderr, /risk \S+ → -(12\.0|11\.99)/);
    for (const { stderr } of runs) assert.equal(stderr.match(/"Stray"/g).length, 1);
  },
);

systemTest("an n-best list in subwords is tuned on as words", async (cwd) => {
  const list =
    "0 ||| a cat is not here ||| F= 1 ||| 0\n0 ||| Law@@ son is ev@@ en here ||| F= 0 ||| 0";
  scratchFile(cwd, "list", list);
  scratchFile(cwd, "ref", "Lawson is even here\n");
  const { stderr } = await coppice(["tune", "--nbest=list", "--ref=ref", "--threads=1"], { cwd });
  assert.match(stderr, /list: its subwords, as in "Law@@ son", are joined[^]* → 100.00/);
});
