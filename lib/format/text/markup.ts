// Translation memories (TMX and XLIFF), and the test sets of WMT and NIST, in SGML or XML.
import { InputError, quote } from "../../base/errors.ts";
import { DEFAULT_MAX_LINE_LENGTH, type ReadOptions } from "../../io/lines.ts";
import type { Content } from "../content.ts";
import { languageOf } from "./languages.ts";
import { type TextColumn, TextTable, trimBlanks } from "./table.ts";
import { type Attributes, visitXml, type XmlVisitor } from "./xml.ts";

/** Gathers the text of one sentence at a time. */
class Segment {
  #cell: { readonly column: TextColumn; readonly row: number } | undefined;
  #text = "";

  constructor(readonly maxLength: number) {}

  get isOpen(): boolean {
    return this.#cell !== undefined;
  }

  start(column: TextColumn, row: number): void {
    if (this.isOpen) throw new InputError("expected a segment to end, found the start of another");
    [this.#cell, this.#text] = [{ column, row }, ""];
  }

  add(text: string): void {
    if (!this.isOpen || (this.#text += text).length <= this.maxLength) return;
    throw new InputError(
      `the segment has over ${this.maxLength} characters; raise --max-line-length to read it`,
    );
  }

  end(): void {
    if (this.#cell === undefined) return;
    const { column, row } = this.#cell;
    column.cells[row] = trimBlanks(this.#text.replace(/[ \t\r\n]{2,}|[\t\r\n]/g, " "));
    this.#cell = undefined;
  }
}

/** Elements that hold a document's formatting, and no part of the sentence. */
const INLINE_CODES = ["ph", "bpt", "ept", "it", "ut"];
const UNITS = ["tu", "trans-unit", "segment"];

function memoryVisitor(table: TextTable, segment: Segment): XmlVisitor {
  const languages: Record<string, string | undefined> = {};
  let codeDepth = 0;
  function start(name: string, language: string): void {
    const column = table.column(name, () => languageOf(language));
    const row = table.rowCount - 1;
    if (row >= 0 && column.cells[row] === undefined) return segment.start(column, row);
    throw new InputError(`expected one segment in ${quote(language)} in each unit, found another`);
  }
  return {
    isLoose: false,
    open(name, attributes, parent = ""): void {
      if (INLINE_CODES.includes(name)) codeDepth++;
      else if (UNITS.includes(name)) table.rowCount++;
      else if (name === "tuv") languages.tuv = attributes["xml:lang"] ?? attributes.lang;
      else if (name === "seg") {
        if (parent !== "tuv" || !languages.tuv) {
          throw new InputError('expected <seg> inside <tuv xml:lang="…">, found it elsewhere');
        }
        start(languages.tuv.toLowerCase(), languages.tuv);
      } else if (name === "header" && languageOf(attributes.srclang ?? "")) {
        // It is then the first column, and so the source by default.
        table.column(attributes.srclang!.toLowerCase(), languageOf);
      } else if (name === "file" || name === "xliff") {
        languages.source = attributes["source-language"] ?? attributes.srclang ?? languages.source;
        languages.target = attributes["target-language"] ?? attributes.trglang ?? languages.target;
      } else if ((name === "source" || name === "target") && UNITS.includes(parent)) {
        const language = attributes["xml:lang"] ?? languages[name];
        start(language?.toLowerCase() ?? name, language ?? name);
      }
    },
    text: (text) => codeDepth === 0 && segment.add(text),
    close(name): void {
      if (INLINE_CODES.includes(name)) codeDepth--;
      else if (name === "seg" || name === "source" || name === "target") segment.end();
    },
  };
}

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
function testSetVisitor(table: TextTable, segment: Segment): XmlVisitor {
  const ids: string[] = table.ids = [];
  const rows = new Map<string, number>();
  const repeats = new Map<string, number>();
  let text: { readonly role: string; readonly attributes: Attributes } | undefined;
  let document: Attributes = {};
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

  function start(attributes: Attributes): void {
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

export async function readMarkup(content: Content, options: ReadOptions): Promise<TextTable> {
  const table = new TextTable(content.input.file);
  const segment = new Segment(options.maxLineLength ?? DEFAULT_MAX_LINE_LENGTH);
  const isMemory = /<(tmx|xliff|tuv)[\s>]/i.test(content.sample);
  await visitXml(content, (isMemory ? memoryVisitor : testSetVisitor)(table, segment), options);
  if (table.rowCount > 0) return table;
  const reason = "expected TMX, XLIFF or a test set of WMT's, found markup with no segments";
  throw new InputError(reason, table);
}
