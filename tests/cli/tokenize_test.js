import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";

systemTest("tokenize prints a line for each line of its input", async (cwd) => {
  const piped = await coppice(["tokenize"], { stdin: "Hello, world!\r\n\nA\u2028B" });
  assert.deepEqual(piped, { code: 0, stdout: "hello , world !\n\na b\n", stderr: "" });
  scratchFile(cwd, "old.txt", Uint8Array.of(0xc9, 0x74, 0xe9, 0x2e));
  const args = ["tokenize", "old.txt", "--encoding", "latin1", "--keep-case"];
  assert.equal((await coppice(args, { cwd })).stdout, "Été .\n");
});

systemTest("tokenize joins subwords first", async () => {
  const { stdout, stderr } = await coppice(["tokenize"], { stdin: "Law@@ son le@@ ft.\n" });
  assert.equal(stdout, "lawson left .\n");
  assert.match(stderr, /--read-as keep-subwords/);
});
