import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { corpusBleu, loadCorpus, readLines, readWeights, trainSystem } from "../../mod.ts";
import { assertFails } from "../cli/support.js";
import { assert, assertClose } from "../support/assert.js";
import { coppice, PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { fc } from "../support/property.js";
import { TINY_PARTS, writeTinyCorpus } from "../support/tiny_corpus.js";

const COLUMNS = "table,corpus,scheme,seed,dev,test,brevity,objective,run";
const PAULS_SCHEMES = ["MERT", "CoBLEU", "MERT→CoBLEU"];
const LI_SCHEMES = [
  "MERT (Nbest, small)",
  "MR (Nbest, small)",
  "MR+DA (Nbest, small)",
  "MR (hypergraph, small)",
  "MR+DA (hypergraph, small)",
  "MR (hypergraph, large)",
];
const EXPERIMENT = ["experiment", "--data", "tiny-fr-en", "--quiet"];

/** Runs the command to its end, and returns the text of results.csv. */
async function experiment(cwd, out, ...args) {
  const { code, stderr } = await coppice([...EXPERIMENT, "--out", out, ...args], { cwd });
  assert.equal(code, 0, stderr);
  return await Deno.readTextFile(join(cwd, out, "results.csv"));
}

function rowsOf(csv) {
  const [header, ...lines] = csv.trimEnd().split(/\r?\n/);
  assert.equal(header, COLUMNS);
  return lines.map((line) => {
    const fields = line.match(/"[^"]*"|[^,]+/g).map((field) => field.replaceAll('"', ""));
    assert.equal(fields.length, COLUMNS.split(",").length, line);
    return Object.fromEntries(COLUMNS.split(",").map((name, i) => [name, fields[i]]));
  });
}

/** Holds each row to the files in its own folder. */
async function assertRescored(rows, out) {
  assert.equal(new Set(rows.map(({ run }) => run)).size, rows.length);
  for (const row of rows) {
    const bleuOn = async (part) =>
      corpusBleu(
        await readLines(join(out, row.run, `${part}.hyp`)),
        TINY_PARTS[part].map(({ en }) => [en]),
        { tokenize: "none" },
      );
    const [dev, test] = [await bleuOn("dev"), await bleuOn("test")];
    assertClose(Number(row.dev), dev.score);
    assertClose(Number(row.test), test.score);
    assertClose(Number(row.brevity), test.brevity);
    assert.ok(test.score > 50 && test.score < 100, `${row.scheme}: BLEU ${test.score}`);
    assert.ok(Number.isFinite(Number(row.objective)));
    assert.equal(row.corpus, "tiny-fr-en");
    assert.ok(Object.values(await readWeights(join(out, row.run, "weights.txt"))).some(Boolean));
  }
}

systemTest(
  "the papers' tables can be scored again, and are the same on two threads",
  async (cwd) => {
    writeTinyCorpus(cwd);
    const on = (threads) =>
      experiment(cwd, threads, "1", "2", "5", "--no-cache", "--threads", threads);
    const csv = await on("1");
    const rows = rowsOf(csv);
    assert.deepEqual(
      rows.map(({ table, scheme, seed }) => [table, scheme, seed]),
      Object.entries({ 1: PAULS_SCHEMES, 2: PAULS_SCHEMES, 5: LI_SCHEMES })
        .flatMap(([table, schemes]) => schemes.map((scheme) => [table, scheme, "1"])),
    );
    await assertRescored(rows, join(cwd, "1"));
    assert.equal(await on("2"), csv);
    assert.ok(!existsSync(join(cwd, ".coppice")));
  },
);

systemTest("compare crosses its methods, rules and seeds, beside MERT and Viterbi", async (cwd) => {
  writeTinyCorpus(cwd);
  const choice = ["--methods", "pro,risk", "--rules", "consensus,forest-mbr", "--seeds", "2"];
  const rows = rowsOf(await experiment(cwd, "out", "compare", ...choice, "--threads", "1"));
  assert.deepEqual(
    rows.map(({ table, scheme, seed }) => `${table} ${seed} ${scheme}`),
    ["mert", "pro", "risk"].flatMap((method) =>
      [1, 2].flatMap((seed) =>
        ["viterbi", "consensus", "forest-mbr"].map((rule) => `compare ${seed} ${method}, ${rule}`)
      )
    ),
  );
  await assertRescored(rows, join(cwd, "out"));
});

systemTest("recipes gives what train and translate give, on the test set named", async (cwd) => {
  const corpus = writeTinyCorpus(cwd);
  for (const side of ["fr", "en"]) {
    Deno.renameSync(join(corpus, `test.${side}`), join(corpus, `held.${side}`));
  }
  const rows = rowsOf(await experiment(cwd, "out", "recipes", "--test", "held", "--threads", "1"));
  assert.deepEqual(rows.map(({ scheme }) => scheme), ["Recipe mert", "Default recipe"]);
  await assertRescored(rows, join(cwd, "out"));
  const loaded = await loadCorpus(corpus, { test: "held" });
  const system = await trainSystem(loaded, { threads: 1, onWarning() {} });
  assert.deepEqual(await readWeights(join(cwd, "out", rows[1].run, "weights.txt")), system.weights);
  assert.deepEqual(
    await readLines(join(cwd, "out", rows[1].run, "test.hyp")),
    await system.translate(loaded.test.sources, { threads: 1 }),
  );
});

const FAULTS = {
  "training sides of unequal length": [
    (corpus) => scratchFile(corpus, "train.en", "the cat .\n"),
    /train\.en: expected 84 lines, as in .*train\.fr, found 1/,
  ],
  "too few references": [
    (corpus) => scratchFile(corpus, "test.en", "the cat .\n"),
    /test\.en: expected 6 line.* found 1/,
  ],
  "an empty training set": [
    (corpus) => ["train.fr", "train.en"].forEach((name) => scratchFile(corpus, name, "")),
    /train\.fr: expected sentence pairs to train on, found none/,
  ],
  "an empty dev set": [
    (corpus) => ["dev.fr", "dev.en"].forEach((name) => scratchFile(corpus, name, "")),
    /dev\.fr: expected sentences, found none/,
  ],
  "an unknown layout": [
    (corpus) =>
      readdirSync(corpus).forEach((name, i) =>
        Deno.renameSync(join(corpus, name), join(corpus, `part${i}`))
      ),
    /faulty.tiny-fr-en: expected .*dev/,
  ],
};

for (const [fault, [damage, message]] of Object.entries(FAULTS)) {
  systemTest(`a corpus with ${fault} is refused before any work, even on another`, async (cwd) => {
    Deno.renameSync(writeTinyCorpus(cwd), join(cwd, "sound-fr-en"));
    Deno.mkdirSync(join(cwd, "faulty"));
    damage(writeTinyCorpus(join(cwd, "faulty")));
    const args = ["experiment", "--data", "sound-fr-en", "--data", join("faulty", "tiny-fr-en")];
    const result = await coppice(args, { cwd });
    assertFails(result, message);
    assert.equal(result.stdout, "");
    assert.deepEqual(readdirSync(cwd).sort(), ["faulty", "sound-fr-en"]);
  });
}

/** The files under a folder, but for the hidden drafts that a kill leaves. */
function finishedFiles(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !entry.name.startsWith("."));
}

