import { check, checkChoice, checkStrings } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import { escapeMarkup, pad, printable, widest } from "./text.ts";

/** One column of a `Table`. */
export interface Column {
  /** The text above it. */
  readonly heading: string;
  /** The default is "left". */
  readonly align?: "left" | "right";
}

/** What a `Table` shows. All of it is plain text, never markup. */
export interface TableContent {
  /** A line above the table. */
  readonly title?: string;
  /** From left to right. */
  readonly columns: readonly Column[];
  /** Each has a cell for every column. */
  readonly rows: readonly (readonly string[])[];
  /** Lines under the table. */
  readonly notes?: readonly string[];
}

function checkContent(content: TableContent): void {
  check(Array.isArray(content?.columns), "a table as { title, columns, rows }", content);
  const { title = "", columns, rows, notes = [] } = content;
  check(typeof title === "string", "title to be a string", title);
  check(columns.length > 0, "at least one column", columns);
  for (const column of columns) {
    check(typeof column?.heading === "string", "each column as { heading, align }", column);
    checkChoice(column.align ?? "left", "align", ["left", "right"]);
  }
  check(Array.isArray(rows), "rows to be an array", rows);
  for (const row of rows) {
    checkStrings(row, "each row");
    check(row.length === columns.length, `${columns.length} cells in each row`, row);
  }
  checkStrings(notes, "notes");
}

/** Escapes what would be markup anywhere in a line. An underscore inside a word is not. */
function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*[\]<>|&~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&");
}

function markdownParagraph(text: string): string {
  return escapeMarkdown(text.trim()).replace(/^[#+-]/, "\\$&").replace(/^(\d+)([.)] )/, "$1\\$2");
}

/**
 * A table, which is HTML in a notebook and aligned text under `console.log`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { Table } from "../../mod.ts";
 * const table = new Table({
 *   columns: [{ heading: "Word" }, { heading: "Count", align: "right" }],
 *   rows: [["the", "12"]],
 * });
 * assert.equal(String(table), "Word  Count\n────  ─────\nthe      12");
 * ```
 */
export class Table implements TableContent {
  /** A line above the table, or "". */
  readonly title: string;
  /** From left to right. */
  readonly columns: readonly Column[];
  /** Each has a cell for every column. */
  readonly rows: readonly (readonly string[])[];
  /** Lines under the table. */
  readonly notes: readonly string[];

  /** Checks that the rows fit the columns. */
  constructor(content: TableContent) {
    warnOfOptions("Table", content, { title: true, columns: true, rows: true, notes: true });
    checkContent(content);
    this.title = content.title ?? "";
    this.columns = content.columns;
    this.rows = content.rows;
    this.notes = content.notes ?? [];
  }

  /** Aligned plain text, with no line end after it. */
  toString(): string {
    const { head, body, widths } = this.#aligned(printable, 0);
    const rule = widths.map((width) => "─".repeat(width));
    const grid = [head, rule, ...body].map((cells) => cells.join("  ").trimEnd());
    const title = this.title === "" ? [] : [printable(this.title)];
    return [...title, ...grid, ...this.notes.map(printable)].join("\n");
  }

  /** GitHub's Markdown, with no line end after it. */
  toMarkdown(): string {
    const { head, body, widths } = this.#aligned(escapeMarkdown, 3);
    const rule = widths.map((width, column) =>
      (this.columns[column].align === "right" ? ":" : "-").padStart(width, "-")
    );
    const grid = [head, rule, ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
    const title = this.title === "" ? [] : [`**${escapeMarkdown(this.title.trim())}**`];
    return [...title, grid, ...this.notes.map(markdownParagraph)].join("\n\n");
  }

  /** HTML that takes its colours from the page. */
  toHtml(): string {
    const row = (tag: string, cells: readonly string[]): string => {
      const elements = cells.map((cell, column) => {
        const { align = "left" } = this.columns[column];
        return `<${tag} style="text-align:${align}">${escapeMarkup(cell)}</${tag}>`;
      });
      return `<tr>${elements.join("")}</tr>`;
    };
    return [
      // The classes keep MathJax from reading what lies between two dollar signs.
      `<div class="tex2jax_ignore mathjax_ignore">`,
      ...(this.title === "" ? [] : [`<p><strong>${escapeMarkup(this.title)}</strong></p>`]),
      `<table style="margin-left:0;table-layout:auto">`,
      `<thead>${row("th", this.columns.map(({ heading }) => heading))}</thead>`,
      "<tbody>",
      ...this.rows.map((cells) => row("td", cells)),
      "</tbody></table>",
      ...this.notes.map((note) => `<div><small>${escapeMarkup(note)}</small></div>`),
      "</div>",
    ].join("\n");
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return tableBundle(this);
  }

  /** @internal */
  [Symbol.for("Deno.customInspect")](): string {
    return this.toString();
  }

  #aligned(
    escape: (text: string) => string,
    leastWidth: number,
  ): { head: string[]; body: string[][]; widths: number[] } {
    const lines = [this.columns.map(({ heading }) => heading), ...this.rows]
      .map((cells) => cells.map(escape));
    const widths = this.columns.map((_, column) =>
      Math.max(leastWidth, widest(lines.map((cells) => cells[column])))
    );
    const [head, ...body] = lines.map((cells) =>
      cells.map((cell, column) => pad(cell, widths[column], this.columns[column].align))
    );
    return { head, body, widths };
  }
}

/** What a notebook is sent. */
export function tableBundle(table: Table): Record<string, string> {
  return { "text/html": table.toHtml(), "text/plain": table.toString() };
}
