// The ways to write spans as a tag for each word, such as BIO.

/** Some words that belong together, such as a name. */
export interface TagSpan {
  /** Such as "PER". It is empty where the tags have no type, as in word segmentation. */
  readonly type: string;
  /** Its first word, counted from 0. */
  readonly start: number;
  /** The word after its last. */
  readonly end: number;
}

/** Where a word lies in its span, and whether it is next to another span of the same type. */
export interface WordRole {
  readonly isFirst: boolean;
  readonly isLast: boolean;
  readonly touchesBefore?: boolean;
  readonly touchesAfter?: boolean;
}

export const OUTSIDE = "O";

/** From the letters for the first, a middle, the last and the only word of a span. */
function byPlace([first, middle, last, only]: string): (role: WordRole) => string {
  return ({ isFirst, isLast }) => isFirst ? (isLast ? only : first) : isLast ? last : middle;
}

/**
 * How tags mark spans. BIO is also called IOB2. In IO a tag is O or a bare type, such as PERSON, and
 * a span is a run of one type. With "none", each tag describes one word.
 */
export type TagScheme =
  | "BIO"
  | "IOB1"
  | "BIOES"
  | "BILOU"
  | "BMES"
  | "IOE2"
  | "IOE1"
  | "IO"
  | "none";

/** A scheme whose tags start with a letter for the word's place in its span. */
export type SpanScheme = Exclude<TagScheme, "IO" | "none">;

const LETTERS: Readonly<Record<SpanScheme, (role: WordRole) => string>> = {
  BIO: byPlace("BIIB"),
  IOB1: ({ touchesBefore }) => touchesBefore ? "B" : "I",
  BIOES: byPlace("BIES"),
  BILOU: byPlace("BILU"),
  BMES: byPlace("BMES"),
  IOE2: byPlace("IIEE"),
  IOE1: ({ touchesAfter }) => touchesAfter ? "E" : "I",
};

export const SPAN_SCHEMES = Object.keys(LETTERS) as readonly SpanScheme[];
export const TAG_SCHEMES: readonly TagScheme[] = [...SPAN_SCHEMES, "IO", "none"];

export function hasLetters(scheme: TagScheme): scheme is SpanScheme {
  return scheme !== "IO" && scheme !== "none";
}

/** Whether a tag is O, or a letter of some scheme with or without a type. */
export function isSpanTag(tag: string): boolean {
  return /^(?:O|[BIESLUM](?:-.+)?)$/s.test(tag);
}

/** Whether a tag seems meant to start or continue a span, as B-PER, b_per and PER-B do. */
export function resemblesSpanTag(tag: string): boolean {
  return /^[BI][-_.:].|.[-_][BI]$/is.test(tag);
}

export function tagFor(scheme: SpanScheme, type: string, role: WordRole): string {
  const letter = LETTERS[scheme](role);
  return type === "" ? letter : `${letter}-${type}`;
}

/** What a tag other than O says for certain, in any scheme. */
export function readTag(tag: string): WordRole & { readonly type: string } {
  return { type: tag.slice(2), isFirst: "BSU".includes(tag[0]), isLast: "ELSU".includes(tag[0]) };
}

/** As conlleval reads tags: one that cannot continue the span before it starts another. */
export function spansOf(tags: readonly string[]): TagSpan[] {
  const spans: TagSpan[] = [];
  let open: { type: string; start: number; end: number } | undefined;
  tags.forEach((tag, position) => {
    if (tag === OUTSIDE) return void (open = undefined);
    const { type, isFirst, isLast } = readTag(tag);
    if (isFirst || open?.type !== type) spans.push(open = { type, start: position, end: position });
    open.end++;
    if (isLast) open = undefined;
  });
  return spans;
}

/** The same under any scheme. With none, each word is a span of its tag's type. */
export function spansUnder(scheme: TagScheme, tags: readonly string[]): TagSpan[] {
  if (hasLetters(scheme)) return spansOf(tags);
  if (scheme === "IO") return spansOf(tags.map((tag) => tag === OUTSIDE ? tag : `I-${tag}`));
  return tags.map((type, start) => ({ type, start, end: start + 1 }));
}

/** The tags of a sentence of some length, whose spans are in order. */
export function tagsOf(spans: readonly TagSpan[], scheme: SpanScheme, length: number): string[] {
  const tags = new Array<string>(length).fill(OUTSIDE);
  const touch = (left?: TagSpan, right?: TagSpan): boolean =>
    left?.end === right?.start && left?.type === right?.type;
  spans.forEach((span, i) => {
    for (let position = span.start; position < span.end; position++) {
      const [isFirst, isLast] = [position === span.start, position === span.end - 1];
      const touchesBefore = isFirst && touch(spans[i - 1], span);
      const touchesAfter = isLast && touch(span, spans[i + 1]);
      tags[position] = tagFor(scheme, span.type, { isFirst, isLast, touchesBefore, touchesAfter });
    }
  });
  return tags;
}

type TagLists = readonly (readonly string[])[];

/** How many of the tags a scheme would have written differently. */
export function countBreaches(lists: TagLists, scheme: SpanScheme): number {
  let count = 0;
  for (const tags of lists) {
    tagsOf(spansOf(tags), scheme, tags.length).forEach((tag, i) =>
      count += Number(tag !== tags[i])
    );
  }
  return count;
}

/** The scheme that explains the most tags. */
export function detectScheme(lists: TagLists): TagScheme {
  const tags = lists.flat();
  const distinct = [...new Set(tags)];
  if (!distinct.every(isSpanTag)) {
    // A few words with O may be a class like any other, such as pronouns.
    const isMostlyOutside = 2 * tags.filter((tag) => tag === OUTSIDE).length > tags.length;
    return isMostlyOutside && !distinct.some(resemblesSpanTag) ? "IO" : "none";
  }
  const breaches = SPAN_SCHEMES.map((scheme) => countBreaches(lists, scheme));
  const fewest = Math.min(...breaches);
  // Bare letters may be the names of classes, so they must fit a scheme exactly.
  const isDoubtful = fewest > 0 && distinct.every((tag) => tag.length === 1);
  return isDoubtful ? "none" : SPAN_SCHEMES[breaches.indexOf(fewest)];
}
