import { join } from "node:path";
import { mbr } from "../../lib/select/samples.ts";
import { assert } from "../support/assert.js";
import { coppice, PROJECT, scratchFile, systemTest } from "../support/environment.js";

const jsonLines = (inputs, end = "\n") =>
  inputs.map((input) => JSON.stringify(input) + end).join("");

systemTest("mbr prints each input's choice on one line", async () => {
  const stdin = "\ufeff" + jsonLines([
    { id: 7, samples: ["no", "two\r\nlines\nhere", "two\r\nlines\nhere"] },
    { samples: [""], logProbs: null },
    { samples: ["a", "a", "b"], logProbs: [-9, -9, -1] },
  ], "\r\n");
  for (const threads of ["1", "2"]) {
    const { code, stdout } = await coppice(["mbr", "--threads", threads], { stdin });
    assert.deepEqual([code, stdout], [0, "two lines here\n\nb\n"]);
  }
});

systemTest("mbr passes on its flags, and prints JSON", async (folder) => {
  const samples = ["The cat.", "the cats", "a\ndog"];
  const path = scratchFile(folder, "samples.jsonl", jsonLines([{ samples }]));
  const { stdout } = await coppice([
    "mbr",
    "--metric=chrf",
    "--lowercase",
    "--exact",
    "--json",
    path,
  ]);
  const expected = mbr(samples, { utility: "chrf", lowercase: true, exact: true });
  assert.deepEqual(JSON.parse(stdout), expected);
});

systemTest("mbr names a bad line, after answering those before it", async () => {
  const faults = [
    ['{"samples": ["a"', /expected a JSON object/],
    ["[1]", /expected a JSON object/],
    ['{"samples": []}', /at least one sample/],
    ['{"samples": ["a"], "logprobs": [0]}', /"logProbs", found "logprobs"/],
  ];
  await Promise.all(faults.map(async ([line, message]) => {
    const stdin = `{"samples": ["fine"]}\n${line}\n{"samples": ["late"]}\n`;
    const { code, stdout, stderr } = await coppice(["mbr", "--quiet"], { stdin });
    assert.deepEqual([code, stdout], [1, "fine\n"]);
    assert.match(stderr, /^error: .*:2: .*\n$/);
    assert.match(stderr, message);
  }));
});

systemTest("mbr answers a line before the next has come", async () => {
  const child = new Deno.Command(Deno.execPath(), {
    args: ["task", "--quiet", "--config", join(PROJECT, "deno.json"), "coppice", "mbr", "--quiet"],
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const writer = child.stdin.getWriter();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  for (const word of ["first", "second"]) {
    await writer.write(new TextEncoder().encode(jsonLines([{ samples: [word] }])));
    assert.equal((await reader.read()).value, `${word}\n`);
  }
  await writer.close();
  assert.ok((await reader.read()).done);
  assert.ok((await child.status).success);
});

systemTest("mbr reads plain lines, and prints as many as --top asks for", async () => {
  const stdin = "x y z\na b c\na b d\nsame\nsame\nsame\n";
  const { stdout } = await coppice(["mbr", "--samples=3", "--top=2", "--metric=wer"], { stdin });
  assert.equal(stdout, "a b c\na b d\nsame\nsame\n");
});

systemTest("mbr takes a utility from a module, and hands it the source", async (cwd) => {
  const utility = "async (pairs) => pairs.map((pair) => +(pair.hypothesis === pair.source))";
  scratchFile(cwd, "own.js", `export default ${utility};`);
  const stdin = jsonLines([{ samples: ["a", "a", "b"], source: "b" }]);
  assert.equal((await coppice(["mbr", "--utility", "own.js"], { cwd, stdin })).stdout, "b\n");
});
