import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { languageModelQuery, loadLanguageModel } from "../../../core.ts";
import { readArpa, scoreText, trainLanguageModel, writeArpa, writeCompiled } from "../../../mod.ts";
import { assert, assertClose } from "../../support/assert.js";
import { PROJECT, systemTest } from "../../support/environment.js";

const train = () => trainLanguageModel(["é b c", "b b é c"], { order: 3, onWarning() {} });
const score = (model) => scoreText(model, ["é b z c", "a b"]).log10Probability;

systemTest("a model loads from bytes in every form that a file may have", async (folder) => {
  const model = await train();
  await writeArpa(join(folder, "arpa"), model);
  await writeCompiled(join(folder, "bin"), model);
  const [arpa, compiled] = ["arpa", "bin"].map((name) => Deno.readFileSync(join(folder, name)));
  const windows = `\ufeff${new TextDecoder().decode(arpa).replaceAll("\n", "\r\n")}`;
  const utf16 = Uint16Array.from(windows, (character) => character.charCodeAt(0)).buffer;
  const forms = [
    arpa,
    compiled,
    gzipSync(arpa),
    gzipSync(compiled),
    new TextEncoder().encode(windows),
    utf16,
  ];
  for (const form of forms) assert.equal(score(await loadLanguageModel(form)), score(model));
  for (const name of ["version_1.lm", "version_2.lm"]) {
    const path = join(PROJECT, "tests", "fixtures", name);
    assert.equal(
      score(await loadLanguageModel(Deno.readFileSync(path))),
      score(await readArpa(path)),
    );
  }
  const refused = (bytes, message) => assert.rejects(loadLanguageModel(bytes), message);
  await refused(gzipSync(arpa).subarray(0, -9), /gzip data is cut off/);
  await refused(arpa.subarray(0, -7), /is it cut off/);
  await refused(compiled.subarray(0, -8), /damaged/);
  await refused(new TextEncoder().encode("mmap lm http://"), /a KenLM binary/);
  await refused(new TextEncoder().encode("\\data\\\nngram 2=1"), /language model:2: expected/);
  await refused("lm.arpa", /expected bytes/);
});

Deno.test("a query's steps add up to a sentence's score, and to 1 over all next words", async () => {
  const model = await train();
  const query = languageModelQuery(model);
  let [state, total] = [query.start, 0];
  for (const word of ["é", "b", "z", "c"]) {
    const next = [...query.vocabulary, "z"].map((one) => query.step(state, one).log10Probability);
    assertClose([...next, query.end(state)].reduce((sum, one) => sum + 10 ** one, 0), 1, 1e-6);
    const step = query.step(state, word);
    assert.equal(step.isUnknown, word === "z");
    [state, total] = [step.state, total + step.log10Probability];
  }
  assert.equal(total + query.end(state), scoreText(model, ["é b z c"]).log10Probability);
  for (const stray of [-1, 0.5, 1e9, undefined]) assert.throws(() => query.end(stray), /a state/);
});
