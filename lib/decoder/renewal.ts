import { guardedDecoder } from "./exact_guard.ts";
import type { DecodeOne, DecoderSetup } from "./sentence_decoder.ts";

/** A decoder keeps every rule that it has needed, so a long text needs new ones. */
const CHARACTERS_FOR_A_DECODER = 1 << 20;
const CHARACTERS_IN_A_WORD = 5;

/** Decodes any number of sentences on one thread, in bounded memory. */
export function renewedDecoder(setup: DecoderSetup): DecodeOne {
  let decode: DecodeOne;
  let characters = Infinity;
  return (input, constraints) => {
    if (characters > CHARACTERS_FOR_A_DECODER) {
      decode = guardedDecoder(setup);
      characters = 0;
    }
    characters += 1 +
      (typeof input === "string" ? input.length : CHARACTERS_IN_A_WORD * input.arcs.length);
    return decode(input, constraints);
  };
}
