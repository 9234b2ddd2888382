// Language models from bytes, for the core, which reads no files.
import { checkOptions } from "../../base/options.ts";
import { SIGNATURE_BYTES } from "../../io/binary_files.ts";
import { chunksOf, concatenate, peek } from "../../io/chunks.ts";
import {
  asBytes,
  claimedLength,
  decodeContainer,
  startsAsContainer,
} from "../../io/container_bytes.ts";
import { READ_OPTIONS, type ReadOptions } from "../../io/line_stream.ts";
import type { LanguageModel } from "../../lm/language_model.ts";
import { parseArpaStream } from "./arpa_parser.ts";
import { storedLanguageModel } from "./stored.ts";

/**
 * Loads a language model from the bytes of an ARPA file or of a compiled model, gzipped or not. It
 * reads no file, so it also runs in Node.js and in browsers.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const arpa = "\\data\\\nngram 1=3\n\\1-grams:\n-1 <unk>\n-99 <s>\n-0.1 </s>\n\\end\\";
 * assert.equal((await loadLanguageModel(new TextEncoder().encode(arpa))).order, 1);
 * ```
 */
export async function loadLanguageModel(
  bytes: Uint8Array | ArrayBuffer,
  options: ReadOptions = {},
): Promise<LanguageModel> {
  checkOptions("loadLanguageModel", options, READ_OPTIONS);
  const stream = await peek(chunksOf(asBytes(bytes)), ({ length }) => length >= SIGNATURE_BYTES);
  if (!startsAsContainer(stream.head)) {
    return await parseArpaStream({ ...stream, file: "the language model" }, options);
  }
  const pieces: Uint8Array[] = [];
  // Gzipped bytes are unpacked no further than the container says that it goes.
  let missing = claimedLength(stream.head);
  for await (const chunk of stream.chunks) {
    pieces.push(chunk);
    if ((missing -= chunk.length) < 0) break;
  }
  return await storedLanguageModel((...how) => decodeContainer(concatenate(pieces), ...how));
}