function runUntilKilled(cwd, args, renames) {
  const preload = join(import.meta.dirname, "kill_at_rename.js");
  const task = join(PROJECT, "cli", "task.ts");
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-RWE", "--allow-run", "--preload", preload, task, ...EXPERIMENT, ...args],
    ...{ cwd, env: { INIT_CWD: cwd, KILL_AT_RENAME: `${renames}` } },
  }).output();
}

function seededMoments(count, range) {
  const moments = fc.uniqueArray(fc.noBias(fc.integer(range)), {
    minLength: count,
    maxLength: count,
  });
  return fc.sample(moments, { seed: 2009, numRuns: 1 })[0].sort((a, b) => a - b);
}

systemTest(
  "killed at 20 moments and resumed, an experiment ends with the same results",
  async (cwd) => {
    writeTinyCorpus(cwd);
    const args = ["1", "2", "5", "--threads", "1"];
    const expected = await experiment(cwd, "whole", ...args, "--cache", "whole-cache");
    const countIn = (folder) => finishedFiles(join(cwd, folder)).length;
    const [entries, outputs] = [countIn("whole-cache"), countIn("whole")];
    // A moment is how many files are finished. The cache's all come before the results'.
    const moments = [
      ...seededMoments(17, { min: 0, max: entries - 1 }),
      ...seededMoments(3, { min: entries, max: entries + outputs - 1 }),
    ];
    for (const moment of moments) {
      const renames = moment - countIn(".coppice") + 1;
      const { signal } = await runUntilKilled(cwd, [...args, "--out", "resumed"], renames);
      assert.equal(signal, "SIGKILL");
      // Had the run made any entry again, it would have died short of this.
      assert.equal(countIn(".coppice") + countIn("resumed"), moment);
      assert.ok(!existsSync(join(cwd, "resumed", "results.csv")));
    }
    assert.equal(await experiment(cwd, "resumed", ...args), expected);
    await assertRescored(rowsOf(expected), join(cwd, "resumed"));
  },
);

systemTest("results.csv keeps the rows of other tables, and replaces its own", async (cwd) => {
  writeTinyCorpus(cwd);
  const both = await experiment(cwd, "out", "1", "2");
  assert.equal(await experiment(cwd, "out", "2"), both);
  const tables = rowsOf(await experiment(cwd, "out", "1")).map(({ table }) => table);
  assert.deepEqual(tables, ["2", "2", "2", "1", "1", "1"]);
  assertFails(await coppice([...EXPERIMENT, "2", "--methods", "pro"], { cwd }), /table compare/);
});

systemTest(
  "--dev-sets tunes every method on the same sets, which go with each run",
  async (cwd) => {
    writeTinyCorpus(cwd);
    const args = ["2", "5", "--dev-sets", "3", "--no-large-model", "--threads", "1"];
    const rows = rowsOf(await experiment(cwd, "out", ...args));
    assert.deepEqual(
      rows.map(({ scheme, seed }) => `${scheme} ${seed}`),
      [...PAULS_SCHEMES, ...LI_SCHEMES.slice(0, 5)].flatMap((one) =>
        [1, 2, 3].map((i) => `${one} ${i}`)
      ),
    );
    const sets = new Set();
    for (const { run, seed, dev } of rows) {
      const [lines, references] = await Promise.all(
        ["dev.hyp", "dev.ref"].map((name) => readLines(join(cwd, "out", run, name))),
      );
      const { score } = corpusBleu(lines, references.map((text) => [text]), { tokenize: "none" });
      assertClose(Number(dev), score);
      sets.add(`${seed} ${references}`);
    }
    assert.equal(sets.size, 3);
    const page = await Deno.readTextFile(join(cwd, "out", "report.html"));
    assert.match(page, /varies less than MERT[^]*Table 5[^]*<svg/);
    assert.doesNotMatch(page, /∞|<script|<link|\ssrc=/);
    const both = await coppice([...EXPERIMENT, "--dev-sets", "2", "--seeds", "2"], { cwd });
    assertFails(both, /not both/);
  },
);
