import { join } from "node:path";
import { ForestStore } from "../../lib/format/forest/store.ts";
import { isStored, OutputFolder } from "../../lib/io/output_folder.ts";
import { writeLines } from "../../lib/io/write.ts";
import { ForestBuilder, readForests, writeForests } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";

const fixture = (name) => join(PROJECT, "tests", "fixtures", name);
const saying = (line) => (path) => writeLines(path, [line]);
const forestOf = (target) => new ForestBuilder().edge("S", { target }).build();

systemTest("a later run replaces our files, but none that is foreign or edited", async (path) => {
  await (await OutputFolder.open(path)).write("runs/a b.txt", saying("first"));
  scratchFile(path, "theirs", "mine\n");
  Deno.symlinkSync(join(path, "theirs"), join(path, "link"));
  scratchFile(path, "empty", "");
  const folder = await OutputFolder.open(path);
  await folder.write("runs/a b.txt", saying("second"));
  await folder.write("empty", saying("filled"));
  assert.equal(Deno.readTextFileSync(join(path, "runs/a b.txt")), "second\n");
  for (const name of ["theirs", "link"]) {
    await assert.rejects(folder.write(name, saying("ours")), /no record of writing this file/);
  }
  assert.equal(Deno.readTextFileSync(join(path, "theirs")), "mine\n");
  scratchFile(path, "runs/a b.txt", "second, with a note\n");
  await assert.rejects(folder.check(["absent", "runs/a b.txt"]), /a b.txt: this file has changed/);
});

systemTest("a record of version 1 is read", async (path) => {
  Deno.copyFileSync(fixture("version_1.coppice-files"), join(path, ".coppice-files"));
  scratchFile(path, "a.txt", "a\n");
  scratchFile(path, "b.txt", "a\n");
  const folder = await OutputFolder.open(path);
  await folder.check(["a.txt"]);
  await assert.rejects(folder.check(["b.txt"]), /no record/);
});

systemTest("a stored file is known by its kind, and needs no record", async (path) => {
  Deno.copyFileSync(fixture("version_1.forest"), join(path, "a"));
  await (await OutputFolder.open(path, isStored("forest"))).check(["a"]);
  await assert.rejects((await OutputFolder.open(path, isStored("system"))).check(["a"]));
  await writeForests(join(path, "forests"), [forestOf("a")]);
  assert.deepEqual(Array.from(Deno.readDirSync(join(path, "forests")), (e) => e.name), [
    "0.forest",
  ]);
});

systemTest("writers of forests replace only their own", async (path) => {
  const theirs = {
    coppice: ["0.forest", "notes"],
    cdec: ["0.json", '{"rules":[1,"[X] ||| chat ||| cat"]}'],
    openfst: ["0.fst.txt", "0\t1\ta\ta\t0\n1\n"],
  };
  for (const [format, [name, text]] of Object.entries(theirs)) {
    const folder = join(path, format);
    for (const word of ["a", "b"]) await writeForests(folder, [forestOf(word)], { format });
    assert.deepEqual((await readForests(folder))[0].words, ["b"]);
    const file = scratchFile(folder, name, text);
    await assert.rejects(writeForests(folder, [forestOf("c")], { format }), /will not overwrite/);
    assert.equal(Deno.readTextFileSync(file), text);
  }
  scratchFile(path, "7.forest", "notes");
  await assert.rejects(ForestStore.open(path), /7.forest: .*will not overwrite/);
});
