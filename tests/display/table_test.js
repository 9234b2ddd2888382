import assert from "node:assert/strict";
import { Table } from "../../mod.ts";
import { elementsOf, inNotebook } from "./support.js";

const columns = [{ heading: "word" }, { heading: "n", align: "right" }];

Deno.test("a table aligns wide and combining characters by the room that they take", () => {
  const rows = [["中文字", "1"], ["e\u0301", "22"]];
  const table = new Table({ title: "Counts", columns, rows, notes: ["A note."] });
  const lines = ["Counts", "word     n", "──────  ──", "中文字   1", "e\u0301       22", "A note."];
  assert.equal(String(table), lines.join("\n"));
  assert.equal(Deno.inspect(table), String(table));
});

Deno.test("Markdown keeps a table's shape, whatever its cells hold", () => {
  const rows = [["a|b\n*c*", "-1"], ["TM_0 _<i>", ""]];
  assert.deepEqual(
    new Table({ title: "T", columns, rows, notes: ["# 1"] }).toMarkdown().split("\n"),
    [
      "**T**",
      "",
      "| word             |   n |",
      "| ---------------- | --: |",
      "| a\\|b\\\\u000a\\*c\\* |  -1 |",
      "| TM_0 \\_\\<i\\>     |     |",
      "",
      "\\# 1",
    ],
  );
});

Deno.test("a table is HTML in a notebook", () => {
  const html = inNotebook(new Table({ columns, rows: [["the", "12"]] }))["text/html"];
  const cells = elementsOf(html).filter(({ name }) => name === "td");
  assert.deepEqual(cells.map(({ text }) => text), ["the", "12"]);
  assert.equal(cells[1].attributes.style, "text-align:right");
});

Deno.test("a wrong table says what was expected", () => {
  assert.throws(() => new Table(), /expected a table as \{ title, columns, rows \}/);
  assert.throws(() => new Table({ columns: ["a"], rows: [] }), /each column as \{ heading/);
  assert.throws(() => new Table({ columns, rows: [["a"]] }), /2 cells in each row/);
  assert.throws(() => new Table({ columns, rows: [["a", 1]] }), /only strings, found 1/);
});
