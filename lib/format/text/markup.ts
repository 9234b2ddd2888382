// Sentences in SGML or XML: the test sets of WMT and NIST, or else a translation memory.
import { InputError, quote } from "../../base/errors.ts";
import { DEFAULT_MAX_LINE_LENGTH, type ReadOptions } from "../../io/lines.ts";
import type { PeekedFile } from "../content.ts";
import { languageOf } from "./languages.ts";
import { memoryVisitor } from "./memory.ts";
import { SegmentText } from "./segment_text.ts";
import { type TextColumn, TextTable } from "./table.ts";
import { visitXml, type XmlAttributes, type XmlVisitor } from "./xml.ts";

/** The element that holds one text, and the names that sacreBLEU gives such texts. */
const TEXTS = new Map(
  Object.entries({
    srcset: "src",
    refset: "ref",
    tstset: "hyp",
    src: "src",
    ref: "ref",
    hyp: "hyp",
  }),
);

/** A row is a document's segment, so that files may list documents in any order. */
function testSetVisitor(table: TextTable, segment: SegmentText): XmlVisitor {
  const ids: string[] = table.ids = [];
  const rows = new Map<string, number>();
  const repeats = new Map<string, number>();
  let text: { readonly role: string; readonly attributes: XmlAttributes } | undefined;
  let document: XmlAttributes = {};
  let [position, asideDepth] = [0, 0];

  function currentColumn(): TextColumn {
    const { role = "text", attributes = {} } = text ?? {};
    const maker = attributes.translator ?? attributes.system ?? attributes.refid ??
      attributes.sysid ?? document.sysid;
    const language = attributes.lang ?? attributes[role === "src" ? "srclang" : "trglang"] ?? "";
    const name = role === "src" || maker === undefined ? role : `${role}:${maker}`;
    return table.column(name, () => languageOf(language));
  }

  function rowOf(id: string): number {
    if (!rows.has(id)) rows.set(id, (table.rowCount = ids.push(id)) - 1);
    return rows.get(id)!;
  }

  function start(attributes: XmlAttributes): void {
    if (attributes.grammar !== undefined) {
      throw new InputError(
        `expected one grammar for all sentences, found a segment with its own, ` +
          `${quote(attributes.grammar)}; only decode takes those, from its first line on`,
      );
    }
    const column = currentColumn();
    let id = `segment ${attributes.id ?? position} of ${
      quote(document.docid ?? document.id ?? "")
    }`;
    if (column.cells[rowOf(id)] !== undefined) {
      const key = `${column.name}\n${id}`;
      repeats.set(key, (repeats.get(key) ?? 1) + 1);
      id += ` (${repeats.get(key)})`;
    }
    if (document.testsuite !== undefined) table.suiteIds.add(id);
    segment.start(column, rowOf(id));
  }

  return {
    isLoose: true,
    open(name, attributes): void {
      if (TEXTS.has(name)) [text, position] = [{ role: TEXTS.get(name)!, attributes }, 0];
      else if (name === "doc") [document, position] = [attributes, 0];
      else if (name === "supplemental") asideDepth++;
      else if (name === "seg" && asideDepth === 0) position++, start(attributes);
    },
    text(text, parent = "doc"): void {
      segment.add(text);
      if (!(parent === "doc" || TEXTS.has(parent)) || /^[\s\]>]*$/.test(text)) return;
      throw new InputError(
        `expected text inside <seg>, found ${quote(text.trim())} outside; ` +
          "--read-as text takes each line as it stands",
      );
    },
    close(name): void {
      if (name === "seg") segment.end();
      else if (name === "supplemental") asideDepth--;
    },
  };
}

/** sacreBLEU scores neither a test suite nor a segment of WMT's XML whose references are all empty. */
function dropUnscoredReferences({ columns, ids = [], suiteIds }: TextTable): void {
  const references = columns.filter(({ name }) => /^ref(:|$)/.test(name));
  ids.forEach((id, row) => {
    if (!suiteIds.has(id) && references.some(({ cells }) => cells[row])) return;
    for (const { cells } of references) cells[row] = undefined;
  });
}

export async function readMarkup(content: PeekedFile, options: ReadOptions): Promise<TextTable> {
  const table = new TextTable(content.input.file);
  const segment = new SegmentText(options.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH);
  const isMemory = /<(tmx|xliff|tuv)[\s>]/i.test(content.sample);
  await visitXml(content, (isMemory ? memoryVisitor : testSetVisitor)(table, segment), options);
  if (/<(dataset|ref|src)[\s>]/i.test(content.sample)) dropUnscoredReferences(table);
  if (table.rowCount > 0) return table;
  const reason = "expected TMX, XLIFF or a test set of WMT's, found markup with no segments";
  throw new InputError(reason, table);
}
