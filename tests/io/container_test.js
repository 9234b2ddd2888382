import { join } from "node:path";
import { crc32 } from "node:zlib";
import { readContainer, writeContainer } from "../../lib/io/container.ts";
import { decodeContainer, encodeContainer } from "../../lib/io/container_bytes.ts";
import { assert } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";
import { fc, forAllAsync } from "../support/property.js";
import { assertRefused } from "../format/support.js";

const TYPE = { kind: "sample", version: 2 };

const { data: plainData } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.double(), fc.string({ unit: "binary" }), fc.constantFrom(null, undefined, true)),
    fc.oneof(fc.uint8Array(), fc.int16Array(), fc.int32Array(), fc.float64Array({ noNaN: true })),
    fc.array(fc.constantFrom("", "list", "\n", "\ud800", "é"), { minLength: 60, maxLength: 70 }),
    fc.array(tie("data")),
    fc.array(fc.tuple(fc.constantFrom("a", "__proto__", "kind"), tie("data"))).map(
      Object.fromEntries,
    ),
  ),
}));

systemTest(
  "a container gives back any plain data, gzipped or not",
  (folder) =>
    forAllAsync(fc.tuple(plainData, fc.constantFrom("a", "a.gz")), async ([data, name]) => {
      await writeContainer(join(folder, name), { ...TYPE, data });
      assert.deepEqual(await readContainer(join(folder, name), TYPE), { data });
    }, 80),
);

systemTest("large arrays and lists of strings span several blocks", async (folder) => {
  const numbers = new Int32Array(5_000_001).map((_, i) => i).subarray(1);
  const words = Array.from({ length: 5000 }, (_, i) => `${i}`.padEnd(1000));
  await writeContainer(join(folder, "a"), { ...TYPE, data: { words, numbers } });
  const { data } = await readContainer(join(folder, "a"), TYPE);
  assert.ok(data.numbers.buffer instanceof SharedArrayBuffer);
  assert.deepEqual(data, { words, numbers });
});

systemTest("no changed byte and no cut passes for a container", async (folder) => {
  const path = join(folder, "a");
  await writeContainer(path, { ...TYPE, data: [Uint8Array.of(1, 2, 3)] });
  const bytes = Deno.readFileSync(path);
  for (let at = 0; at < bytes.length; at++) {
    scratchFile(folder, "a", bytes.with(at, bytes[at] ^ 0x40));
    if (at < 8) assert.equal(await readContainer(path, TYPE), undefined);
    else await assertRefused(readContainer(path, TYPE), path, /damaged/);
    scratchFile(folder, "a", bytes.subarray(0, at));
    if (at > 0) await assertRefused(readContainer(path, TYPE), path, /damaged/);
  }
});

systemTest("an array that a header claims must lie inside the file", async (folder) => {
  const path = join(folder, "a");
  await writeContainer(path, { ...TYPE, data: new Uint8Array(100) });
  const bytes = Deno.readFileSync(path);
  bytes.set(new TextEncoder().encode("9e9"), String.fromCharCode(...bytes).indexOf("100]"));
  new DataView(bytes.buffer).setUint32(8, crc32(bytes.subarray(12)), true);
  await assertRefused(readContainer(scratchFile(folder, "a", bytes), TYPE), path, /header/);
});

systemTest(
  "another kind, a newer version and data that is not plain are refused",
  async (folder) => {
    const path = join(folder, "a");
    await writeContainer(path, { ...TYPE, data: 1 });
    await assertRefused(readContainer(path, { ...TYPE, kind: "forest" }), path, /stored "sample"/);
    await assertRefused(
      readContainer(path, { ...TYPE, version: 1 }),
      path,
      /2, which needs a newer/,
    );
    await assert.rejects(
      writeContainer(path, { ...TYPE, data: { a: [new Map()] } }),
      /Map at a\.0/,
    );
    const cycle = [];
    cycle.push(cycle);
    await assert.rejects(writeContainer(path, { ...TYPE, data: cycle }), /cycle/);
    assert.deepEqual(await readContainer(path, TYPE), { data: 1 });
  },
);

systemTest(
  "a container in memory has a file's bytes, and is read at any alignment",
  async (folder) => {
    const data = { words: ["a", "é"], weights: Float64Array.of(1.5, -2) };
    const bytes = encodeContainer({ ...TYPE, data });
    await writeContainer(join(folder, "a"), { ...TYPE, data });
    assert.deepEqual(bytes, await Deno.readFile(join(folder, "a")));
    const decode = (given) => decodeContainer(given, TYPE, () => {});
    assert.deepEqual(decode(Uint8Array.of(0, ...bytes).subarray(1)), data);
    assert.deepEqual(decode(bytes.buffer), data);
    assert.throws(() => decode(bytes.subarray(0, 50)), /damaged: expected \d+ bytes, found 50/);
    assert.throws(() => decode(bytes.with(-1, 7)), /checksum/);
    assert.throws(() => decode(new Uint8Array(40)), /expected a stored sample, found other bytes/);
    assert.throws(() => decode("model.bin"), /expected bytes/);
  },
);
