// gettext's PO files. gettext-parser reads and writes each entry, and the lines of the entries that
// are not filled in stay exactly as they were.
import { Buffer } from "node:buffer";
import { po } from "npm:gettext-parser@10.0.0";
import { InputError, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { Input } from "../../io/input.ts";
import { lineBatches, markedEncoding, type ReadOptions } from "../../io/lines.ts";
import { languageOf } from "./languages.ts";
import { onOneLine, TextTable } from "./table.ts";

/** What gettext-parser makes of an entry. */
interface ParsedEntry {
  readonly msgctxt?: string;
  readonly msgid: string;
  readonly msgid_plural?: string;
  readonly msgstr?: readonly string[];
  readonly comments?: { readonly flag?: string };
}

export interface CatalogueEntry {
  /** From 1. */
  readonly line: number;
  /** Its lines, with the blank lines and comments before it. */
  readonly lines: readonly string[];
  /** The singular and any plural. The header has none, and nor do comments at the file's end. */
  readonly sources: readonly string[];
  readonly translations: readonly string[];
  readonly flags: readonly string[];
}

export interface Catalogue {
  readonly file: string;
  readonly entries: readonly CatalogueEntry[];
  /** The header's fields, a line each. */
  readonly header: string;
  /** That of the translations, such as "pt", if the header names it. */
  readonly language: string | undefined;
  readonly lineEnd: string;
}

const MOST_CHARACTERS = 1 << 28;
const KEYWORD = /^\s*(msgctxt|msgid_plural|msgid|msgstr(?:\[\d+\])?)?\s*/;
const CHARSET = /(Content-Type:[^"\n]{0,100}charset=)([\w.:-]+)/i;
/** The library drops the backslash of any other escape, such as \a or \033. */
const RARE_ESCAPE = /\\[^ntr"]/;

const isComment = (line: string): boolean => /^\s*(#|$)/.test(line);
const keywordOf = (line: string): string => KEYWORD.exec(line)![1] ?? "";

/** A template has "CHARSET", and ASCII is a part of UTF-8. */
function encodingOf({ head }: Input, { encoding }: ReadOptions): string | undefined {
  const declared = CHARSET.exec(Buffer.from(head).toString("latin1"))?.[2];
  const isOpen = declared === undefined || /^(charset|(us-)?ascii)$/i.test(declared);
  return markedEncoding(head) ?? encoding ?? (isOpen ? undefined : declared);
}

function parseEntry(
  lines: readonly string[],
  place: { file: string; line: number },
): CatalogueEntry {
  const keywords = lines.flatMap((line, i) => {
    if (isComment(line)) return [];
    if (/^("[^"]*"\s*)+$/.test(line.replace(KEYWORD, "").replace(/\\./g, ""))) {
      return keywordOf(line);
    }
    const reason = `expected msgid, msgstr or the like and a string in quotes, found ${
      quote(line)
    }`;
    throw new InputError(reason, { ...place, line: place.line + i });
  });
  const line = place.line + Math.max(0, lines.findIndex((line) => !isComment(line)));
  if (keywords.length === 0) return { line, lines, sources: [], translations: [], flags: [] };
  const found = keywords.filter(Boolean).join(" ");
  if (!keywords[0] || !/^(msgctxt )?msgid (msgstr|msgid_plural( msgstr\[\d+\])+)$/.test(found)) {
    throw new InputError(`expected msgid and then msgstr, found ${quote(found)}`, {
      ...place,
      line,
    });
  }
  // An obsolete entry is comments, and may come before this one.
  const own = lines.slice(lines.findLastIndex((line) => /^\s*#~/.test(line)) + 1);
  const text = own.filter((line) => /^\s*#,/.test(line))
    .concat(
      lines.filter((line) => !isComment(line)).map((line) =>
        line.replace(/^\s*(msg\S*?)"/, '$1 "')
      ),
    );
  const contexts: Record<string, Record<string, ParsedEntry>> =
    po.parse(text.join("\n")).translations;
  const [{ msgctxt, msgid, msgid_plural, msgstr = [], comments }] = Object.values(
    Object.values(contexts)[0],
  );
  const sources = msgid === "" && !msgctxt
    ? []
    : [msgid, ...msgid_plural === undefined ? [] : [msgid_plural]];
  return {
    line,
    lines,
    sources,
    translations: msgstr,
    flags: comments?.flag?.split(/[,\s]+/) ?? [],
  };
}

export async function readCatalogue(input: Input, options: ReadOptions): Promise<Catalogue> {
  const { file, head } = input;
  const entries: CatalogueEntry[] = [];
  let [lines, line, characters, isTranslated] = [[] as string[], 1, 0, false];
  function endEntry(): void {
    entries.push(parseEntry(lines, { file, line }));
    [line, lines, isTranslated] = [line + lines.length, [], false];
  }
  for await (
    const batch of lineBatches(input, { ...options, encoding: encodingOf(input, options) })
  ) {
    for (const text of batch) {
      if ((characters += text.length) > MOST_CHARACTERS) {
        throw new InputError(`expected a catalogue of at most ${MOST_CHARACTERS} characters`, {
          file,
        });
      }
      if (isTranslated && /^\s*(#|msgctxt|msgid)/.test(text)) endEntry();
      isTranslated ||= keywordOf(text).startsWith("msgstr");
      lines.push(text);
    }
  }
  endEntry();
  const header = entries.find(({ sources }) => sources.length === 0)?.translations[0] ?? "";
  const language = languageOf(/^Language: *([a-z]+)/im.exec(header)?.[1] ?? "");
  const lineEnd = head[head.indexOf(10) - 1] === 13 ? "\r\n" : "\n";
  return { file, entries, header, language, lineEnd };
}

export function hasRareEscape({ lines }: CatalogueEntry): boolean {
  return lines.some((line) => !isComment(line) && RARE_ESCAPE.test(line.replaceAll("\\\\", "")));
}

/** The entries that are translated and not fuzzy. By gettext's custom, the sources are English. */
export async function readCatalogueTable(input: Input, options: ReadOptions): Promise<TextTable> {
  const { file, entries, language } = await readCatalogue(input, options);
  const table = new TextTable(file);
  const source = table.column("source", () => language === "en" ? undefined : "en");
  const target = table.column("target", () => language);
  const messages = entries.filter(({ sources }) => sources.length > 0);
  const usable = messages.filter((entry) =>
    entry.translations.every(Boolean) && !entry.flags.includes("fuzzy") && !hasRareEscape(entry)
  );
  for (const { sources, translations } of usable) {
    // A language with one form has the plural's meaning in it.
    sources.slice(-translations.length).forEach((text, form) => {
      source.cells.push(onOneLine(text));
      table.rowCount = target.cells.push(onOneLine(translations[form]));
    });
  }
  const count = messages.length - usable.length;
  if (count > 0) {
    warn(
      options,
      `${file}: left out ${count} of ${messages.length} entries, as untranslated or fuzzy`,
    );
  }
  return table;
}

/** An entry's lines with these translations, and marked as fuzzy. */
export function filledLines(
  { lines, sources, flags }: CatalogueEntry,
  translations: readonly string[],
): string[] {
  const entry = {
    msgid: "x",
    msgid_plural: sources.length > 1 ? "y" : undefined,
    msgstr: translations,
  };
  const written: string[] = po.compile({
    charset: "utf-8",
    headers: {},
    translations: { "": { x: entry } },
  }, { foldLength: flags.includes("no-wrap") ? 0 : 79 })
    .toString().trimEnd().split("\n");
  const isTranslation = (line: string): boolean => keywordOf(line).startsWith("msgstr");
  const ours = written.slice(
    written.findLastIndex((line) => keywordOf(line).startsWith("msgid")) + 1,
  );
  const start = lines.findIndex(isTranslation);
  const filled = lines.toSpliced(
    start,
    lines.findLastIndex((line) => !isComment(line)) + 1 - start,
    ...ours,
  );
  if (flags.includes("fuzzy")) return filled;
  if (flags.length > 0) {
    const at = filled.findLastIndex((line) => /^\s*#,/.test(line));
    return filled.with(at, filled[at].replace("#,", "#, fuzzy,"));
  }
  return filled.toSpliced(filled.findIndex((line) => /^\s*(#\||[^#\s])/.test(line)), 0, "#, fuzzy");
}

/** The header's lines, saying that the file is in UTF-8. */
export function declaringUtf8(lines: readonly string[]): string[] {
  return lines.map((line) =>
    line.replace(CHARSET, (all, field, name) => /^utf-8$/i.test(name) ? all : `${field}UTF-8`)
  );
}
