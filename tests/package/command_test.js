import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";

systemTest("the installed command ignores a stale INIT_CWD", async (folder) => {
  scratchFile(folder, "text", "once upon a time\n");
  const bin = join(PROJECT, "lib", "cli", "bin.ts");
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "--allow-read", "--allow-env", bin, "score", "--json", "--ref", "text", "text"],
    cwd: folder,
    env: { INIT_CWD: PROJECT },
  }).output();
  assert.equal(Math.round(JSON.parse(new TextDecoder().decode(stdout)).score), 100);
});
