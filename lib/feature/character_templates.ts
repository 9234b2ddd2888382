// Templates for a source that is characters. As in built_in.ts, what a name fires never changes.
import { HASH_SEED, mix } from "../base/hash.ts";
import { FEATURE_TEMPLATES } from "./built_in.ts";
import type { FeatureTemplate, Hashed, NamePart, RuleSpan, Word } from "./template.ts";
import { AFTER_SENTENCE } from "./words.ts";

/** Some characters, as a chain back from the last, which is spelt only if a name is asked for. */
class CharacterRun implements Hashed {
  readonly hash: number;

  constructor(readonly last: Word, readonly before?: CharacterRun) {
    this.hash = mix(before?.hash ?? HASH_SEED, last.hash) >> 2;
  }

  get text(): string {
    return (this.before?.text ?? "") + this.last.text;
  }
}

/** Calls `pair` with each context of the character at a position. */
type Contexts = (
  span: RuleSpan,
  position: number,
  pair: (place: number, context: NamePart) => void,
) => void;

/** Each character and what it is linked to, with each of its contexts. */
function inContexts(name: string, contexts: Contexts): FeatureTemplate {
  return {
    name,
    span({ source, target, links }, span, fire) {
      for (let at = 0; at < source.length && links.length > 0; at++) {
        const [first = "∅", second] = links.filter((link) => link[0] === at).map((link) =>
          target[link[1]]
        );
        contexts(
          span,
          span.positions[at],
          (place, context) => fire(place, context, source[at], first, second),
        );
      }
    },
  };
}

/** Every n-gram that holds the character, within a reach to the left and one to the right. */
function windows(left: number, right: number, form: (word: Word) => Word): Contexts {
  return (span, position, pair) => {
    for (let start = Math.max(-1, position - left); start <= position; start++) {
      let run: CharacterRun | undefined;
      for (let last = start; last <= position + right && run?.last !== AFTER_SENTENCE; last++) {
        run = new CharacterRun(form(span.word(last)), run);
        if (last >= position) pair(position - start, run);
      }
    }
  };
}

const LONGEST_AFFIX = 4;
const FARTHEST = 8;

/** The entry's first and last characters, and how far its ends are, which tell where stress falls. */
const affixes: Contexts = (span, position, pair) => {
  let end = span.end;
  while (span.word(end) !== AFTER_SENTENCE) end++;
  let [prefix, suffix]: (CharacterRun | undefined)[] = [];
  for (let length = 1; length <= LONGEST_AFFIX; length++) {
    pair(length, prefix = new CharacterRun(span.word(length - 1), prefix));
    pair(-length, suffix = new CharacterRun(span.word(end - length), suffix));
  }
  pair(Math.min(FARTHEST, position), "from the start");
  pair(Math.min(FARTHEST, end - position), "from the end");
};

/** The templates of the default recipe where the source is characters. */
export const CHARACTER_TEMPLATES: readonly FeatureTemplate[] = Object.freeze([
  ...FEATURE_TEMPLATES,
  inContexts("Window", windows(4, 4, (word) => word)),
  inContexts("ClassWindow", windows(3, 5, (word) => word.class)),
  inContexts("Affix", affixes),
]);
