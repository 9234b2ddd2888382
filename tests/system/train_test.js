import { join } from "node:path";
import { trainHiero, trainItg } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { TINY_PARTS } from "../support/tiny_corpus.js";

const { train, dev } = TINY_PARTS;
const BITEXT = { source: train.map(({ fr }) => fr), target: train.map(({ en }) => en) };
const SENTENCES = dev.map(({ fr }) => fr);
const WEIGHTS = { LanguageModel: 1, PassThrough: -5 };

/** Each file's identity. An entry that is made again is a new file, renamed over the old one. */
function entries(folder) {
  return Array.from(Deno.readDirSync(folder), ({ name }) => {
    const { ino, mtime } = Deno.statSync(join(folder, name));
    return `${name} ${ino} ${mtime.getTime()}`;
  }).sort();
}

const kindsOf = (list) => list.map((entry) => entry.replace(/-\w+\.cache .*/, ""));

async function trainAndDecode(trainSystem, { bitext = BITEXT, ...settings }) {
  const tasks = new Set();
  const options = { threads: 1, onProgress: ({ task }) => tasks.add(task), onWarning() {} };
  const decoder = await trainSystem(bitext, { ...options, ...settings, popLimit: 10 });
  const forests = await decoder.forests(SENTENCES, WEIGHTS, options);
  return { forests: forests.map(({ arrays }) => arrays), tasks: [...tasks] };
}

for (const trainSystem of [trainItg, trainHiero]) {
  const run = (settings) => trainAndDecode(trainSystem, settings);

  systemTest(
    `${trainSystem.name} only reads its cache the second time, for the same forests`,
    async (cache) => {
      const first = await run({ cache });
      const kept = entries(cache);
      assert.deepEqual(kindsOf(kept), ["alignments", "language-model", "rules"]);
      const second = await run({ cache });
      assert.deepEqual(entries(cache), kept);
      assert.ok(first.tasks.length > 1);
      assert.deepEqual(second.tasks, ["Decoding"]);
      assert.deepEqual(second.forests, first.forests);
      assert.deepEqual(second.forests, (await run({})).forests);
    },
  );

  systemTest(`${trainSystem.name} makes again just what a change affects`, async (cache) => {
    await run({ cache });
    const bitext = { ...BITEXT, source: BITEXT.source.with(0, BITEXT.source[1]) };
    for (
      const [change, kinds] of [
        [{ order: 2 }, ["language-model"]],
        [{ maxLength: 2 }, ["rules"]],
        [{ bitext }, ["alignments", "rules"]],
      ]
    ) {
      const before = entries(cache);
      const { forests } = await run({ ...change, cache });
      assert.deepEqual(kindsOf(entries(cache).filter((entry) => !before.includes(entry))), kinds);
      assert.deepEqual(forests, (await run(change)).forests);
    }
  });
}
