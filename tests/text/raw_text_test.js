import { looksRaw } from "../../lib/text/raw_text.ts";
import { assert } from "../support/assert.js";

Deno.test("raw text is told from tokenised text", () => {
  const raw = [
    ["it rains.", 'he said "no."'],
    ["Pourquoi ?", "Viens !", "Il pleut."],
    ["我本来打算去那里"],
    ["A title with no stop"],
  ];
  const tokenised = [
    ["yes, it rains .", "mr. smith ?"],
    ["It rains in Paris .", "Why ?"],
    ["轮胎 爆了 。"],
    ["speech with no stops"],
    [],
  ];
  for (const lines of raw) assert.equal(looksRaw(lines), true, lines[0]);
  for (const lines of tokenised) assert.equal(looksRaw(lines), false, lines[0]);
});
