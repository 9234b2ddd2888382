import assert from "node:assert/strict";
import { join } from "node:path";
import { distribution, draw, writeForest, writeForests } from "../../mod.ts";
import { assertFails } from "../cli/support.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
import { rhymes } from "./support.js";

systemTest("the draw command saves the picture that a notebook shows", async (cwd) => {
  await writeForest(join(cwd, "a.forest"), rhymes());
  scratchFile(cwd, "weights.txt", "TM 1\n");
  const args = ["draw", "a.forest", "--weights", "weights.txt", "--out", "a.svg"];
  assert.deepEqual(await coppice(args, { cwd }), { code: 0, stdout: "", stderr: "" });
  const expected = await draw(distribution(rhymes(), { TM: 1 })).toSvg();
  assert.equal(await Deno.readTextFile(join(cwd, "a.svg")), expected);
});

systemTest("the draw command prints one of many forests, or says what it lacks", async (cwd) => {
  await writeForests(join(cwd, "forests"), [rhymes(), rhymes("crime")]);
  const run = (...flags) => coppice(["draw", "forests", ...flags], { cwd });
  assert.match((await run("--sentence", "1")).stdout, /crime/);
  assert.match((await run("--sentence", "2")).stderr, /forests: expected --sentence from 0 to 1/);
  assert.match((await run("--show", "best")).stderr, /expected --weights <file> with --show best/);
});

systemTest("the draw command does not overwrite its inputs, under any name", async (cwd) => {
  await writeForests(join(cwd, "forests"), [rhymes()]);
  await Deno.symlink(join(cwd, "forests", "0.forest"), join(cwd, "link.svg"));
  scratchFile(cwd, "weights.txt", "TM 1\n");
  for (const out of ["weights.txt", "link.svg"]) {
    const before = await Deno.readFile(join(cwd, out));
    const args = ["draw", "forests", "--sentence", "0", "--weights", "weights.txt", "--out", out];
    assertFails(await coppice(args, { cwd }), /would overwrite .*, which is an input/);
    assert.deepEqual(await Deno.readFile(join(cwd, out)), before);
  }
});
