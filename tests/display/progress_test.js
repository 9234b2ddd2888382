import assert from "node:assert/strict";
import { notebookProgress, showProgress } from "../../lib/display/progress.ts";
import { elementsOf } from "./support.js";

Deno.test("progress updates one display, and ends on a plain line", () => {
  const sent = [];
  const report = notebookProgress((type, content) =>
    Promise.resolve(sent.push({ type, ...content }))
  );
  for (let done = 1; done <= 1000; done++) report({ task: "<script>", done, total: 1000 });
  const [first, ...updates] = sent;
  assert.equal(first.type, "display_data");
  assert.match(first.data["text/html"], /<progress value="1" max="1000">/);
  for (const { type, transient } of updates) {
    assert.deepEqual([type, transient], ["update_display_data", first.transient]);
  }
  const last = elementsOf(updates.at(-1).data["text/html"]);
  assert.deepEqual(last.map(({ text }) => text), ["<script>: 1000/1000"]);
});

Deno.test("showProgress passed without its brackets says so", () => {
  assert.throws(() => showProgress({ task: "Decoding", done: 1 }), /with the brackets/);
});
