// ARPA, the text format of back-off language models.
import { InputError, quote } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import type { NamedStream } from "../../io/chunks.ts";
import { lineBatches, type ReadOptions, visitLines } from "../../io/line_stream.ts";
import { indexNgrams } from "../../lm/indexing.ts";
import type { LanguageModel } from "../../lm/language_model.ts";
import { NgramBuilder } from "../../lm/ngram_builder.ts";
import { HIGHEST_ORDER } from "../../lm/ngrams.ts";
import { WordCache } from "../../text/word_cache.ts";
import { splitWords } from "../../text/words.ts";
import { NgramLineReader } from "./arpa_line.ts";

const MINUS = 45;

/** Takes the lines of one file in turn. The header's counts are checked, and never allocated. */
class ArpaParser {
  #part: "preamble" | "header" | "ngrams" | "ended" = "preamble";
  readonly #declared: number[] = [];
  #builder = new NgramBuilder(1);
  readonly #cache = new WordCache();
  #section: NgramLineReader | undefined;
  /** The order of the section being read, and how many n-grams it has had. */
  #order = 0;
  #found = 0;
  #repeats = 0;
  #firstRepeat = "";

  read(line: string): void {
    const section = this.#section;
    // Nearly every line starts with a log probability.
    if (section && line.charCodeAt(0) === MINUS) return this.#readNgram(line, section);
    const fields = splitWords(line);
    if (fields.length === 0 || this.#part === "ended") return;
    if (this.#part === "preamble") {
      if (fields.length === 1 && fields[0] === "\\data\\") this.#part = "header";
    } else if (fields[0][0] === "\\") this.#readHeading(fields.join(""));
    else if (section) this.#readNgram(line, section);
    else this.#readCount(line);
  }

  #readCount(line: string): void {
    const order = this.#declared.length + 1;
    const match = /^\s*ngram\s+(\d+)\s*=\s*(\d+)\s*$/.exec(line);
    if (match === null || Number(match[1]) !== order) {
      throw new InputError(`expected "ngram ${order}=COUNT" or a section, found ${quote(line)}`);
    }
    if (order > HIGHEST_ORDER) {
      throw new InputError(
        `expected a model of order ${HIGHEST_ORDER} at most, found a higher one`,
      );
    }
    this.#declared.push(Number(match[2]));
  }

  #readHeading(heading: string): void {
    const declared = this.#declared;
    if (this.#part === "header") {
      if (declared.length === 0) {
        throw new InputError(`expected "ngram 1=COUNT", found ${quote(heading)}`);
      }
      this.#builder = new NgramBuilder(declared.length);
    } else if (this.#found !== declared[this.#order - 1]) {
      throw new InputError(
        `expected ${declared[this.#order - 1]} ${this.#order}-grams, as the header says, ` +
          `found ${this.#found}`,
      );
    }
    this.#found = 0;
    this.#section = undefined;
    this.#part = heading === "\\end\\" ? "ended" : "ngrams";
    // The section of an order with no n-grams may be left out.
    while (++this.#order <= declared.length) {
      const expected = `\\${this.#order}-grams:`;
      if (heading === expected) {
        this.#section = new NgramLineReader(this.#builder, this.#order, this.#cache);
        return;
      }
      if (declared[this.#order - 1] === 0) continue;
      throw new InputError(`expected ${expected}, as the header says, found ${quote(heading)}`);
    }
    if (this.#part === "ended") return;
    throw new InputError(`expected \\end\\ after the header's orders, found ${quote(heading)}`);
  }

  #readNgram(line: string, section: NgramLineReader): void {
    this.#found++;
    if (!section.read(line) && this.#repeats++ === 0) this.#firstRepeat = line;
  }

  finish(file: string, options: WarningOptions): LanguageModel {
    if (this.#part === "preamble") {
      throw new InputError("expected an ARPA model, found no \\data\\ line", { file });
    }
    if (this.#part !== "ended") {
      throw new InputError("expected \\end\\, found the end of the file; is it cut off?", { file });
    }
    const onWarning = (message: string): void => warn(options, `${file}: ${message}`);
    if (this.#repeats > 0) {
      const example = quote(this.#firstRepeat);
      onWarning(`ignored ${this.#repeats} repeat(s) of earlier n-grams, such as ${example}`);
    }
    return indexNgrams(this.#builder.finish({ onWarning }));
  }
}

/** Reads a language model from the lines of an ARPA file. */
export function parseArpa(lines: Iterable<string>, options: WarningOptions = {}): LanguageModel {
  const parser = new ArpaParser();
  visitLines(lines, "ARPA text", (line) => parser.read(line));
  return parser.finish("ARPA text", options);
}

/** Reads a language model from the bytes of an ARPA file, as they arrive. */
export async function parseArpaStream(
  input: NamedStream,
  options: ReadOptions,
): Promise<LanguageModel> {
  const parser = new ArpaParser();
  let linesRead = 0;
  for await (const lines of lineBatches(input, options)) {
    linesRead = visitLines(lines, input.file, (line) => parser.read(line), linesRead);
  }
  return parser.finish(input.file, options);
}
