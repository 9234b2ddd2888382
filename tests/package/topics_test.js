import { join } from "node:path";
import { assert } from "../support/assert.js";
import { PROJECT, systemTest } from "../support/environment.js";
import { declarations } from "./interface.js";
import { DENO, run } from "./npm.js";

const read = (...path) => Deno.readTextFileSync(join(...path));

systemTest("the reference lists every export under exactly one topic", async (folder) => {
  await run(PROJECT, DENO, "task", "--quiet", "reference", "--out", folder);
  const listed = Array.from(Deno.readDirSync(join(PROJECT, "topics"))).flatMap(({ name }) => {
    const page = name.replace(".ts", ".html");
    assert.ok(read(folder, "index.html").includes(`href="${page}"`), page);
    const entries = read(folder, page).matchAll(/href="#namespace_[\w-]+" title="(\w+)"/g);
    return [...new Set(Array.from(entries, ([, name]) => name))];
  });
  assert.deepEqual(listed.sort(), declarations().map(({ name }) => name).sort());
  const source = join("lib", "forest", "builder.ts");
  const page = read(folder, "~", "ForestBuilder.html").replaceAll("&#x2F;", "/");
  assert.ok(page.includes(encodeURI(join(PROJECT, source))));
});

systemTest("deno.json and package.json offer the subpaths that the topics name", () => {
  const [deno, npm] = ["deno.json", "package.json"]
    .map((name) => JSON.parse(read(PROJECT, name)).exports);
  assert.deepEqual(Object.keys(npm), Object.keys(deno));
  for (const { name } of Deno.readDirSync(join(PROJECT, "topics"))) {
    const topic = name.replace(".ts", "");
    const isOffered = read(PROJECT, "topics", name).includes(`\`@coppice/coppice/${topic}\``);
    const compiled = `./dist/topics/${topic}`;
    assert.deepEqual(
      [deno[`./${topic}`], npm[`./${topic}`]],
      isOffered
        ? [`./topics/${name}`, { types: `${compiled}.d.ts`, default: `${compiled}.js` }]
        : [undefined, undefined],
    );
  }
});
