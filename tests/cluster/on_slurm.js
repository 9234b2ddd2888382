// Tests on a real Slurm, which `deno task test:cluster` starts. Its MaxArraySize is 4.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { executorFor } from "../../lib/cluster/choose.ts";
import { hieroDecoder, parseGrammar, tune } from "../../mod.ts";
import { assertFails, MODEL, writeModel } from "../cli/support.js";
import { assert } from "../support/assert.js";
import { coppice, PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { writeTinyCorpus } from "../support/tiny_corpus.js";
import { scalingService, squareTask, startsIn } from "./tasks.js";

assert.match(Deno.env.get("SLURM_CONF") ?? "", /coppice-/, "run `deno task test:cluster`");

const AWKWARD = `it's a "folder" $HOME \`id\` 100%j; é`;
const upTo = (length) => Array.from({ length }, (_, i) => i);

function run(program, ...args) {
  const { success, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  assert.ok(success, new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).split("\n").filter(Boolean);
}

/** The jobs and array tasks that are waiting or running. */
function queue() {
  return run("squeue", "-hr", "--states=PD,R", "--format=%i|%T|%Z").map((line) => {
    const [id, state, folder] = line.split("|");
    return { id, folder, isRunning: state === "RUNNING", isArray: id.includes("_") };
  });
}

async function until(find) {
  for (const began = Date.now(); Date.now() - began < 600_000; await sleep(50)) {
    const found = find();
    if (found) return found;
  }
  assert.fail(`never found ${find}`);
}

async function cluster(folder, options = {}) {
  const warnings = [];
  const slurm = { folder: join(folder, AWKWARD), sbatch: options.sbatch };
  const onWarning = (message) => warnings.push(message);
  const executor = await executorFor({ ...options, slurm, onWarning });
  const tasks = (inputs, failures) => ({ title: "Squares", context: { folder, failures }, inputs });
  const squares = (...args) => Array.fromAsync(executor.run(squareTask, tasks(...args)));
  return { executor, warnings, tasks, squares, root: slurm.folder };
}

systemTest("more tasks than MaxArraySize come back in order, from any folder", async (folder) => {
  const { squares, warnings, root } = await cluster(folder);
  assert.deepEqual(await squares(upTo(9)), upTo(9).map((number) => number ** 2));
  assert.equal(startsIn(folder).length, 9);
  assert.deepEqual(warnings, ["zero is its own square"]);
  assert.deepEqual(readdirSync(root), []);
});

systemTest("a task is tried three times, and the next run does what is missing", async (folder) => {
  const { squares, warnings, root } = await cluster(folder);
  const failures = { 2: 1, 3: 3 };
  const error = await squares([1, 2, 3, 4], failures).catch((error) => error);
  const [, log] = error.message.match(
    /^Squares, task 3 of 4, failed 3 times: job \S+ is FAILED, and its log is (.*): error: no square/,
  ) ?? assert.fail(error.message);
  assert.match(Deno.readTextFileSync(log), /no square of 3 today/);
  assert.deepEqual(startsIn(folder).sort(), ["1", "2", "2", "3", "3", "3", "4"]);
  assert.equal(warnings.length, 3);

  // One finished output is also cut short.
  const work = join(root, readdirSync(root)[0]);
  Deno.truncateSync(join(work, readdirSync(work).find((name) => name.endsWith(".output"))), 40);
  assert.deepEqual(await squares([1, 2, 3, 4], failures), [1, 4, 9, 16]);
  assert.equal(startsIn(folder).length, 9);
  assert.match(warnings.at(-1), /damaged.*making it again/);
});

systemTest("a task that times out is tried again", async (folder) => {
  const { squares, warnings } = await cluster(folder, { sbatch: "--time=5" });
  const hold = scratchFile(folder, "hold", "");
  const result = squares([5]);
  await until(() => startsIn(folder).length === 1);
  run("scontrol", "update", `JobId=${queue()[0].id}`, "EndTime=now+1");
  await until(() => startsIn(folder).length === 2);
  Deno.removeSync(hold);
  assert.deepEqual(await result, [25]);
  assert.match(warnings[0], /tried again: job \S+ is TIMEOUT/);
});

systemTest("an abort cancels the jobs", async (folder) => {
  const stop = new AbortController();
  const { squares } = await cluster(folder, { signal: stop.signal });
  scratchFile(folder, "hold", "");
  const result = squares(upTo(6));
  await until(() => startsIn(folder).length > 0);
  stop.abort(new Error("enough"));
  await assert.rejects(result, /enough/);
  assert.deepEqual(queue(), []);
});

systemTest("one allocation answers every request, and is replaced if it dies", async (folder) => {
  const { executor, tasks, warnings } = await cluster(folder, { sbatch: "--ntasks=3" });
  const hosting = { title: "Scaling", context: null, task: squareTask, tasks: tasks([1, 2, 3, 4]) };
  const jobs = await executor.host(
    scalingService,
    hosting,
    (ask) =>
      Array.fromAsync([1, 2, 3, 4], async (factor) => {
        if (factor === 4) run("scancel", queue()[0].id);
        if (factor === 4) await until(() => run("squeue", "-h").length === 0);
        const replies = await ask(factor);
        const expected = [[1], [4], [9, 16]].map((shards) => shards.map((shard) => shard * factor));
        assert.deepEqual(replies.map(({ scaled }) => scaled), expected);
        return replies[0].job;
      }),
  );
  assert.deepEqual(jobs.map((job) => job === jobs[0]), [true, true, true, false]);
  assert.match(warnings.join(), /Scaling is being started again: job \d+ is CANCELLED/);
  assert.equal(startsIn(folder).length, 4);
  assert.deepEqual(queue(), []);
});

systemTest("a rejected job is an error with Slurm's own message", async (cwd) => {
  writeModel(cwd);
  const decode = (slurm) => coppice(["decode", ...MODEL, "--slurm", slurm], { cwd, stdin: "a\n" });
  assertFails(await decode("--partition=absent"), /sbatch failed: .*invalid partition.*absent/);
  assertFails(await decode("--memmory=1G"), /sbatch failed: .*unrecognized option.*memmory/);
});

systemTest("decode and tune give on Slurm what they give here", async (cwd) => {
  writeModel(cwd);
  const stdin = upTo(600).map((i) => ["a b", "b c", "", "a b c d"][i % 4] + "\n").join("");
  const args = ["decode", ...MODEL, "--k", "3", "--quiet"];
  const here = await coppice(args, { cwd, stdin });
  assert.match(here.stdout, /^599 \|\|\| /m);
  const slurm = '--slurm=--cpus-per-task=2 --comment="two words"';
  assert.deepEqual(await coppice([...args, slurm], { cwd, stdin }), here);

  const grammar = parseGrammar(["[X] ||| a ||| x ||| 1", "[X] ||| a ||| y ||| 2"]);
  const dev = { sources: ["a a a a"], references: [["x x x x"]] };
  const tuned = (slurm) =>
    tune(hieroDecoder({ grammar }), dev, { method: "risk", maxRounds: 2, slurm });
  assert.deepEqual(await tuned({ folder: join(cwd, "notebook") }), await tuned(false));
  assert.ok(existsSync(join(cwd, "notebook")));
});

/** Decodes on Slurm with some commands wrapped in shell text, in which $real is the true one. */
async function decodeThrough(cwd, wrappers, { slurm = "", env = {} } = {}) {
  writeModel(cwd);
  Deno.mkdirSync(join(cwd, "bin"), { recursive: true });
  for (const [name, body] of Object.entries(wrappers)) {
    const text = `#!/bin/sh\nreal='${run("which", name)[0]}'\n${body}\n`;
    Deno.writeTextFileSync(join(cwd, "bin", name), text, { mode: 0o755 });
  }
  const PATH = `${join(cwd, "bin")}:${Deno.env.get("PATH")}`;
  const [args, stdin] = [["decode", ...MODEL, "--quiet"], "a b\n"];
  const result = await coppice([...args, `--slurm=${slurm}`], {
    cwd,
    stdin,
    env: { ...env, PATH },
  });
  assert.equal(result.stdout, (await coppice(args, { cwd, stdin })).stdout, result.stderr);
  return result.stderr;
}

const jobsIn = (cwd) =>
  run("squeue", "-hr", "--all", "--states=all", "--format=%Z").filter((at) => at.includes(cwd));

/** A busy controller is asked again, and no job is submitted twice. */
async function withBusyController(cwd) {
  // The trial fails, and then the job: once unheard, and once after Slurm has taken it.
  const sbatch = `echo >> '${cwd}/calls'
    case $(wc -l < '${cwd}/calls') in 1|3) ;; 4) "$real" "$@" >/dev/null;; *) exec "$real" "$@";; esac
    echo 'sbatch: error: Batch job submission failed: Socket timed out on send/recv operation' >&2
    exit 1`;
  assert.match(await decodeThrough(cwd, { sbatch }), /again in 1 s\n.*again in 2 s\n$/);
  assert.equal(Deno.readTextFileSync(join(cwd, "calls")), "\n".repeat(4));
  assert.equal(jobsIn(cwd).length, 1);
}

/** A job in a hidden partition is found, and has its environment whatever the site exports. */
async function inHiddenPartition(cwd, slurm) {
  // Slurm hides nothing from its own user, who runs these tests.
  const squeue = `case " $* " in *" --all "*) exec "$real" "$@";; esac`;
  const sbatch = `for last; do [ -f "$last" ] && break; done
    sed -i '1a [ -n "$DENO_MARK" ] || exit 1; sleep 1' "$last"; exec "$real" "$@"`;
  const env = { SBATCH_EXPORT: "NONE", DENO_MARK: "1" };
  assert.equal(await decodeThrough(cwd, { squeue, sbatch }, { slurm, env }), "");
  assert.equal(jobsIn(cwd).length, 1);
}

/** A revoked job is not waited for. */
async function withRevokedJob(cwd) {
  const sbatch =
    `case "$*" in *--array*) mkdir '${cwd}/once' 2>/dev/null && set -- --hold "$@";; esac
    exec "$real" "$@"`;
  const squeue = `"$real" "$@" | sed 's/PENDING|JobHeld.*/REVOKED|None/'`;
  assert.match(await decodeThrough(cwd, { sbatch, squeue }), /tried again: job \S+ is REVOKED/);
}

systemTest(
  "a busy controller, a hidden partition, a bare environment, a revoked job",
  async (dir) => {
    const cwd = () => Deno.makeTempDirSync({ dir });
    // They mostly wait, so they run together.
    await Promise.all([
      withBusyController(cwd()),
      inHiddenPartition(cwd(), "-p hidden"),
      inHiddenPartition(cwd(), "-p hidden --export NONE"),
      withRevokedJob(cwd()),
    ]);
    run("scancel", ...queue().map(({ id }) => id));
  },
);

/** COPPICE_CLUSTER_CORPUS names a larger corpus with a bitext, such as Tatoeba. */
function experiment(cwd, name, ...flags) {
  const tiny = join(cwd, "tiny-fr-en");
  const data = Deno.env.get("COPPICE_CLUSTER_CORPUS") ??
    (existsSync(tiny) ? tiny : writeTinyCorpus(cwd));
  const child = new Deno.Command(Deno.execPath(), {
    args: [
      ...["run", "-q", "-RWE", "--allow-run=sbatch,squeue,scancel,scontrol"],
      ...[join(PROJECT, "cli", "task.ts"), "experiment", "--quiet", "--data", data],
      ...["--out", name, "--cache", `${name} ${AWKWARD}`, ...flags],
    ],
    ...{ cwd, env: { INIT_CWD: cwd }, stdout: "null", stderr: "piped" },
  }).spawn();
  const log = new Response(child.stderr).text();
  return {
    log,
    async stop(signal) {
      child.kill(signal);
      await log;
      return (await child.status).code;
    },
    async results() {
      assert.equal((await child.status).code, 0, await log);
      return await Deno.readTextFile(join(cwd, name, "results.csv"));
    },
  };
}

const running = (task, isArray = true) => () =>
  queue().find((job) => job.isRunning && job.isArray === isArray && job.folder.includes(task));
const everSubmitted = (task) =>
  run("squeue", "-hr", "--states=all", "--format=%Z").filter((folder) => folder.includes(task));

systemTest("Table 5 is that of a local run, whatever is cancelled or killed", async (cwd) => {
  const expected = await experiment(cwd, "local", "5").results();
  assert.match(expected, /MR \(hypergraph, large\)/);
  const start = () => experiment(cwd, "cluster", "5", "--slurm=--ntasks=3");

  let driver = start();
  run("scancel", (await until(running("smallRowTask"))).id);
  await until(running("foldTask"));
  await driver.stop("SIGKILL");
  assert.match(await driver.log, /Tuning.*, task \d of \d, is being tried again: .* CANCELLED/);
  assert.notDeepEqual(queue(), []);

  // The new driver takes over the jobs of the old, and repeats none that are done.
  const tuningJobs = everSubmitted("smallRowTask").length;
  driver = start();
  const allocation = await until(running("foldTask", false));
  const shards = readdirSync(allocation.folder).filter((name) => name.endsWith(".output"));
  const logs = readdirSync(allocation.folder).filter((name) => /^\d+_\d+\.log$/.test(name));
  assert.equal(logs.length, shards.length);
  run("scancel", allocation.id);
  await until(() => running("foldTask", false)()?.id > Number(allocation.id));
  await driver.stop("SIGKILL");

  assert.equal(await start().results(), expected);
  assert.ok(everSubmitted("smallRowTask").length <= tuningJobs);
  assert.deepEqual(queue(), []);
});

systemTest("Tables 1 and 2, a comparison and the recipes are those of a local run", async (cwd) => {
  const choice = ["--methods", "mert-then-cobleu", "--rules", "consensus"];
  const args = ["1", "2", "compare", "recipes", ...choice];
  const [local, remote] = [experiment(cwd, "a", ...args), experiment(cwd, "b", "--slurm", ...args)];
  assert.equal(await remote.results(), await local.results());
});

systemTest("a table over several dev sets is that of a local run", async (cwd) => {
  const args = ["2", "--dev-sets", "2"];
  const [local, remote] = [experiment(cwd, "a", ...args), experiment(cwd, "b", "--slurm", ...args)];
  assert.equal(await remote.results(), await local.results());
});

systemTest("Ctrl-C cancels the run's jobs and no others", async (cwd) => {
  const [stranger] = run("sbatch", "--parsable", "--output=/dev/null", "--wrap=sleep 600");
  const drivers = ["mine", "theirs"].map((name) => experiment(cwd, name, "5", "--slurm=--hold"));
  const jobsOf = (name) => queue().filter(({ folder }) => folder.includes(`/${name} `));
  await until(() => jobsOf("mine").length > 0 && jobsOf("theirs").length > 0);
  assert.equal(await drivers[0].stop("SIGINT"), 130);
  assert.deepEqual([jobsOf("mine").length, jobsOf("theirs").length], [0, 1]);
  assert.equal(await drivers[1].stop("SIGTERM"), 143);
  assert.deepEqual(queue().map(({ id }) => id), [stranger]);
  run("scancel", stranger);
});

systemTest("Ctrl-C in a script cancels its jobs", async (cwd) => {
  const script = scratchFile(
    cwd,
    "script.js",
    `import { hieroDecoder, parseGrammar } from ${
      JSON.stringify(import.meta.resolve("../../mod.ts"))
    };
    const decoder = hieroDecoder({ grammar: parseGrammar(["[X] ||| a ||| x ||| 1"]) });
    await decoder.forests(["a"], {}, { slurm: "--hold" });`,
  );
  const args = ["run", "-q", "-RWE", "--allow-run=sbatch,squeue,scancel,scontrol", script];
  const child = new Deno.Command(Deno.execPath(), { args, cwd, stderr: "piped" }).spawn();
  await until(() => queue().length > 0);
  child.kill("SIGINT");
  assert.match(new TextDecoder().decode((await child.output()).stderr), /interrupted/);
  assert.deepEqual(queue(), []);
});

systemTest(
  "the options that were typed last win, over a profile and a dead driver",
  async (cwd) => {
    writeModel(cwd);
    scratchFile(cwd, "input", "a b\n");
    const args = ["decode", ...MODEL, "--quiet", "input"];
    const script = join(PROJECT, "cli", "task.ts");
    const held = new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-RWE", "--allow-run", script, ...args, "--slurm=--hold"],
      env: { INIT_CWD: cwd },
    }).spawn();
    await until(() => queue().length > 0);
    held.kill("SIGKILL");
    await held.status;
    const env = { SBATCH_PARTITION: "absent", SQUEUE_PARTITION: "absent", SLURM_PROCID: "7" };
    assert.deepEqual(
      await coppice([...args, "--slurm", "-p", "main", "--slurm=--time=5"], { cwd, env }),
      await coppice(args, { cwd }),
    );
    assert.deepEqual(queue(), []);
  },
);
