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
  const files = ["mod.ts", ...["lib", "experiments", "scripts"].flatMap(sourcesIn)];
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

systemTest("package.json depends on just what the published source imports from npm", () => {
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
});
