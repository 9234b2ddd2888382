import { combine, draw } from "../../mod.ts";
import { assert } from "../support/assert.js";

Deno.test("a combination shows each piece's source, and its text stays text", async () => {
  const outputs = [
    "<script>The old cat sat on a rug.",
    "<script>An aged cat sat on the mat.",
    "<script>The old cat lay upon the mat.",
    "",
  ];
  const combination = combine(outputs, { names: ["<a>", "b", "c", "mute"] });
  assert.deepEqual(Deno.inspect(combination).split("\n").slice(1), [
    "<script>The old cat sat on the mat.",
    "<a>  2/4  <script>The old cat sat on",
    "b    2/4  the mat.",
    "Left out as of no use: mute.",
  ]);
  const svg = await draw(combination).toSvg();
  assert.match(svg, /&#60;a&#62;.*aged/s);
  assert.doesNotMatch(svg, /<script|<a>|NaN/);
  assert.doesNotMatch(await draw(combine(["", ""])).toSvg(), /NaN|undefined/);
});
