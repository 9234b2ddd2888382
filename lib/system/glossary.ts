// Terms whose translations the user has fixed.
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { type Preparation, prepare } from "../corpus/preparation.ts";
import { forEachLine, READ_OPTIONS, type ReadOptions } from "../io/lines.ts";
import { SPACE_CHARACTER } from "../text/characters.ts";
import { splitWords } from "../text/words.ts";
import { MASKS } from "./masks.ts";
import { type SourceForm, type SourceWord, sourceWords } from "./source_line.ts";

/** Source terms, each with its translation. */
export type Glossary = ReadonlyMap<string, string> | Readonly<Record<string, string>>;

const MOST_WORDS_IN_A_TERM = 100;

/**
 * Reads a file in which each line has a source term, a tab and its translation. Blank lines and any
 * further columns are left out.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "hard disk\tpevný disk\n");
 * assert.equal((await readGlossary(path)).get("hard disk"), "pevný disk");
 * ```
 */
export async function readGlossary(
  path: string,
  options: ReadOptions = {},
): Promise<Map<string, string>> {
  needDeno("readGlossary", "give translate a Map");
  checkOptions("readGlossary", options, READ_OPTIONS);
  check(typeof path === "string", "the path of a file", path);
  const glossary = new Map<string, string>();
  await forEachLine(path, (line) => {
    if (line.trim() === "") return;
    const [term, translation] = line.split("\t", 2).map(unquoted);
    if (!term || !translation) {
      throw new InputError(`expected a term, a tab and its translation, found ${quote(line)}`);
    }
    const earlier = glossary.getOrInsert(term, translation);
    if (earlier === translation) return;
    const found = `${quote(earlier)} and ${quote(translation)}`;
    throw new InputError(`expected one translation of ${quote(term)}, found ${found}`);
  }, options);
  return glossary;
}

/** A spreadsheet may put a cell in quotes. */
function unquoted(cell: string): string {
  return cell.trim().replace(/^"(.*)"$/s, (_, inner) => inner.replaceAll('""', '"')).normalize(
    "NFC",
  );
}

const spelling = (words: readonly SourceWord[]): string => words.map(({ text }) => text).join(" ");

/** Makes one word of each term in a sentence, with its translation forced. */
export class TermFinder {
  readonly #forced = new Map<string, SourceWord["forced"]>();
  readonly #isByCharacters: boolean;
  #longest = 0;

  constructor(glossary: Glossary, source: SourceForm, target: Preparation) {
    const isTable = glossary instanceof Object && !Array.isArray(glossary);
    check(isTable, "a glossary as a Map or an object, such as readGlossary gives", glossary);
    this.#isByCharacters = source.preparation === "characters";
    for (const entry of glossary instanceof Map ? glossary : Object.entries(glossary)) {
      const isText = entry.every((side: unknown) => typeof side === "string" && side.trim() !== "");
      check(isText, "a term and its translation as strings", entry);
      const [term, text] = [sourceWords(entry[0], source), entry[1].trim()];
      check(
        term.length <= MOST_WORDS_IN_A_TERM,
        `a term of at most ${MOST_WORDS_IN_A_TERM} words`,
        entry[0],
      );
      const words = splitWords(prepare(text, target));
      const forced = { text, words: words.length > 0 ? words : [MASKS.unknown] };
      const key = spelling(term);
      this.#forced.set(key, forced);
      // A term matches in any case, unless it is all capitals, as "US" is.
      if (key !== key.toUpperCase()) this.#forced.getOrInsert(key.toLowerCase(), forced);
      this.#longest = Math.max(this.#longest, term.length);
    }
  }

  /** From the left, and the longest term first. */
  mark(words: readonly SourceWord[]): SourceWord[] {
    const marked: SourceWord[] = [];
    for (let at = 0; at < words.length;) {
      let end = Math.min(words.length, at + this.#longest);
      let forced: SourceWord["forced"];
      while (end > at && !(forced = this.#find(words, at, end))) end--;
      const term = words.slice(at, at = Math.max(end, at + 1));
      marked.push(
        forced === undefined ? term[0] : {
          text: term.map(({ gap, text }, i) => i > 0 ? gap + text : text).join(""),
          gap: term[0].gap,
          word: term.map(({ word }) => word).join("\u00a0"),
          forced,
        },
      );
    }
    return marked;
  }

  #find(words: readonly SourceWord[], start: number, end: number): SourceWord["forced"] {
    const isWhole = [words[start - 1], words[end]].every((one) =>
      !one || one.text === SPACE_CHARACTER
    );
    if (this.#isByCharacters && !isWhole) return undefined;
    const key = spelling(words.slice(start, end));
    return this.#forced.get(key) ?? this.#forced.get(key.toLowerCase());
  }
}
