// The parts of raw text that a translation must leave as they are.
import { check } from "../base/check.ts";

/** What sort of text is kept. "own" is a match of one of the user's patterns. */
export type KeptKind = "own" | "tag" | "url" | "placeholder" | "option" | "path" | "code";

/** A stretch of text that must not change. */
export interface KeptSpan {
  /** The index of its first character. */
  readonly start: number;
  /** The index after its last character. */
  readonly end: number;
  /** Its characters. */
  readonly text: string;
  /** What sort of text it is. */
  readonly kind: KeptKind;
}

// Every repetition is bounded, or can start only where a word starts, so the search is linear.
const raw = String.raw;
const WORD_START = raw`(?<![\p{L}\p{M}\w])`;
const WORD_END = raw`(?![\p{L}\p{M}\w])`;
const AFTER_SPACE = raw`(?<![^\s\p{Ps}\p{Pi}\p{Pf}"'\x60=|,])`;
const ATTRIBUTE = raw`\s{1,20}[\w:@.-]{1,50}`;
const VALUE = raw`\s?=\s?(?:"[^"<]{0,2000}"|'[^'<]{0,2000}'|[^\s"'<>=]{1,2000})`;
const COUNT = raw`(?:\d{1,9}|\*(?:\d{1,2}\$)?)`;
const FILE_NAME = raw`[\p{L}\w.~+@*-]{0,255}[\p{L}\w*+]`;
const EXTENSIONS = "c|cfg|conf|cpp|css|csv|deb|dll|exe|gz|h|html?|ini|java|jpe?g|js|json|log|md|" +
  "pdf|png|po|py|sh|so|svg|tar|toml|ts|txt|xml|ya?ml|zip";

/** Of those that match at one place, the first is taken. */
const BUILT_IN: Readonly<Record<Exclude<KeptKind, "own">, readonly string[]>> = {
  tag: [
    raw`<!--[^<]{0,2000}?-->`,
    // Bare words are attributes only beside one with a value: "<standard input>" is prose.
    raw`</?\p{LC}[\p{LC}\w:.-]{0,50}(?:(?:${ATTRIBUTE}){0,3}${ATTRIBUTE}${VALUE}` +
    raw`(?:${ATTRIBUTE}(?:${VALUE})?){0,50})?\s?/?>`,
    raw`</?\d{1,3}/?>`,
  ],
  url: [
    raw`${WORD_START}(?:[a-z]{2,10}://|www\.|mailto:)[\w.~:/?#@!$&*+,;=%{}-]{0,2000}[\w/}]`,
    raw`(?<![\w.+-])[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{1,63}){1,9}`,
  ],
  placeholder: [
    raw`%[A-Z_]{3,50}%(?![a-z])|@[A-Z_]{3,50}@|<%[\w$]{1,5}>`,
    // printf and strftime, but not the percent sign of "10%ige". A space is no flag: "5% off".
    raw`(?<!\d(?=%\.?\p{L}{2}))%(?:\d{1,2}\$|\(\w{1,50}\))?[-+#0'_^:]{0,4}${COUNT}?` +
    raw`(?:\.${COUNT}?)?(?:<PRI\w{2,10}>|(?:hh|ll|[hlLqjztEO])?[A-Za-z@%])`,
    raw`(?<!\d)%\d{1,2}`,
    raw`\{\{[^{}]{1,200}\}\}|\{%[^{}]{1,200}%\}`,
    raw`[$%#]?\{[\w.$\[\]]{0,100}(?:[:!,][^{}]{1,100})?\}`,
    raw`\$\(\w{1,100}\)|${WORD_START}\$(?:[A-Za-z_]\w{0,100}|\d(?![\d.,]?\d))`,
    raw`&(?:[A-Za-z]{2,10}|#\d{1,7}|#x[\dA-Fa-f]{1,6});`,
  ],
  option: [
    raw`(?<![\p{L}\w-])--[A-Za-z](?:[\w-]{0,100}\w)?(?:=[a-z\d][\w-]{0,100})?`,
    // Letters that spell a word are more often dialogue, as in "-Yes", than an option.
    raw`(?:${AFTER_SPACE}|(?<=-\w/))-(?![A-Z]?[a-z]{0,11}[aeiouy][a-z]{1,11}${WORD_END})` +
    raw`(?![A-Za-z]{1,11}[aeiouy]${WORD_END})[A-Za-z][A-Za-z\d]{0,11}${WORD_END}`,
  ],
  path: [
    raw`${AFTER_SPACE}(?:~|\.\.?)?(?:/${FILE_NAME}){1,50}/?`,
    // A folder's name may have spaces, as in "C:\Program Files\x".
    raw`(?:${WORD_START}[A-Za-z]:|\\)(?:\\${FILE_NAME}(?:(?: [\p{Lu}(][\p{L}\w()]{0,50}){1,3}(?=\\))?){1,50}\\?`,
    raw`(?<![\p{L}\w./-])(?:[\w.-]{1,255}/){0,20}[\w.*-]{1,255}\.(?:${EXTENSIONS})${WORD_END}`,
  ],
  code: [
    // Not the two openings of `this' and `that'.
    raw`\x60(?!\s)[^\x60\n]{1,200}(?<!\s)\x60(?![\p{L}\w%])`,
    raw`\\[nt](?![a-z])|\\[A-Za-z]{1,30}|\[[A-Za-z](?:/[A-Za-z?]){1,9}\]`,
    raw`${WORD_START}[A-Za-z_][\w.:]{0,100}\(\)`,
    raw`${WORD_START}[A-Za-z][A-Za-z\d]{0,50}(?:(?:_|::)[A-Za-z\d]{1,50}){1,20}${WORD_END}`,
    raw`${WORD_START}[A-Za-z]{1,4}(?:\+\+|#)${WORD_END}`,
  ],
};

const KEPT = new RegExp(
  Object.entries(BUILT_IN).map(([kind, forms]) => `(?<${kind}>${forms.join("|")})`).join("|"),
  "gu",
);

/** Throws unless these are regular expressions. */
export function checkPatterns(patterns: readonly RegExp[]): void {
  const isValid = Array.isArray(patterns) && patterns.every((one) => one instanceof RegExp);
  check(isValid, "the patterns to keep as an array of regular expressions", patterns);
}

/**
 * Finds what a translation must keep: placeholders, tags, URLs, paths, command-line options and
 * code, and any match of `patterns`. The spans are in order and do not overlap. Of two that would,
 * the one that starts first is taken, and of two that start together, the user's own.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const spans = findKept("Run <b>Acme</b> with --force on %s.", [/Acme/]);
 * assert.deepEqual(spans.map(({ text }) => text), ["<b>", "Acme", "</b>", "--force", "%s"]);
 * ```
 */
export function findKept(text: string, patterns: readonly RegExp[] = []): KeptSpan[] {
  check(typeof text === "string", "a text as a string", text);
  checkPatterns(patterns);
  const own = patterns.map((one) => new RegExp(one, `${one.flags.replace(/[gy]/g, "")}g`));
  const matches = [...own, KEPT]
    .flatMap((pattern) => Array.from(text.matchAll(pattern), (match) => ({ pattern, match })))
    .sort((a, b) => a.match.index - b.match.index);
  const spans: KeptSpan[] = [];
  for (const { pattern, match: { 0: found, index: start, groups } } of matches) {
    if (found === "" || start < (spans.at(-1)?.end ?? 0)) continue;
    const kind = pattern === KEPT ? Object.keys(groups!).find((name) => groups![name]) : "own";
    spans.push({ start, end: start + found.length, text: found, kind: kind as KeptKind });
  }
  return spans;
}
