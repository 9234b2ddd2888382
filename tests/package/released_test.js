// What a release offered stays. These lists and files are added to, and never changed.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { Cache } from "../../lib/io/cache.ts";
import { COMMANDS } from "../../cli/main.ts";
import { assert } from "../support/assert.js";
import { PROJECT, systemTest } from "../support/environment.js";
import { exportedNames } from "./exported_names.js";
import { commandNames } from "./interface.js";

const fixture = (name) => join(PROJECT, "tests", "fixtures", name);

function assertKept(list, names) {
  const released = Deno.readTextFileSync(fixture(list)).trimEnd().split("\n");
  assert.deepEqual(released.filter((name) => !names.has(name)), []);
}

systemTest("every released export, member, option and choice is still there", () => {
  const [all, core] = exportedNames([join(PROJECT, "mod.ts"), join(PROJECT, "core.ts")]);
  assertKept("release_1/exports.txt", all);
  assertKept("release_2/exports.txt", all);
  assertKept("release_2/core_exports.txt", core);
});

systemTest("an inherited member counts as present, and a hidden one does not", (folder) => {
  const file = join(folder, "sample.ts");
  const source = [
    "class Base { logZ = 0; protected cache = 0; \n/** @internal */ plan = 0; }",
    "export class Derived extends Base {}",
    'interface Parent { mode?: "fast"; dropped: number }',
    'export type Options = Omit<Parent, "dropped">;',
  ];
  Deno.writeTextFileSync(file, source.join("\n"));
  assert.deepEqual([...exportedNames([file])[0]], [
    "class Derived",
    "type Derived",
    "Derived.logZ",
    "type Options",
    "Options.mode",
    "Options.mode?",
    'Options.mode "fast"',
  ]);
});

systemTest("every released command, flag and choice is still there", async () => {
  const commands = await Array.fromAsync(COMMANDS.values(), (load) => load());
  const names = new Set(commands.flatMap((command) => commandNames(command)));
  assertKept("release_1/commands.txt", names);
  assertKept("release_2/commands.txt", names);
});

systemTest("the released entry points and tasks are still there", () => {
  const read = (name) => JSON.parse(Deno.readTextFileSync(join(PROJECT, name)));
  const [deno, npm] = [read("deno.json"), read("package.json")];
  const entries = [".", "./core", "./cli"];
  assert.deepEqual(
    entries.map((entry) => deno.exports[entry]),
    ["./mod.ts", "./core.ts", "./lib/cli/bin.ts"],
  );
  assert.deepEqual(entries.filter((entry) => !(entry in npm.exports)), []);
  assert.ok("coppice" in npm.bin);
  const tasks = `bench coppice data experiment fuzz kernels notebooks pack reference test
    test:cluster test:docs test:package test:runtimes`.split(/\s+/);
  assert.deepEqual(tasks.filter((name) => !(name in deno.tasks)), []);
});

systemTest("the stored files, which each reader's tests open, are as released", () => {
  const digests = {
    "version_1.forest": "6c8d2d4bb917dfce",
    "version_1.grammar": "20e505792f1ad420",
    "version_1.lm": "fcc75bd0df85fb42",
    "version_1.output": "554de7f9b8087c12",
    "version_1.cache": "813a6bc02499b37c",
    "version_1.style": "5404eefd67b078c4",
    "version_1.system/system.bin": "344cd431a992fda9",
    "version_2.forest": "1b906cd785b7bb32",
    "version_2.lm": "2f48819a2d4756cd",
  };
  for (const [name, digest] of Object.entries(digests)) {
    const bytes = Deno.readFileSync(fixture(name));
    assert.equal(createHash("sha256").update(bytes).digest("hex").slice(0, 16), digest, name);
  }
});

systemTest("a cache entry of version 1 is found under its key", async (folder) => {
  const name = "sample-4477f5d6e7c29e29b8212cc1c1272bf1.cache";
  Deno.copyFileSync(fixture("version_1.cache"), join(folder, name));
  const { words, counts } = await new Cache(folder).get("sample", { order: 3 }, assert.fail);
  assert.deepEqual([words, [...counts]], [["a", "b"], [2, 5]]);
});
