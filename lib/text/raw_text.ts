// Commas are no evidence here: some tokenised corpora leave them attached to words.
const ATTACHED_STOP = /[^\s.?!。？！…][.?!。？！…]+["'”’»)]*\s*$/u;
const DETACHED_STOP = /\s[.?!。？！…]+(\s+["'”’»)])*\s*$/u;
/** Longer than nearly any word of these scripts. */
const UNSEGMENTED = /[\p{sc=Han}\p{sc=Hira}]{7}|\p{sc=Thai}{25}/u;
/** French puts a space before these in raw text too. */
const FRENCH_STOP = /^\p{Lu}.*\s[?!]\s*$/u;
const CAPITAL = /\p{Lu}/u;

const SAMPLE_SIZE = 1000;

/** Evenly spaced lines, enough to judge a text by. */
export function sampleOf(lines: readonly string[]): string[] {
  const step = Math.ceil(lines.length / SAMPLE_SIZE);
  return lines.filter((_, index) => index % step === 0);
}

/** Guesses whether text has yet to be tokenised, chiefly from how its sentences end. */
export function looksRaw(lines: readonly string[]): boolean {
  let raw = 0;
  let tokenised = 0;
  let capitalised = 0;
  for (const line of lines) {
    if (UNSEGMENTED.test(line) || ATTACHED_STOP.test(line)) raw++;
    else if (DETACHED_STOP.test(line) && !FRENCH_STOP.test(line)) tokenised++;
    if (CAPITAL.test(line)) capitalised++;
  }
  return raw === tokenised ? 2 * capitalised > lines.length : raw > tokenised;
}
