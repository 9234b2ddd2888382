import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packTar } from "npm:modern-tar@0.8.7";
import { loadCorpus } from "../../lib/corpus/corpus.ts";
import { loadTreebank } from "../../lib/corpus/treebank.ts";
import { WMT23, WMT24 } from "../../lib/corpus/wmt_outputs.ts";
import { readLines } from "../../lib/io/lines.ts";
import { serveFiles } from "../corpus/server.js";
import { assert } from "../support/assert.js";
import { coppice, PROJECT, systemTest } from "../support/environment.js";

/** Runs the command with leave to reach the test's own server and nothing else. */
async function data(site, cwd, ...args) {
  const permissions = ["--allow-read", "--allow-write", "--allow-env", "--allow-net=127.0.0.1"];
  const entry = join(PROJECT, "cli", "task.ts");
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", ...permissions, entry, "data", ...args, "--url", site.url],
    env: { INIT_CWD: cwd, NO_COLOR: "1" },
  }).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

async function europarlArchive(language, sides = [language, "en"]) {
  const entries = sides.map((side) => {
    const line = (i) => i % 10 === 9 ? "The debate is closed." : `Item ${i}, in ${side}.`;
    const body = Array.from({ length: 200 }, (_, i) => i === 50 ? "\n" : `${line(i)}\n`).join("");
    return { header: { name: `europarl-v7.${language}-en.${side}`, size: body.length }, body };
  });
  return gzipSync(await packTar(entries));
}

systemTest("data europarl makes a tokenised corpus for each language, once", async (cwd) => {
  const archives = {
    "es-en.tgz": await europarlArchive("es"),
    "fr-en.tgz": await europarlArchive("fr"),
  };
  await using site = serveFiles(archives);
  const { stdout } = await data(site, cwd, "europarl", "--words", "600");
  assert.equal(stdout, "data/europarl-es-en\ndata/europarl-fr-en\n");
  const folder = join(cwd, "data", "europarl-fr-en");
  const { train, dev, test } = await loadCorpus(folder);
  assert.deepEqual([dev.sources.length, test.sources.length, train.source.length], [20, 20, 100]);
  assert.deepEqual([dev.sources[0], dev.references[0]], ["item 0 , in fr .", ["item 0 , in en ."]]);
  assert.ok(test.sources.includes("the debate is closed ."));
  assert.ok(!train.source.includes("the debate is closed ."));
  assert.deepEqual(train.source.map((line) => line.replace(" fr ", " en ")), train.target);
  assert.equal([...Deno.readDirSync(folder)].filter(({ name }) => name[0] !== ".").length, 6);
  assert.match((await data(site, cwd, "europarl", "--language", "fr")).stderr, /there already/);
  assert.deepEqual(site.requests, Object.keys(archives));
});

systemTest("a faulty archive gets a clear error and makes no corpus", async (scratch) => {
  const faults = [
    [(await europarlArchive("fr")).subarray(0, 900), /cut off or damaged/],
    [await europarlArchive("fr", ["fr"]), /to hold europarl-v7.fr-en.en/],
    ["<html>Moved</html>".repeat(100), /expected a tar archive/],
  ];
  for (const [archive, message] of faults) {
    await using site = serveFiles({ "fr-en.tgz": archive });
    const cwd = Deno.makeTempDirSync({ dir: scratch });
    const { code, stderr } = await data(site, cwd, "europarl", "--language", "fr");
    assert.equal(code, 1);
    assert.match(stderr, message);
    assert.match(stderr, /^error: .*to download it afresh\n$/);
    await assert.rejects(loadCorpus(join(cwd, "data", "europarl-fr-en")), /in two languages/);
  }
});

