// What the tests of the installed package share.
import assert from "node:assert/strict";
import { existsSync, lstatSync } from "node:fs";
import { delimiter, join } from "node:path";
import { PROJECT, scratchFile } from "../support/environment.js";

export const DENO = Deno.execPath();

/** The user's PATH, as it would be on a machine with Node.js and no Deno. */
function pathWithoutDeno() {
  const folders = Deno.env.get("PATH").split(delimiter);
  const hasDeno = (folder) => existsSync(join(folder, "deno"));
  if (!folders.some(hasDeno)) return folders.join(delimiter);
  // Other programs may share Deno's folder.
  const links = Deno.makeTempDirSync({ prefix: "coppice-path-" });
  addEventListener("unload", () => Deno.removeSync(links, { recursive: true }));
  for (const folder of folders.filter(hasDeno)) {
    for (const { name } of Deno.readDirSync(folder)) {
      if (name === "deno" || lstatSync(join(links, name), { throwIfNoEntry: false })) continue;
      Deno.symlinkSync(join(folder, name), join(links, name));
    }
  }
  return folders.map((folder) => hasDeno(folder) ? links : folder).join(delimiter);
}

let path;

/** Starts a program, for which no `deno` is on the PATH. */
export function start(cwd, program, ...args) {
  return new Deno.Command(program, {
    args,
    cwd,
    env: {
      PATH: path ??= pathWithoutDeno(),
      // As an outer task would leave it.
      INIT_CWD: join(cwd, "stale"),
      NO_COLOR: "1",
    },
    ...{ stdin: "piped", stdout: "piped", stderr: "piped" },
  }).spawn();
}

export async function run(cwd, program, ...args) {
  const child = start(cwd, program, ...args);
  await child.stdin.close();
  const { success, stdout, stderr } = await child.output();
  const [out, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  assert.ok(success, `${program} ${args.join(" ")}\n${out}${errors}`);
  return out;
}

export function npmInstall(folder, ...args) {
  return run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...args);
}

export async function installInProject(folder, ...sources) {
  scratchFile(folder, "package.json", '{ "private": true, "type": "module" }');
  await npmInstall(folder, ...sources);
}

export async function packInto(folder) {
  const tarball = join(folder, "coppice.tgz");
  await run(PROJECT, DENO, "task", "--quiet", "pack", "--out", tarball);
  return tarball;
}
