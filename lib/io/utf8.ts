import { concatenate } from "./chunks.ts";

const LENIENT = new TextDecoder("utf-8", { ignoreBOM: true });
const STRICT = new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

/** Where the last character starts if it has several bytes, and so may be cut off. */
function safeEnd(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3) && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

/** A strict, streaming decoder of UTF-8, over the lenient one for whole texts, which is faster. */
export class Utf8Stream {
  #held: Uint8Array = new Uint8Array(0);
  #isAtStart = true;

  /** Throws on bytes that are not UTF-8. */
  decode(chunk: Uint8Array, hasMore: boolean): string {
    const bytes = this.#held.length === 0 ? chunk : concatenate([this.#held, chunk]);
    const whole = bytes.subarray(0, hasMore ? safeEnd(bytes) : bytes.length);
    this.#held = bytes.subarray(whole.length);
    const text = LENIENT.decode(whole);
    if (text.includes("\ufffd")) STRICT.decode(whole);
    const hasMark = this.#isAtStart && text.startsWith("\ufeff");
    this.#isAtStart &&= text === "";
    return hasMark ? text.slice(1) : text;
  }
}
