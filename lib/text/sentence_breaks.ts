// Where a line may be cut, so that its parts are translated one by one.

/** From `start` up to `end`. */
export type Stretch = readonly [start: number, end: number];

/** White space, or the place after a stop of a script that has no spaces. */
const GAP = /\s+|(?<=[。？！][\p{Pe}\p{Pf}]{0,3})(?![\p{Pe}\p{Pf}。？！\s])/gu;
/** White space that lays text out, as in a table or a help text. */
const LAYOUT = /[\t\n]|\s{3}/;
const STOP = /(?<!\p{L})(\p{L}*)([.?!…。？！।؟])[\p{Pe}\p{Pf}"']*$/u;
const LOOK_BACK = 100;

function endsSentence(before: string, next: string): boolean {
  const [, word, stop] = STOP.exec(before) ?? [];
  if (stop !== "." || word === "") return stop !== undefined;
  const isShort = word.length <= 3 || word === "Prof";
  const isAbbreviation = isShort &&
    (word.length === 1 || /^\p{Lu}/u.test(word) || /[\p{Ll}\d]/u.test(next));
  return !isAbbreviation;
}

/** The stretches of a line between its breaks, which have no white space at their ends. */
export function stretchesBetweenBreaks(
  line: string,
  breaks: { readonly atLayout: boolean; readonly atStops: boolean },
): Stretch[] {
  const stretches: Stretch[] = [];
  let start = 0;
  for (const { 0: gap, index } of line.matchAll(GAP)) {
    const after = index + gap.length;
    const isBreak = index === 0 || after === line.length || (breaks.atLayout && LAYOUT.test(gap)) ||
      (breaks.atStops &&
        endsSentence(line.slice(Math.max(0, index - LOOK_BACK), index), line[after]));
    if (!isBreak) continue;
    if (index > start) stretches.push([start, index]);
    start = after;
  }
  return start < line.length ? [...stretches, [start, line.length]] : stretches;
}
