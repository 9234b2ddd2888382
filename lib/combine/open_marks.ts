// Which brackets, quotes and tags are open after each word. A path may pass from one output to
// another only where the same ones are, so it ends with no more open than some output did.
import { PairTable } from "../base/pair_table.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { SplitOutput } from "./words.ts";

/** Each pair is an opening mark, and one that closes it in some language. */
const PAIRS = new Set(
  `() [] {} （） ［］ ｛｝ 「」 『』 【】 〔〕 《》 〈〉 «» »« »» ‹› ›‹ "" “” ”” „“ „” '' ‘’ ‚‘ ‚’ ¿? ¡!`
    .split(" "),
);
const MARK = /[\p{Ps}\p{Pe}\p{Pi}\p{Pf}"'¿?¡!]|\*\*/gu;
/** A tag of BBCode, such as [b], [url=…] or [/b]. */
const SQUARE_TAG = /\[(\/?)([a-z]\w{0,30})(?:[= ][^[\]]{0,2000})?\]/gi;
const NONE_OPEN = 0;

/** Each is named as an HTML tag would be. Without its closing tag, "[sic]" is only brackets. */
function squareTags(text: string): { mark: string; index: number }[] {
  const tags = [...text.matchAll(SQUARE_TAG)];
  const closed = new Set(tags.filter(([, slash]) => slash).map(([, , name]) => name));
  // The mark takes effect at the last bracket, where the tag's own brackets have just closed.
  return tags.filter(([, , name]) => closed.has(name)).map((found) => {
    const [tag, slash, name] = found;
    return { mark: `<${slash}${name}`, index: found.index + tag.length - 1 };
  });
}

/** Numbers the stacks of open marks, for all the outputs of one input. */
export class OpenMarks {
  readonly #marks = new Vocabulary();
  readonly #stacks = new PairTable();
  readonly #tops: string[] = [""];
  readonly #below: number[] = [NONE_OPEN];

  /** The stack after each word. A closing mark that closes nothing stays on it. */
  after({ text, words, ends, kept }: SplitOutput): Int32Array {
    const found = [
      ...kept.filter(({ kind }) => kind === "tag")
        .map(({ text, start }) => ({ mark: /^<\/?[^\s/>]*/.exec(text)![0], index: start })),
      ...Array.from(text.matchAll(MARK), ({ 0: mark, index }) => ({ mark, index })),
      ...squareTags(text),
    ].sort((a, b) => a.index - b.index);
    const stacks = new Int32Array(words.length);
    for (let word = 0, next = 0, span = 0, stack = NONE_OPEN; word < words.length; word++) {
      for (; next < found.length && found[next].index < ends[word]; next++) {
        const { mark, index } = found[next];
        while (span < kept.length && kept[span].end <= index) span++;
        const isInKept = kept[span]?.start <= index && mark[0] !== "<";
        if (!isInKept) {
          stack = this.#read(stack, mark, text.slice(Math.max(0, index - 1), index + 2));
        }
      }
      stacks[word] = stack;
    }
    return stacks;
  }

  #read(stack: number, mark: string, surroundings: string): number {
    const top = this.#tops[stack];
    const isApostrophe = mark === "'" || mark === "’";
    if (isApostrophe && /^[a-z\dÀ-ӿ]['’][a-zÀ-ӿ]/i.test(surroundings)) return stack;
    const closes = PAIRS.has(top + mark) || (mark === "**" && top === mark) ||
      mark === `</${top.slice(1)}`;
    if (closes) return this.#below[stack];
    const endsWord = isApostrophe && /^[\p{L}\d]/u.test(surroundings);
    if (endsWord || mark === "?" || mark === "!") return stack;
    const pushed = this.#stacks.intern(stack, this.#marks.intern(mark), this.#tops.length);
    [this.#tops[pushed], this.#below[pushed]] = [mark, stack];
    return pushed;
  }
}
