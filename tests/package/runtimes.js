// Runs the installed package's core in Node.js and in Chromium. It needs both, and npm's registry, so
// it has a task of its own: `deno task test:runtimes`.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as core from "../../core.ts";
import { assert, assertClose } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";
import { answers } from "./core_program.js";
import { examplesOf, failuresOf } from "./doc_examples.js";
import { installInProject, packInto, run } from "./npm.js";

/** Node.js has `assert` built in, and the bundler takes the one from npm. */
const program = (examples) => `
  import * as core from "@coppice/coppice/core";
  import assert from "assert";
  import { answers } from "./core_program.js";
  const examples = ${JSON.stringify(examples)};
  const failures = await (${failuresOf})(examples, core, assert.strict);
  const report = encodeURIComponent(JSON.stringify({ failures, answers: await answers(core) }));
  if (globalThis.document) document.body.textContent = report;
  else console.log(report);`;

/** Calls each function that reads or writes files, and reports what it says. */
const FILE_PROGRAM = `
  import * as coppice from "@coppice/coppice";
  import * as core from "@coppice/coppice/core";
  const said = {};
  for (const [name, call] of Object.entries(coppice)) {
    if (name in core || !/^(read|write|load)[A-Z]/.test(name)) continue;
    said[name] = await (async () => await call("a path"))().catch((error) => error.message);
  }
  console.log(JSON.stringify(said));`;

/** Paths outside the core that need no file, and that no example takes. */
const OTHER_PATHS = [
  'formatNbestLine(0, { text: "a", features: { TM_0: 1, TM_1: 2 }, score: 0 }, "moses");',
  `const rules = ["[X] ||| a ||| b ||| PhraseModel_0=1"];
  [...grammarLines(parseGrammar(rules), { format: "moses" })];`,
  `const rows = [{ label: "a", group: "", mean: 1, spread: 1 }];
  await plotIntervals({ title: "", xLabel: "", rows }).toSvg();`,
  `const words = ["a", "b"];
  const part = [{ words, tags: words, heads: [2, 0], relations: ["nsubj", "root"] }];
  await parsingExperiment({ name: "", train: part, dev: part, test: part });`,
  `const decoder = hieroDecoder({ grammar: parseGrammar(["[X] ||| a ||| b ||| F=1"]) });
  await decoder.forests(["a"], { F: 1 }, { slurm: true });`,
].map((code, index) => ({ name: `path ${index}`, code }));

const wholeProgram = (examples) => `
  import * as coppice from "@coppice/coppice";
  import assert from "node:assert/strict";
  console.log(JSON.stringify(await (${failuresOf})(${
  JSON.stringify(examples)
}, coppice, assert)));`;

/**
 * Its charset is the one that a page gets from a server if it names none. Errors go on the page too,
 * since a headless browser has nowhere else to show them. npm's `assert` looks for `process`.
 */
const PAGE = (bundle) =>
  `<!doctype html><meta charset="windows-1252">
  <script>onerror = (error) => document.body.textContent = error; process = { env: {} }</script>
  <script type="module">${bundle}</script><body></body>`;

/** Chromium's sandbox cannot start in most containers. The page is our own, and gets no network. */
const CHROMIUM_FLAGS = [
  "--headless",
  "--no-sandbox",
  "--disable-gpu",
  "--disable-background-networking",
  "--disable-component-update",
  "--no-first-run",
  "--host-resolver-rules=MAP * ~NOTFOUND",
  "--virtual-time-budget=60000",
  "--dump-dom",
];

async function inChromium(folder) {
  // A bundle for browsers cannot be made of anything that imports from Node.
  const esbuild = join(folder, "node_modules", ".bin", "esbuild");
  const bundle = await run(folder, esbuild, "main.js", "--bundle", "--format=esm");
  const page = pathToFileURL(scratchFile(folder, "page.html", PAGE(bundle))).href;
  const profile = `--user-data-dir=${join(folder, "profile")}`;
  const dom = await run(folder, "chromium", ...CHROMIUM_FLAGS, profile, page);
  const body = dom.slice(dom.lastIndexOf("<body>") + "<body>".length, dom.lastIndexOf("</body>"));
  assert.match(body, /^%7B/);
  return body;
}

/** Engines may round `Math.exp` and `Math.log` differently. */
function assertSame(actual, expected, place) {
  if (typeof expected === "number") return assertClose(actual, expected, 1e-9, place);
  if (typeof expected !== "object") return assert.equal(actual, expected, place);
  assert.deepEqual(Object.keys(actual), Object.keys(expected), place);
  for (const key in expected) assertSame(actual[key], expected[key], `${place}.${key}`);
}

systemTest(
  "the core and its examples work in Node.js and in Chromium as in Deno",
  async (folder) => {
    const expected = JSON.parse(JSON.stringify(await answers(core)));
    await installInProject(folder, await packInto(folder), "esbuild@0.28.2", "assert@2.1.0");
    await Deno.copyFile(
      join(import.meta.dirname, "core_program.js"),
      join(folder, "core_program.js"),
    );
    const examples = examplesOf("core.ts");
    const names = examples.map(({ name }) => name);
    assert.ok(["the module", "derivations", "nbestForest"].every((name) => names.includes(name)));
    const planted = { name: "planted", code: 'require("node:assert/strict").equal(1, "1");' };
    scratchFile(folder, "main.js", program([planted, ...examples]));
    const reports = {
      "Node.js": await run(folder, "node", "main.js"),
      Chromium: await inChromium(folder),
    };
    for (const [runtime, report] of Object.entries(reports)) {
      const { failures: [first, ...failures], answers } = JSON.parse(decodeURIComponent(report));
      assert.match(first, /^planted: /);
      assert.deepEqual(failures, [], `${runtime}:\n${failures.join("\n")}`);
      assertSame(answers, expected, runtime);
    }
    console.log(`${examples.length} examples ran in each`);

    const others = examplesOf("mod.ts")
      .filter(({ name, code }) => !names.includes(name) && !/\bDeno\./.test(code));
    assert.ok(others.some(({ name }) => name === "translationsTable"));
    const whole = scratchFile(folder, "whole.js", wholeProgram([...others, ...OTHER_PATHS]));
    const failures = JSON.parse(await run(folder, "node", whole));
    assert.deepEqual(failures.filter((failure) => !/needs Deno/.test(failure)), []);

    const said = JSON.parse(
      await run(folder, "node", scratchFile(folder, "files.js", FILE_PROGRAM)),
    );
    assert.match(
      said.readArpa,
      /^readArpa needs Deno; elsewhere, loadLanguageModel takes the bytes/,
    );
    assert.deepEqual(Object.entries(said).filter(([, message]) => !/needs Deno/.test(message)), []);
  },
);
