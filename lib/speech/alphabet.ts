// What a network's symbols spell. Each way of marking words is reduced to spaces.
import { check, checkChoice, checkStrings } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { LetterTree, OFF_TREE } from "./letter_tree.ts";

/**
 * How symbols mark where words part: "characters" by a space or `|`, "sentencepiece" by `▁` before
 * a word, "wordpiece" by `##` before a continuation, and "bpe" by `@@` before one. With "words",
 * each symbol is a word of its own, as phones and Chinese characters are.
 */
export type SymbolUnits = "characters" | "sentencepiece" | "wordpiece" | "bpe" | "words";

export const SPACE = 32;

const SPELLERS: Record<SymbolUnits, (symbol: string) => string> = {
  characters: (symbol) => symbol,
  sentencepiece: (symbol) => symbol.replaceAll("▁", " "),
  wordpiece: (symbol) => symbol.startsWith("##") ? symbol.slice(2) : ` ${symbol}`,
  bpe: (symbol) => symbol.endsWith("@@") ? symbol.slice(0, -2) : `${symbol} `,
  words: (symbol) => ` ${symbol}`,
};

/** The customary names of the blank, the surest first. */
const BLANK_NAMES = [/^$/, /^<(blank|blk|b|eps|epsilon)>$/i, /^[<[]pad[>\]]$/i];
const SILENT = /^(|<(\/?s|sos|eos|sos\/eos|blank|blk|eps|epsilon|pad)>|\[(pad|cls|sep)\])$/i;
const UNKNOWN = /^[<[]unk[>\]]$/i;

function guessUnits(symbols: readonly string[]): SymbolUnits {
  if (symbols.some((symbol) => symbol.includes("▁"))) return "sentencepiece";
  if (symbols.some((symbol) => /^##./.test(symbol))) return "wordpiece";
  return symbols.some((symbol) => /.@@$/.test(symbol)) ? "bpe" : "characters";
}

function guessBlank(symbols: readonly string[]): number {
  const found = BLANK_NAMES.map((name) => symbols.findIndex((symbol) => name.test(symbol)));
  return found.find((index) => index >= 0) ?? 0;
}

/** The symbols of a network, and the text that each spells. */
export class Alphabet {
  readonly blank: number;
  /** Letters with perhaps a space at either end, or one space, or nothing. */
  readonly spellings: readonly string[];
  /** The symbols other than the blank that spell nothing. They act as the blank does. */
  readonly silent: readonly number[];
  /** The spellings without their leading spaces. */
  readonly #tree = new LetterTree();
  /** The symbols whose spellings end at each node of the tree. */
  readonly #symbolsAt: number[][] = [];
  readonly #characters: ReadonlySet<string>;

  constructor(symbols: readonly string[], blank?: number, units?: SymbolUnits) {
    checkStrings(symbols, "symbols");
    check(symbols.length > 0, "symbols to name each of the network's outputs", symbols);
    this.blank = blank ??= guessBlank(symbols);
    const isSymbol = Number.isInteger(blank) && blank >= 0 && blank < symbols.length;
    check(isSymbol, `blank to be an index into symbols, from 0 to ${symbols.length - 1}`, blank);
    units ??= guessUnits(symbols);
    checkChoice(units, "units", Object.keys(SPELLERS));
    const hasSpace = symbols.some((symbol, i) => i !== blank && /^( |<space>)$/.test(symbol));
    const space = hasSpace || units !== "characters" ? "<space>" : "|";
    this.spellings = symbols.map((symbol, i) => {
      if (i === blank || SILENT.test(symbol)) return "";
      const text = symbol === space ? " " : UNKNOWN.test(symbol) ? "⁇" : symbol;
      const spelling = SPELLERS[units](text).replace(/[ \t\r\n]+/g, " ");
      if (!/. ./.test(spelling)) return spelling;
      throw new InputError(`expected symbols[${i}] to lie within one word, found ${quote(symbol)}`);
    });
    this.silent = this.spellings.flatMap((spelling, i) => spelling || i === blank ? [] : [i]);
    this.spellings.forEach((spelling, symbol) => {
      if (spelling) {
        (this.#symbolsAt[this.#tree.add(spelling.replace(/^ /, ""))] ??= []).push(symbol);
      }
    });
    this.#characters = new Set(this.spellings.join(""));
  }

  /** Visits each symbol that spells a text from `start`. A leading space lies before `start`. */
  match(text: string, start: number, visit: (symbol: number, end: number) => void): void {
    const startsWord = start === 0 || text.charCodeAt(start - 1) === SPACE;
    for (let end = start, node = 0; node !== OFF_TREE; end++) {
      for (const symbol of this.#symbolsAt[node] ?? []) {
        if (startsWord || this.spellings[symbol].charCodeAt(0) !== SPACE) visit(symbol, end);
      }
      node = end < text.length ? this.#tree.child(node, text.charCodeAt(end)) : OFF_TREE;
    }
  }

  /** Whether some symbol has each of a text's characters. */
  covers(text: string): boolean {
    for (const character of text) if (!this.#characters.has(character)) return false;
    return true;
  }

  /**
   * A written word in the alphabet's characters. Its case and its accents are changed where the
   * alphabet needs that, and punctuation that the alphabet lacks is dropped.
   */
  respell(word: string): string {
    if (this.covers(word)) return word;
    return Array.from(word.normalize("NFC"), (character) => {
      const parts = character.normalize("NFKD");
      const forms = [character, parts, parts.replace(/\p{M}/gu, ""), character.replace("’", "'")];
      const found = forms.flatMap((form) => [form, form.toLowerCase(), form.toUpperCase()])
        .find((form) => !form.includes(" ") && this.covers(form));
      if (found !== undefined || !/[\p{L}\p{N}]/u.test(character)) return found ?? "";
      throw new InputError(
        `expected words that the symbols can spell, found ${quote(character)} in ${quote(word)}`,
      );
    }).join("");
  }
}
