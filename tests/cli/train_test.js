import { join } from "node:path";
import { assert } from "../support/assert.js";
import { coppice, scratchFile, systemTest } from "../support/environment.js";
import { TINY_PARTS } from "../support/tiny_corpus.js";
import { assertFails } from "./support.js";

const raw = (text) => text[0].toUpperCase() + text.slice(1).replace(" .", ".");

systemTest("train needs no test set, and translate gives raw text for raw text", async (cwd) => {
  const corpus = join(cwd, "pets-fr-en");
  Deno.mkdirSync(corpus);
  for (const part of ["train", "dev"]) {
    for (const side of ["fr", "en"]) {
      const lines = TINY_PARTS[part].map((pair) => `${raw(pair[side])}\n`);
      scratchFile(corpus, `${part}.${side}`, lines.join(""));
    }
  }
  scratchFile(corpus, "mono.en", "The black cat sees a dog.\n");
  const trained = await coppice(["train", "--data", "pets-fr-en", "--out", "pets"], { cwd });
  assert.match(
    trained.stdout,
    /held-out pairs of dev[^]*chrF2: MERT [\d.]+, templates [\d.]+\nSaved the recipe/,
  );
  Deno.removeSync(corpus, { recursive: true });
  const translate = async (stdin, ...flags) =>
    (await coppice(["translate", "--system", "pets", ...flags], { cwd, stdin })).stdout;
  assert.equal(
    await translate("Le chat noir suit un loup.\n\nLe Yeti suit un loup.\n"),
    "The black cat follows a wolf.\n\nThe Yeti follows a wolf.\n",
  );
  assert.equal(
    await translate("le chat noir suit un loup .\n", "--tokenized"),
    "the black cat follows a wolf .\n",
  );
  assert.equal(await translate("le chat\n", "--tokenized", "--max-length=1"), "le chat\n");
  assertFails(await coppice(["translate", "--system", "."], { cwd }), /expected a saved system/);
});
