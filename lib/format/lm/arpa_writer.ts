// Writes ARPA as bytes: a string for each of millions of lines would cost more than training does.
import { check } from "../../base/check.ts";
import { InputError, quote } from "../../base/errors.ts";
import { needDeno } from "../../base/runtime.ts";
import { listNgrams } from "../../lm/indexing.ts";
import { checkLanguageModel, type LanguageModel } from "../../lm/language_model.ts";
import type { NgramLevel, Ngrams } from "../../lm/ngrams.ts";
import { writeWhole } from "../../io/write.ts";

const CHUNK_BYTES = 1 << 16;
const MOST_NUMBER_BYTES = 32;
const [TAB, NEWLINE, SPACE, MINUS, POINT, ZERO] = new TextEncoder().encode("\t\n -.0");

/** Eight bytes are copied at a time, so a copy may read and write this far past its end. */
const STRIDE = 8;
/** The four characters of each number below 10,000. */
const DIGITS = new Int32Array(
  new TextEncoder().encode(Array.from({ length: 1e4 }, (_, n) => `${1e4 + n}`.slice(1)).join(""))
    .buffer,
);

/** Word i, with a space before it, is `bytes` from `first[i]` up to `first[i + 1]`. */
interface Spellings {
  readonly bytes: DataView;
  readonly first: Int32Array;
  readonly longest: number;
}

function spell(words: readonly string[]): Spellings {
  // KenLM ends a word at a carriage return too.
  const broken = words.find((word) => word.includes("\n") || word.includes("\r"));
  if (broken !== undefined) {
    throw new InputError(`ARPA has no escape for the line break in the word ${quote(broken)}`);
  }
  const bytes = new TextEncoder().encode(`\n${words.join("\n")}\n${" ".repeat(STRIDE)}`);
  const first = new Int32Array(words.length + 1);
  let longest = 0;
  for (let id = 0; id < words.length; id++) {
    bytes[first[id]] = SPACE;
    first[id + 1] = bytes.indexOf(NEWLINE, first[id]);
    longest = Math.max(longest, first[id + 1] - first[id]);
  }
  return { bytes: new DataView(bytes.buffer), first, longest };
}

/** Returns where the copy ends. */
function copy(from: DataView, start: number, length: number, to: DataView, at: number): number {
  for (let i = 0; i < length; i += STRIDE) {
    to.setInt32(at + i, from.getInt32(start + i, true), true);
    to.setInt32(at + i + 4, from.getInt32(start + i + 4, true), true);
  }
  return at + length;
}

/** The shortest spelling that reads back as the same 32-bit float. */
function putAnyNumber(out: DataView, at: number, value: number): number {
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = String(Number(value.toPrecision(digits)));
  for (let i = 0; i < text.length; i++) out.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

/** Puts enough digits to read back as the same 32-bit float, and returns where they end. */
function putNumber(out: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (!(size < 10 && (size >= 1e-4 || size === 0))) return putAnyNumber(out, at, value);
  const whole = size | 0;
  out.setUint8(at, MINUS);
  at += Number(value < 0);
  out.setUint8(at, ZERO + whole);
  out.setUint8(at + 1, POINT);
  let decimals = 7;
  let scale = 1e7;
  for (; Math.fround(Math.floor(size * scale + 0.5) / scale) !== size; scale *= 10) decimals++;
  const fraction = Math.floor((size - whole) * scale + 0.5) * (1e12 / scale);
  const high = fraction / 1e8 | 0;
  const rest = fraction - high * 1e8 | 0;
  const middle = rest / 1e4 | 0;
  out.setInt32(at + 2, DIGITS[high], true);
  out.setInt32(at + 6, DIGITS[middle], true);
  out.setInt32(at + 10, DIGITS[rest - middle * 1e4], true);
  while (decimals > 1 && out.getUint8(at + 1 + decimals) === ZERO) decimals--;
  return at + 2 + decimals;
}

/** Writes the lines of one order into chunks. */
class SectionWriter {
  readonly #levels: readonly NgramLevel[];
  readonly #spellings: Spellings;
  readonly #out: DataView;
  #next = 0;

  /** The order to write is the last of `levels`. */
  constructor(levels: readonly NgramLevel[], spellings: Spellings) {
    this.#levels = levels;
    this.#spellings = spellings;
    const longestLine = 2 * MOST_NUMBER_BYTES + levels.length * spellings.longest;
    this.#out = new DataView(new ArrayBuffer(CHUNK_BYTES + longestLine + STRIDE));
  }

  /** The next lines, valid until the next call. Empty when there are no more. */
  nextChunk(): Uint8Array {
    const out = this.#out;
    const top = this.#levels.length - 1;
    const { prefix, lastWord, log10Probability, log10BackOff } = this.#levels[top];
    let at = 0;
    let ngram = this.#next;
    // Neighbours share their prefix, which is copied from the line before.
    let [latestPrefix, prefixAt, prefixLength] = [-1, 0, 0];
    for (; at < CHUNK_BYTES && ngram < prefix.length; ngram++) {
      const start = at = putNumber(out, at, log10Probability[ngram]);
      if (prefix[ngram] === latestPrefix) at = copy(out, prefixAt, prefixLength, out, at);
      else {
        at = this.#putWords(at, top - 1, latestPrefix = prefix[ngram]);
        prefixAt = start;
        prefixLength = at - start;
      }
      at = this.#putWord(at, lastWord[ngram]);
      out.setUint8(start, TAB);
      if (log10BackOff.length > 0) {
        out.setUint8(at, TAB);
        at = putNumber(out, at + 1, log10BackOff[ngram]);
      }
      out.setUint8(at++, NEWLINE);
    }
    this.#next = ngram;
    return new Uint8Array(out.buffer, 0, at);
  }

  #putWords(at: number, level: number, ngram: number): number {
    if (level < 0) return at;
    const { prefix, lastWord } = this.#levels[level];
    return this.#putWord(this.#putWords(at, level - 1, prefix[ngram]), lastWord[ngram]);
  }

  #putWord(at: number, word: number): number {
    const { bytes, first } = this.#spellings;
    return copy(bytes, first[word], first[word + 1] - first[word], this.#out, at);
  }
}

export function* arpaChunks({ words, levels }: Ngrams): Generator<string | Uint8Array> {
  const spellings = spell(words);
  const counts = levels.map(({ lastWord }, n) => `ngram ${n + 1}=${lastWord.length}\n`);
  yield `\\data\\\n${counts.join("")}`;
  for (let order = 1; order <= levels.length; order++) {
    yield `\n\\${order}-grams:\n`;
    const section = new SectionWriter(levels.slice(0, order), spellings);
    for (let chunk; (chunk = section.nextChunk()).length > 0;) yield chunk;
  }
  yield "\n\\end\\\n";
}

/**
 * Writes a language model as ARPA, whole or not at all, and gzipped if the name ends in ".gz".
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { trainLanguageModel } from "@coppice/coppice";
 * const path = await Deno.makeTempFile();
 * await writeArpa(path, await trainLanguageModel(["a cat"], { order: 2 }));
 * assert.match(await Deno.readTextFile(path), /a cat/);
 * ```
 */
export async function writeArpa(path: string, model: LanguageModel): Promise<void> {
  needDeno("writeArpa");
  check(typeof path === "string", "the path of a file", path);
  checkLanguageModel(model);
  await writeWhole(path, arpaChunks(listNgrams(model)));
}
