// How sacreBLEU parts text into words, which differs from how the decoder does.
import { check, checkChoice } from "../base/check.ts";

/**
 * "13a" splits off ASCII punctuation as the WMT script does, and "intl" any punctuation or symbol.
 * "zh" also parts Chinese characters, and "char" all characters. "none" is for tokenised text.
 */
export type MetricTokenizer = "13a" | "none" | "zh" | "intl" | "char";

/** How text is prepared for scoring. */
export interface MetricTextOptions {
  /** The default is "13a" for BLEU and "none" for WER. The other metrics have none. */
  readonly tokenize?: MetricTokenizer;
  /** Whether to ignore case. The default is false, but true for TER. */
  readonly lowercase?: boolean;
}

export const METRIC_TEXT_OPTIONS = { tokenize: true, lowercase: true } as const;

// Python's white space: JavaScript's \s has U+FEFF, and lacks U+001C to U+001F and U+0085.
const SPACES = "\t-\r\x1c-\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000";
const WORD = new RegExp(`[^${SPACES}]+`, "g");
const NOT_SPACE = new RegExp(`[^${SPACES}]`);

export function splitAtWhiteSpace(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** Replacements, in the order that they apply. */
type Rules = readonly (readonly [RegExp, string])[];

function rewrite(text: string, rules: Rules): string {
  return rules.reduce((so, [pattern, replacement]) => so.replace(pattern, replacement), text);
}

/** White space at the end would count as what follows a full stop or a hyphen. */
function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && !NOT_SPACE.test(text[end - 1])) end--;
  return text.slice(0, end);
}

const ENTITIES: Rules = [[/&quot;/g, '"'], [/&amp;/g, "&"], [/&lt;/g, "<"], [/&gt;/g, ">"]];
const SYMBOLS: Rules = [[/[!-&(-+/:-@[-`{-~]/g, " $& "]];
/** Full stops and commas stay between digits, and hyphens unless after one. */
const STOPS: Rules = [[/(\D)([.,])/g, "$1 $2 "], [/([.,])(\D)/g, " $1 $2"], [/(\d)-/g, "$1 - "]];
const RULES_13A: Rules = [[/<skipped>/g, ""], [/-\n/g, ""], ...ENTITIES, ...SYMBOLS, ...STOPS];
/** The first range is where sacreBLEU's bounds for U+20000 to U+2A6D6 fall, read as 16 bits. */
const CHINESE = new RegExp(
  "[\u2001-\u2a6d\u2e80-\u2fdf\u2ff0-\u303f\u3100-\u312f\u31a0-\u31ef\u3200-\u4db5\u4e00-\u9fbb" +
    "\\uf900-\\ufa2d\\ufa30-\\ufa6a\\ufa70-\\ufad9\ufe10-\ufe1f\ufe30-\ufe4f\uff00-\uffef]",
  "g",
);
const RULES_ZH: Rules = [[CHINESE, " $& "], ...SYMBOLS, ...STOPS];
const RULES_INTL: Rules = [
  [/(\P{N})(\p{P})/gu, "$1 $2 "],
  [/(\p{P})(\P{N})/gu, " $1 $2"],
  [/\p{S}/gu, " $& "],
];

const SPACERS: Record<MetricTokenizer, (text: string) => string> = {
  "13a": (text) => rewrite(` ${trimEnd(text)} `, RULES_13A),
  "none": (text) => text,
  "zh": (text) => rewrite(trimEnd(text).slice(Math.max(0, text.search(NOT_SPACE))), RULES_ZH),
  "intl": (text) => rewrite(trimEnd(text), RULES_INTL),
  "char": (text) => [...text].join(" "),
};

export const METRIC_TOKENIZERS = Object.keys(SPACERS) as readonly MetricTokenizer[];

/** Whether the tokeniser finds words in text that has no spaces. */
export function partsCharacters(tokenize: MetricTokenizer | undefined): boolean {
  return tokenize === "zh" || tokenize === "char";
}

export function checkTextOptions({ tokenize = "13a", lowercase = false }: MetricTextOptions): void {
  checkChoice(tokenize, "tokenize", METRIC_TOKENIZERS);
  check(typeof lowercase === "boolean", "lowercase to be true or false", lowercase);
}

/** Checks the options, and returns the function from a sentence to its words. */
export function metricTokenizer(options: MetricTextOptions): (sentence: string) => string[] {
  checkTextOptions(options);
  const { tokenize = "13a", lowercase } = options;
  const space = SPACERS[tokenize];
  return (sentence) => splitAtWhiteSpace(space(lowercase ? sentence.toLowerCase() : sentence));
}

/** The part of a signature that tells whether case counts. */
export function caseSetting(lowercase: boolean | undefined): string {
  return lowercase ? "case:lc" : "case:mixed";
}

/** sacreBLEU's settings of TER. Each is false by default. */
export interface TerOptions {
  /** Sets punctuation apart from words. */
  readonly normalized?: boolean;
  /** Removes the common punctuation marks. */
  readonly noPunctuation?: boolean;
  /** Extends the other two to Chinese characters and to their punctuation. */
  readonly asianSupport?: boolean;
}

const RULES_TERCOM: Rules = [
  [/\n-/g, ""],
  [/\n/g, " "],
  ...ENTITIES,
  ...SYMBOLS,
  [/'s /g, " 's "],
  ...STOPS,
];
const IDEOGRAPH =
  /[\u2e80-\u2eff\u31c0-\u31ef\u3200-\u4dbf\u4e00-\u9fff\uf900-\ufaff\ufe30-\ufe4f]/g;
const ASIAN_MARK =
  /[\u3001\u3002\u3008-\u3011\u3014-\u301f\uff61-\uff65\u30fb\uff0e\uff0c\uff1f\uff1a\uff1b\uff01\uff02\uff08\uff09]/g;

/** The words that TER edits. */
export function tercomWords(sentence: string, options: TerOptions): string[] {
  const { normalized, noPunctuation, asianSupport } = options;
  let text = normalized ? rewrite(` ${trimEnd(sentence)} `, RULES_TERCOM) : sentence;
  if (normalized && asianSupport) {
    text = text.replace(IDEOGRAPH, " $& ").replace(ASIAN_MARK, " $& ");
  }
  if (noPunctuation) text = text.replace(/[.,?:;!"()]/g, "");
  return splitAtWhiteSpace(noPunctuation && asianSupport ? text.replace(ASIAN_MARK, "") : text);
}
