import { join } from "node:path";
import { COMMANDS } from "../../cli/main.ts";
import { refuseOverwrite } from "../../cli/overwrite.ts";
import { assert } from "../support/assert.js";
import { coppice, PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { assertFails, inShell } from "./support.js";

systemTest("every command's help has an example, and the manual lists it", async () => {
  const manual = Deno.readTextFileSync(join(PROJECT, "docs", "command-line.md"));
  for (const [name, load] of COMMANDS) {
    const command = await load();
    for (const each of [command, ...command.commands]) {
      let help = "";
      each.configureOutput({ writeOut: (text) => help += text }).outputHelp();
      assert.match(help, new RegExp(`Example:\\n  coppice ${name} `));
    }
    assert.ok(new RegExp(`^\\|.*\`${name}[\` ]`, "m").test(manual), name);
  }
});

systemTest("a misspelt command or flag suggests the right one", async (cwd) => {
  const [command, flag] = await Promise.all([
    coppice(["decdoe"], { cwd }),
    coppice(["decode", "--wieghts", "w"], { cwd }),
  ]);
  assertFails(command, /Did you mean decode\?/);
  assertFails(flag, /Did you mean --weights\?/);
});

systemTest("an output may not be an input under any name", async (folder) => {
  const input = scratchFile(folder, "0.forest", "");
  Deno.symlinkSync(input, join(folder, "soft"));
  Deno.linkSync(input, join(folder, "hard"));
  for (
    const output of [`${folder}/./0.forest`, join(folder, "soft"), join(folder, "hard"), folder]
  ) {
    await assert.rejects(refuseOverwrite(output, [undefined, input]), /would overwrite/);
    await assert.rejects(refuseOverwrite(output, [folder]), /would overwrite/);
  }
  await refuseOverwrite(scratchFile(folder, "other", ""), [folder, input]);
  const args = ["lm", "train", "--order", "2", "--out", "soft", "0.forest"];
  assertFails(await coppice(args, { cwd: folder }), /soft: .*overwrite 0.forest/);
});

systemTest("only the data task has the network, and no task runs programs unnamed", () => {
  const { tasks } = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.json")));
  for (const [name, line] of Object.entries(tasks)) {
    assert.doesNotMatch(line, / -A\b|--allow-all|--allow-ffi/, name);
    if (name !== "data") assert.doesNotMatch(line, /--allow-net(?!=127\.0\.0\.1(\s|$))/, name);
    if (name !== "test") assert.doesNotMatch(line, /--allow-run(?!=)/, name);
  }
});

systemTest("--version prints the package's version", async (cwd) => {
  const { version } = JSON.parse(Deno.readTextFileSync(join(PROJECT, "deno.json")));
  assert.deepEqual(await coppice(["--version"], { cwd }), {
    code: 0,
    stdout: `${version}\n`,
    stderr: "",
  });
});

systemTest("a full disk under standard output is an error of one line", async (cwd) => {
  if (Deno.build.os !== "linux") return;
  for (const line of ["echo a | coppice tokenize", "coppice lm train --help"]) {
    assert.deepEqual(await inShell(`${line} > /dev/full; echo $?`, cwd), {
      stdout: "1\n",
      stderr: "error: standard output: no space left on device\n",
    });
  }
});

systemTest("an array that cannot be allocated names the flags that use less", async (cwd) => {
  scratchFile(cwd, "own.js", "export default () => new Float64Array(2 ** 48);");
  const stdin = '{"samples": ["a", "b"]}';
  const result = await coppice(["mbr", "--utility", "own.js"], { cwd, stdin });
  assert.match(result.stderr, /own\.js:1[^]*\nerror: out of memory; .*--threads/);
  assert.equal(result.code, 1);
});

systemTest("any other RangeError is a bug, and keeps its stack trace", async (cwd) => {
  scratchFile(cwd, "own.js", "export default () => new Float64Array(-1);");
  const stdin = '{"samples": ["a", "b"]}';
  const { stderr } = await coppice(["mbr", "--utility", "own.js"], { cwd, stdin });
  assert.match(stderr, /RangeError[^]*own\.js:1/);
  assert.doesNotMatch(stderr, /out of memory/);
});
