import { IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import { Vocabulary } from "./vocabulary.ts";
import { splitWords } from "./words.ts";

/** Tokenised sentences as word ids in shared memory. */
export interface EncodedText {
  readonly words: readonly string[];
  /** Sentence i is `tokens` from `firstToken[i]` up to `firstToken[i + 1]`. */
  readonly firstToken: Int32Array;
  readonly tokens: Int32Array;
}

/** Encodes text a sentence at a time, so that it need not be held as strings. */
export class TextEncoding {
  readonly #vocabulary = new Vocabulary();
  readonly #firstToken = IntList.of(0);
  readonly #tokens = new IntList();

  add(sentence: string): void {
    for (const word of splitWords(sentence)) this.#tokens.push(this.#vocabulary.intern(word));
    this.#firstToken.push(this.#tokens.length);
  }

  finish(): EncodedText {
    const arrays = share({ firstToken: this.#firstToken.view(), tokens: this.#tokens.view() });
    return { words: this.#vocabulary.words, ...arrays };
  }
}

export function encodeText(sentences: Iterable<string>): EncodedText {
  const encoding = new TextEncoding();
  for (const sentence of sentences) encoding.add(sentence);
  return encoding.finish();
}
