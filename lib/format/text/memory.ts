// Translation memories: TMX and XLIFF.
import { InputError, quote } from "../../base/errors.ts";
import { languageOf } from "./languages.ts";
import type { SegmentText } from "./segment_text.ts";
import type { TextTable } from "./table.ts";
import type { XmlVisitor } from "./xml.ts";

const UNITS = ["tu", "trans-unit", "segment"];
/** Elements that hold a document's formatting, and no part of the sentence. */
const INLINE_CODES = ["ph", "x", "bpt", "ept", "it", "ut", "bx", "ex"];
/** Those that stand for something, such as a picture, and do not merely start or end a style. */
const PLACEHOLDERS = ["ph", "x"];
/** Codes of HTML, RTF and Word, and types of code, that end a line, a cell or a paragraph. */
const BREAK =
  /<\/?(w:)?(br|hr|p|div|li|t[dhr]|d[dt]|h[1-6]|tab)\b|\\([nt]|line|par|tab)\b|&nbsp;|[\n\t]|\b(lb|pb|cb|linebreak)\b/i;
/** Codes that mark where a word may be hyphenated. */
const WITHIN_A_WORD = /<wbr|&shy;|softhyphen|\\-|\u00ad/i;
/** No more of a code is looked at. */
const LONGEST_CODE = 200;

/** Takes a unit's first segment in each language, and counts the others in its column. */
export function memoryVisitor(table: TextTable, segment: SegmentText): XmlVisitor {
  const languages: Record<string, string | undefined> = {};
  let [codeDepth, code, rank] = [0, "", 0];

  function start(name: string, language: string): void {
    const column = table.column(name, () => languageOf(language));
    const row = table.rowCount - 1;
    if (row < 0) throw new InputError(`expected ${quote(language)} in a unit, found it outside`);
    if (column.cells[row] !== undefined) return void (column.rivals = (column.rivals ?? 0) + 1);
    (column.ranks ??= [])[row] = rank++;
    segment.start(column, row);
  }

  function endCode(name: string): void {
    if (BREAK.test(code)) segment.add(" ");
    else if (PLACEHOLDERS.includes(name) && !WITHIN_A_WORD.test(code)) segment.endWord();
  }

  return {
    isLoose: false,
    open(name, attributes, parent = ""): void {
      if (INLINE_CODES.includes(name)) {
        const { type, ctype, subtype, "equiv-text": equivalent } = attributes;
        if (codeDepth++ === 0) code = [type, ctype, subtype, equivalent, ""].join(" ");
      } else if (UNITS.includes(name)) table.rowCount++;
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
    text(text): void {
      if (codeDepth === 0) segment.add(text);
      else if (code.length < LONGEST_CODE) code += text.slice(0, LONGEST_CODE);
    },
    close(name): void {
      if (INLINE_CODES.includes(name) && --codeDepth === 0) endCode(name);
      else if (name === "seg" || name === "source" || name === "target") segment.end();
    },
  };
}
