import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";

const FRENCH = ["la maison", "la fleur", "", "une maison"];
const ENGLISH = ["the house", "the flower", "", "a house"];

systemTest("align reads two files or a pipe, and prints a line a pair", async (cwd) => {
  const expected = { code: 0, stdout: "0-0 1-1\n0-0 1-1\n\n0-0 1-1\n", stderr: "" };
  scratchFile(cwd, "fr", FRENCH.join("\n"));
  scratchFile(cwd, "en", ENGLISH.join("\n"));
  assert.deepEqual(await coppice(["align", "fr", "en", "--quiet"], { cwd }), expected);
  const stdin = FRENCH.map((line, i) => `${line} ||| ${ENGLISH[i]}\n`).join("");
  assert.deepEqual(await coppice(["align", "--quiet"], { stdin }), expected);
});

systemTest("align warns of raw text and refuses empty input", async () => {
  assert.match((await coppice(["align"], { stdin: "Oui.\tYes." })).stderr, /looks raw/);
  const { code, stderr } = await coppice(["align"]);
  assert.deepEqual([code, stderr], [
    1,
    "error: standard input: expected sentence pairs, found none\n",
  ]);
});