systemTest("data iwslt05 lays out the model and references, and resumes", async (cwd) => {
  const files = { "models/iwslt.grammar.combined.gz": gzipSync("rules\n") };
  for (const set of ["devset1_2", "devset3"]) {
    files[`${set}.zh`] = `${set} 。\n`;
    for (let i = 0; i < 16; i++) files[`${set}.lc.en${i}`] = `${set}, ${i} . \r\n`;
  }
  await using site = serveFiles(files);
  assert.match((await data(site, cwd, "iwslt05", "--out", "mine")).stderr, /lm.gz: .*404/);
  files["models/corpus.en.lm.gz"] = gzipSync("n-grams\n");
  site.requests.length = 0;
  assert.equal((await data(site, cwd, "iwslt05", "--out", "mine")).code, 0);
  assert.deepEqual(site.requests, ["models/corpus.en.lm.gz"]);
  const { model, dev, test } = await loadCorpus(join(cwd, "mine", "iwslt05-zh-en"));
  assert.deepEqual(dev.sources, ["devset1_2 。"]);
  assert.deepEqual(test.references, [Array.from({ length: 16 }, (_, i) => `devset3, ${i} .`)]);
  assert.deepEqual(await readLines(model.grammar), ["rules"]);
  assert.deepEqual(await readLines(model.languageModel), ["n-grams"]);
});

systemTest("without the network, the command names the task that has it", async (cwd) => {
  await using site = serveFiles({});
  const { code, stderr } = await coppice(["data", "iwslt05", "--url", site.url], { cwd });
  assert.deepEqual([code, site.requests], [1, []]);
  assert.match(stderr, /deno task data/);
});

systemTest("data ewt makes a treebank, but not of files that are something else", async (cwd) => {
  const files = Object.fromEntries(["train", "dev", "test"].map((part) => [
    `en_ewt-ud-${part}.conllu`,
    `1\t${part}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n`,
  ]));
  await using faulty = serveFiles({ ...files, "en_ewt-ud-dev.conllu": "<html>Moved</html>" });
  const { stderr } = await data(faulty, cwd, "ewt", "--out", "other");
  assert.match(stderr, /dev.conllu:1: expected 10 fields.*to download it afresh/);
  await using site = serveFiles(files);
  assert.equal((await data(site, cwd, "ewt")).stdout, "data/ud-english-ewt\n");
  const { train, dev, test } = await loadTreebank(join(cwd, "data", "ud-english-ewt"));
  assert.deepEqual([train, dev, test].flatMap(([{ words }]) => words), ["train", "dev", "test"]);
});

function filesOf(task) {
  return Object.fromEntries(Object.values(task.files).map((path) => [path, `${path}\n\n`]));
}

systemTest("data wmt23 makes a file for each system, but not of files out of step", async (cwd) => {
  const files = filesOf(WMT23);
  await using faulty = serveFiles({ ...files, [WMT23.files["hyp.KYB.en"]]: "<html>Moved</html>" });
  const { stderr } = await data(faulty, cwd, "wmt23", "--out", "other");
  assert.match(stderr, /KYB.en: expected 2 lines.*to download it afresh/);
  await using site = serveFiles(files);
  assert.equal((await data(site, cwd, "wmt23")).stdout, "data/wmt23-systems\n");
  assert.deepEqual(await readLines(join(cwd, "data", "wmt23-systems", "hyp.ONLINE-W.en")), [
    "system-outputs/generaltest2023.ja-en.hyp.ONLINE-W.en",
    "",
  ]);
});

systemTest(
  "data overwrites no file of the user's, and says so before it downloads",
  async (cwd) => {
    await using site = serveFiles(filesOf(WMT24));
    const own = join(cwd, "data", "wmt24-systems", "hyp.GPT-4.de");
    Deno.mkdirSync(join(cwd, "data", "wmt24-systems"), { recursive: true });
    Deno.writeTextFileSync(own, "my own run\n");
    assert.match((await data(site, cwd, "wmt24")).stderr, /hyp.GPT-4.de: .*will not overwrite/);
    assert.deepEqual([site.requests, await readLines(own)], [[], ["my own run"]]);
    Deno.removeSync(own);
    assert.equal((await data(site, cwd, "wmt24")).code, 0);
    assert.deepEqual(await readLines(own), ["system-outputs/en-de/GPT-4.txt", ""]);
  },
);
