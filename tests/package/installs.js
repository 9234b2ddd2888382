// Tries the package outside the checkout. It needs npm, git and npm's registry, so it has a task of
// its own: `deno task test:package`.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { writeTinyCorpus } from "../support/tiny_corpus.js";
import { DENO, installInProject, npmInstall, packInto, run, start } from "./npm.js";

/** Runs an experiment on workers, and draws with both display libraries. */
async function tryLibrary(folder, specifier) {
  const script = `
    import * as coppice from ${JSON.stringify(specifier)};
    const corpus = await coppice.loadCorpus("tiny-fr-en");
    const { results } = await coppice.runExperiment([corpus], { tables: ["1"], threads: 2 });
    const forest = new coppice.ForestBuilder().edge("S", { features: { f: 1 } }).edge("S").build();
    const p = coppice.distribution(forest, {});
    console.log(JSON.stringify({
      bleu: Math.max(...results.map(({ test }) => test)),
      text: Deno.inspect(p),
      pictures: [await coppice.draw(p).toSvg(), await coppice.draw(p.featureCovariance()).toSvg()],
      sentences: (await coppice.defaultCorpus("fr")).dev.sources.length,
    }));`;
  scratchFile(folder, "try.ts", script);
  const { bleu, text, pictures, sentences } = JSON.parse(
    await run(folder, DENO, "run", "--allow-read", "--allow-write", "--allow-env", "try.ts"),
  );
  assert.ok(bleu > 50, `BLEU ${bleu}`);
  assert.match(text, /2 derivations/);
  for (const picture of pictures) assert.match(picture, /^<svg /);
  assert.ok(sentences > 0);
}

/** Each subpath must give the very objects that the root gives, and come with its types. */
async function trySubpaths(folder) {
  const installed = join(folder, "node_modules", "@coppice", "coppice");
  const { exports } = JSON.parse(Deno.readTextFileSync(join(installed, "package.json")));
  const typed = Object.entries(exports).filter(([, { types }]) => types !== undefined);
  for (const [, { types }] of typed) assert.ok(Deno.statSync(join(installed, types)).size > 0);
  const script = `
    import assert from "node:assert/strict";
    import * as root from "@coppice/coppice";
    for (const subpath of ${JSON.stringify(typed.map(([subpath]) => subpath.slice(1)))}) {
      const names = Object.entries(await import("@coppice/coppice" + subpath));
      assert.ok(names.length > 0 && names.every(([name, value]) => root[name] === value), subpath);
    }`;
  await run(
    folder,
    DENO,
    "run",
    "--allow-read",
    "--allow-env",
    scratchFile(folder, "sub.js", script),
  );
}

async function tryCommand(folder, ...command) {
  await assert.rejects(run(folder, "sh", "-c", "command -v deno"));
  await run(folder, ...command, "experiment", "1", "--data", "tiny-fr-en", "--threads", "2");
  const results = await Deno.readTextFile(join(folder, "results", "results.csv"));
  assert.match(results, /^table,corpus,.*\n1,tiny-fr-en,/);
}

/** The launcher passes on standard input, the exit status and signals. */
async function tryLauncher(folder, command) {
  const failed = start(folder, command, "tokenize", "absent");
  await failed.stdin.close();
  assert.equal((await failed.output()).code, 1);
  const child = start(folder, command, "tokenize");
  const [writer, reader] = [child.stdin.getWriter(), child.stdout.getReader()];
  await writer.write(new TextEncoder().encode("A cat.\n"));
  assert.equal(new TextDecoder().decode((await reader.read()).value), "a cat .\n");
  child.kill("SIGTERM");
  // The pipe ends only once Deno has ended too.
  assert.ok((await reader.read()).done);
  assert.equal((await child.status).signal, "SIGTERM");
  await Promise.all([writer.close().catch(() => {}), child.stderr.cancel()]);
}

systemTest("the tarball gives a global command, and a project its library", async (folder) => {
  writeTinyCorpus(folder);
  const tarball = await packInto(folder);
  const prefix = join(folder, "global");
  await npmInstall(folder, "--global", "--ignore-scripts", "--prefix", prefix, tarball);
  await tryLauncher(folder, join(prefix, "bin", "coppice"));
  await installInProject(folder, tarball);
  await tryCommand(folder, "npx", "--no", "coppice");
  await trySubpaths(folder);
  await tryLibrary(folder, "@coppice/coppice");
});

systemTest("the package works from the git URL of the last commit", async (folder) => {
  writeTinyCorpus(folder);
  await installInProject(folder, `git+${pathToFileURL(PROJECT)}`);
  await tryCommand(folder, "npx", "--no", "coppice");
  await tryLibrary(folder, "@coppice/coppice");
});

systemTest("mod.ts works when imported by path from another folder", async (folder) => {
  writeTinyCorpus(folder);
  await tryLibrary(folder, pathToFileURL(join(PROJECT, "mod.ts")).href);
});
