export type { SymbolUnits } from "./alphabet.ts";
export {
  type CtcDecoder,
  ctcDecoder,
  type CtcDecoderOptions,
  type CtcSearchOptions,
  type Transcript,
} from "./decoder.ts";
export type { WordScoreOptions } from "./word_scores.ts";
export type { TimedWord } from "./word_times.ts";
