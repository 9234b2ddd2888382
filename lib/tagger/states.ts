// The states of a tagger's chain. Spans are learnt as BIOES whatever scheme the data has, because a
// span's last word is then told from its others, and because each span is one fixed run of states.
import {
  hasLetters,
  OUTSIDE,
  readTag,
  spansUnder,
  tagFor,
  type TagScheme,
  tagsOf,
  type TagSpan,
} from "./schemes.ts";

const WHOLE = { isFirst: true, isLast: true };

/** The name of each word's state. */
export function stateNamesOf(tags: readonly string[], scheme: TagScheme): readonly string[] {
  return scheme === "none" ? tags : tagsOf(spansUnder(scheme, tags), "BIOES", tags.length);
}

export class TagStates {
  readonly scheme: TagScheme;
  readonly names: readonly string[];
  /** Whether a sentence may start in each state, and whether it may end in it. */
  readonly roles: readonly { type: string; isFirst: boolean; isLast: boolean }[];

  constructor(names: readonly string[], scheme: TagScheme) {
    this.scheme = scheme;
    this.names = names;
    this.roles = names.map((name) =>
      scheme === "none" || name === OUTSIDE ? { type: name, ...WHOLE } : readTag(name)
    );
  }

  /** The states that some sentences use, and one that can stand alone if none of those can. */
  static usedBy(stateLists: readonly (readonly string[])[], scheme: TagScheme): TagStates {
    const names = new Set(stateLists.flat());
    if (scheme === "IO") names.add(OUTSIDE);
    const used = new TagStates([...names].sort(), scheme);
    if (used.roles.some(({ isFirst, isLast }) => isFirst && isLast)) return used;
    return new TagStates([...used.names, tagFor("BIOES", used.roles[0].type, WHOLE)], scheme);
  }

  /** The scores of transitions [from, to] that rule out every impossible sequence. */
  constraints(): Float64Array {
    const outside = this.roles[this.names.indexOf(OUTSIDE)];
    return Float64Array.from(this.roles.flatMap((from) =>
      this.roles.map((to) => {
        const fits = from.isLast ? to.isFirst : !to.isFirst && to.type === from.type;
        // IO cannot write two spans of one type that touch.
        const touches = from.isLast && to.type === from.type && from !== outside && to !== outside;
        return fits && !(touches && this.scheme === "IO") ? 0 : -Infinity;
      })
    ));
  }

  spansOf(path: readonly number[]): TagSpan[] {
    const names = path.map((state) => this.names[state]);
    return spansUnder(this.scheme === "none" ? "none" : "BIOES", names);
  }

  /** A path's tags, in the scheme of the training data. */
  tagsOf(path: readonly number[]): string[] {
    if (!hasLetters(this.scheme)) return path.map((state) => this.roles[state].type);
    return tagsOf(this.spansOf(path), this.scheme, path.length);
  }

  /** A state's tag. In IOB1 and IOE1 it depends on whether a span of the same type is next to it. */
  tagOf(state: number, touches: { touchesBefore?: boolean; touchesAfter?: boolean } = {}): string {
    const { type, ...role } = this.roles[state];
    if (!hasLetters(this.scheme) || this.names[state] === OUTSIDE) return type;
    return tagFor(this.scheme, type, { ...role, ...touches });
  }
}
