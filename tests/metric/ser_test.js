import { corpusScore, mbr } from "../../mod.ts";
import { assert } from "../support/assert.js";

Deno.test("SER is the share of lines that match no reference", () => {
  const lines = ["a  b ", "e\u0301", "a c", "x"];
  const references = [["a b"], ["é"], ["a b"], ["y", "x"]];
  assert.equal(corpusScore(lines, references, { metric: "ser" }).score, 25);
});

Deno.test("MBR under SER chooses the commonest line, not the most central", () => {
  const samples = ["a b c", "a b d", "a b e", "a b f", "x", "x"];
  assert.equal(mbr(samples, { utility: "ser" }).text, "x");
  assert.equal(mbr(samples, { utility: "chrf" }).text, "a b c");
});
