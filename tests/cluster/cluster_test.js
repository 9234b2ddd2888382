// What can be tested without Slurm. The rest is in on_slurm.js.
import { join } from "node:path";
import { FOLDS, planShards } from "../../experiments/folds.ts";
import { withSlurmValue } from "../../cli/cluster.ts";
import { backOff } from "../../lib/cluster/back_off.ts";
import { executorFor } from "../../lib/cluster/choose.ts";
import { largestArray, ranges } from "../../lib/cluster/commands.ts";
import { allReplies, readOutcome, replyFile } from "../../lib/cluster/files.ts";
import { sbatchOptions } from "../../lib/cluster/script.ts";
import { riskJob, shardedRisk } from "../../lib/objective/sharded_risk.ts";
import { evaluate, risk } from "../../mod.ts";
import { assertFails, MODEL, writeModel } from "../cli/support.js";
import { assert, assertClose } from "../support/assert.js";
import { coppice, PROJECT, systemTest } from "../support/environment.js";
import { edgeLists, forestOf, sentences } from "../support/forests.js";
import { fc } from "../support/property.js";

Deno.test("the sharded risk is the risk, with the same bits on any number of servers", async () => {
  const draw = (arbitrary) => fc.sample(arbitrary, { seed: 8, numRuns: 60 });
  const forests = draw(edgeLists()).map(forestOf);
  const references = draw(fc.array(sentences, { minLength: 1, maxLength: 2 }));
  const shards = Array.from({ length: 6 }, (_, i) => ({
    forests: forests.slice(10 * i, 10 * i + 10).map(({ arrays }) => arrays),
    references: references.slice(10 * i, 10 * i + 10),
  }));
  const weights = { absent: 2, h: 0.1, g: -0.7, f: 0.3 };
  const [featureNames, precisions] = [Object.keys(weights), [0.8, 0.5, 0.4, 0.2]];
  async function slopeOn(...cuts) {
    const servers = await Array.fromAsync(cuts.slice(1), (end, i) =>
      riskJob.start(
        {
          context: { featureNames, precisions, memoryBudget: Infinity },
          shards: shards.slice(cuts[i], end),
        },
        { threads: 1 },
      ));
    const ask = (point) => Array.fromAsync(servers, (server) => server(point));
    return await shardedRisk(featureNames, ask)
      .evaluate({ weights: Float64Array.from(Object.values(weights)), scale: 1.3, temperature: 0 });
  }
  const slope = await slopeOn(0, 6);
  assert.deepEqual(await slopeOn(0, 1, 4, 6), slope);
  assert.deepEqual(await slopeOn(0, 0, 1, 2, 3, 4, 5, 6), slope);
  const whole = await evaluate(risk({ precisions }), { forests, references, weights, scale: 1.3 });
  assertClose(slope.value, whole.value);
  featureNames.forEach((name, id) => assertClose(slope.gradient[id], whole.gradient[name] ?? 0));
});

Deno.test("shards hold each sampled pair once, and equal sources share a fold", () => {
  const source = Array.from({ length: 25_000 }, (_, i) => `word ${i % 20_001}`);
  for (const most of [Infinity, 777]) {
    const shards = planShards({ source, target: source }, most);
    const pairs = shards.flatMap((shard) => shard.pairs);
    assert.equal(new Set(pairs).size, pairs.length);
    assert.equal(pairs.length, Math.min(most, source.length));
    assert.equal(shards.length, most === 777 ? FOLDS : 5 * FOLDS + 1);
    const folds = new Map();
    for (const { fold, pairs } of shards) {
      for (const pair of pairs) {
        assert.equal(folds.get(source[pair]) ?? fold, fold);
        folds.set(source[pair], fold);
      }
    }
  }
});

Deno.test("an array's indices and its largest size are as Slurm writes them", () => {
  assert.equal(ranges([0, 1, 2, 3, 5, 7, 8]), "0-3,5,7-8");
  assert.equal(ranges([4]), "4");
  const configuration = "MaxArraySize            = 1001\nMaxJobCount             = 10\n";
  assert.equal(largestArray(configuration), 1001);
  assert.equal(largestArray(`${configuration}SchedulerParameters = defer,max_array_tasks=50`), 50);
});

Deno.test("a request is answered only once every server has replied", () => {
  const replies = [0, 1, 2].map((rank) => replyFile("new", rank, 3));
  const others = [replyFile("old", 0, 1), "new.request"];
  assert.equal(allReplies(new Set([...others, ...replies.slice(0, 2)]), "new"), undefined);
  assert.deepEqual(allReplies(new Set([...others, ...replies.toReversed()]), "new"), replies);
});

Deno.test("sbatch's options are parted at spaces, and cannot take over the job", async () => {
  assert.deepEqual(
    sbatchOptions(` --comment="it's no --array"  -C 'a|$b' --wait-all-nodes=1`),
    ["--comment=it's no --array", "-C", "a|$b", "--wait-all-nodes=1"],
  );
  assert.throws(() => sbatchOptions('--comment="open'), /every quote closed/);
  assert.throws(() => sbatchOptions("short"), /options for resources/);
  for (const option of ["--array=1-3", "-a 1", "--wrap ls", "--wait", "-Mother"]) {
    assert.throws(() => sbatchOptions(`--mem=1G ${option}`), /options for resources/);
  }
  await assert.rejects(executorFor({ slurm: { partition: "a" } }), /\{ sbatch, folder \}/);
});

Deno.test("--slurm takes the arguments after it that are options for sbatch", () => {
  const options = [{ long: "--slurm" }, { long: "--seeds" }];
  const program = { commands: [{ name: () => "experiment", options }] };
  const parsed = (...args) => withSlurmValue(["experiment", ...args], program).slice(1);
  assert.deepEqual(parsed("--slurm", "5"), ["--slurm=", "5"]);
  assert.deepEqual(parsed("--slurm", "--seeds=2"), ["--slurm=", "--seeds=2"]);
  assert.deepEqual(parsed("--slurm", "-p short", "5"), ["--slurm=-p short", "5"]);
  assert.deepEqual(
    parsed("--slurm", "-p", "short", "--time=5", "2", "--slurm", "--mem=1G"),
    ["--slurm=-p short --time=5", "2", "--slurm=--mem=1G"],
  );
  assert.deepEqual(parsed("5", "--slurm"), ["5", "--slurm="]);
});

systemTest("without sbatch on the PATH, --slurm is a clear error", async (cwd) => {
  writeModel(cwd);
  Deno.symlinkSync(Deno.execPath(), join(cwd, "deno"));
  const failure = await coppice(["decode", ...MODEL, "--slurm"], { cwd, env: { PATH: cwd } });
  assertFails(failure, /expected Slurm's sbatch on the PATH/);
});

systemTest("a task's output of version 1 still opens", async () => {
  assert.deepEqual(await readOutcome(join(PROJECT, "tests", "fixtures", "version_1.output")), {
    output: { counts: Int32Array.of(1, 2, 3), text: "é" },
    warnings: ["a warning"],
  });
});

Deno.test("a wait of a minute looks at the shared folder some forty times", async () => {
  const [{ now }, { setTimeout }] = [Date, globalThis];
  let [clock, looks] = [0, 0];
  Date.now = () => clock;
  globalThis.setTimeout = (wake, milliseconds) => void wake(clock += milliseconds);
  try {
    for (const pause = backOff({}); clock < 60_000; looks++) await pause();
  } finally {
    [Date.now, globalThis.setTimeout] = [now, setTimeout];
  }
  assert.ok(looks > 20 && looks < 50, `${looks} looks`);
});
