import { dirname, join, relative } from "node:path";
import { assert } from "../support/assert.js";
import { PROJECT, systemTest } from "../support/environment.js";

const IMPORT = /(?:\bfrom |^import |\bimport\()"([^"]+)"/gm;
const COMMENT = /^\s*(?:\/\/|\/?\*).*/gm;

function sourcesIn(folder) {
  return [...Deno.readDirSync(join(PROJECT, folder))].flatMap(({ name, isDirectory }) =>
    isDirectory ? sourcesIn(join(folder, name)) : name.endsWith(".ts") ? [join(folder, name)] : []
  );
}

/** What each source file imports, types and dynamic imports included. */
function importGraph() {
  const files = [
    "core.ts",
    "mod.ts",
    ...["lib", "experiments", "topics", "cli", "bench", "scripts"].flatMap(sourcesIn),
  ];
  return new Map(files.map((file) => {
    const code = Deno.readTextFileSync(join(PROJECT, file)).replace(COMMENT, "");
    const imports = [...code.matchAll(IMPORT)]
      .map(([, name]) => name.startsWith(".") ? join(dirname(file), name) : name);
    return [file, imports];
  }));
}

function findCycle(graph) {
  const cleared = new Set();
  function visit(file, path) {
    if (path.includes(file)) return [...path.slice(path.indexOf(file)), file];
    if (cleared.has(file)) return undefined;
    const cycle = search(graph.get(file) ?? [], [...path, file]);
    cleared.add(file);
    return cycle;
  }
  const search = (files, path) =>
    Iterator.from(files).map((file) => visit(file, path)).find(Boolean);
  return search(graph.keys(), []);
}

systemTest("no source file imports itself, directly or through others", () => {
  const graph = importGraph();
  assert.equal(findCycle(graph)?.join(" → "), undefined);
  graph.get(join("lib", "base", "errors.ts")).push("mod.ts");
  assert.ok(findCycle(graph).includes("mod.ts"));
});

/** A folder imports only from those before it. */
const ORDER = [
  ...`base io parallel cluster optimize semiring text forest inference metric select
    distribution structure model objective train tagger lm speech align grammar feature decoder tune format corpus system
    combine display`
    .split(/\s+/).map((name) => `lib/${name}/`),
  ...[
    "experiments/",
    "topics/",
    "core.ts",
    "mod.ts",
    "cli/",
    "lib/cli/",
    "bench/",
    "scripts/",
  ],
];

function importsAgainstTheOrder(graph) {
  const rank = (file) => ORDER.findIndex((start) => file.startsWith(start));
  const isAgainst = (file, imported) =>
    rank(file) < 0 || rank(imported) > rank(file) ||
    (file.startsWith("bench/") && imported.startsWith("cli/"));
  return [...graph].flatMap(([file, imports]) =>
    imports.filter((imported) => isAgainst(file, imported)).map((name) => `${file} → ${name}`)
  );
}

systemTest("no import runs against the order of the folders", () => {
  const graph = importGraph();
  assert.deepEqual(importsAgainstTheOrder(graph), []);
  graph.get("lib/inference/passes.ts").push("lib/select/rules.ts");
  assert.equal(importsAgainstTheOrder(graph).length, 1);
});

systemTest("core.ts imports nothing of Node's", () => {
  const graph = importGraph();
  function needsOfSystem(entry) {
    const reached = new Set([entry]);
    for (const file of reached) graph.get(file)?.forEach((imported) => reached.add(imported));
    return [...reached].filter((name) => name.startsWith("node:"));
  }
  assert.deepEqual(needsOfSystem("core.ts"), []);
  assert.match(String(needsOfSystem("mod.ts")), /node:/);
});

systemTest("package.json depends on just Deno and what the published source imports", () => {
  const readJson = (name) => JSON.parse(Deno.readTextFileSync(join(PROJECT, name)));
  const { include, exclude } = readJson("deno.json").publish;
  const isUnder = (file) => (path) => !relative(path, file).startsWith("..");
  const imported = [...importGraph()]
    .filter(([file]) => include.some(isUnder(file)) && !exclude.some(isUnder(file)))
    .flatMap(([, imports]) => imports.filter((name) => name.startsWith("npm:")))
    .map((name) => /^npm:(.[^@]+@[^/]+)/.exec(name)[1]);
  const declared = Object.entries(readJson("package.json").dependencies).map((pair) =>
    pair.join("@")
  );
  assert.deepEqual(new Set(declared), new Set(imported));
  // Among the other dependencies, it would take the place of `deno` in every `deno task`.
  assert.deepEqual(readJson("package.json").optionalDependencies, { deno: Deno.version.deno });
});
