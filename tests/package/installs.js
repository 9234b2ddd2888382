// Tries the package outside the checkout. It needs npm, git and npm's registry, so it has a task of
// its own: `deno task test:package`.
import assert from "node:assert/strict";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { writeTinyCorpus } from "../support/tiny_corpus.js";

const DENO = Deno.execPath();

async function run(cwd, program, ...args) {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd,
    env: {
      PATH: dirname(DENO) + delimiter + Deno.env.get("PATH"),
      // As an outer task would leave it.
      INIT_CWD: join(cwd, "stale"),
      NO_COLOR: "1",
    },
  }).output();
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.ok(success, `${program} ${args.join(" ")}\n${out}${errors}`);
  return out;
}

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

function npmInstall(folder, ...args) {
  return run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);
}

async function installInProject(folder, source) {
  scratchFile(folder, "package.json", '{ "private": true, "type": "module" }');
  await npmInstall(folder, source);
}

async function tryCommand(folder, command) {
  await run(folder, command, "experiment", "1", "--data", "tiny-fr-en", "--threads", "2");
  const results = await Deno.readTextFile(join(folder, "results", "results.csv"));
  assert.match(results, /^table,corpus,.*\n1,tiny-fr-en,/);
}

systemTest("the tarball gives a global command, and a project its library", async (folder) => {
  writeTinyCorpus(folder);
  const tarball = join(folder, "coppice.tgz");
  await run(PROJECT, DENO, "task", "--quiet", "pack", "--out", tarball);
  await npmInstall(folder, "--global", "--prefix", join(folder, "global"), tarball);
  await tryCommand(folder, join(folder, "global", "bin", "coppice"));
  await installInProject(folder, tarball);
  await tryLibrary(folder, "@coppice/coppice");
});

systemTest("the package works from the git URL of the last commit", async (folder) => {
  writeTinyCorpus(folder);
  await installInProject(folder, `git+${pathToFileURL(PROJECT)}`);
  await tryCommand(folder, join(folder, "node_modules", ".bin", "coppice"));
  await tryLibrary(folder, "@coppice/coppice");
});

systemTest("mod.ts works when imported by path from another folder", async (folder) => {
  writeTinyCorpus(folder);
  await tryLibrary(folder, pathToFileURL(join(PROJECT, "mod.ts")).href);
});
