// How each kind of text file starts. A signature is something that no other kind has by chance.

/** Lattices and n-best lists are forests, a phrase table is a grammar, and sentences are text. */
export type ContentKind = "forests" | "grammar" | "weights" | "lm" | "text";

export interface Signature {
  /** The readers that take it. */
  readonly kinds: readonly ContentKind[];
  /** What messages call it. */
  readonly description: string;
  /** `first` is the first line of `sample` that is not blank. */
  matches(first: string, sample: string): boolean;
}

/** Moses may write no space after the id. Elsewhere, bars inside a word are part of it. */
export const NBEST_ID = /^[ \t]*(\d+)[ \t]*\|\|\|/;
const BARE_NUMBERS = /^[-+.\deE \t]+$/;
const NUMBER = String.raw`-?(?:\d[-+.\de]*|inf(?:inity)?)`;
/** Two whole numbers with nothing after them are likelier to be one cost with a decimal comma. */
const KALDI_COSTS = new RegExp(
  String.raw`^\d+(?:[ \t]+\S+){0,3}[ \t]+(?!\d+,\d+[ \t]*$)${NUMBER},${NUMBER}(?:,[\d_]*)?[ \t]*$`,
  "im",
);
const KALDI_NAME =
  /^\s*(\S+)[ \t]*\n(?:\s*\n\S+[ \t]*\n)?\d+[ \t]+\d+([ \t]+\S+){1,3}[ \t]*(\n\d|$)/;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"\s*`;
/** An object, or a list of two or more strings. Either may be within a list. */
const JSON_START = new RegExp(
  String.raw`^\s*(\[\s*)?(\{\s*${STRING}:|\[\s*${STRING},\s*${STRING}[,\]])`,
);
const MARKUP =
  /^\s*<(\?xml|!DOCTYPE|!--|(tmx|xliff|mteval|dataset|(src|ref|tst)set|html)[\s>]|(doc|seg)\s+\w+=|seg>)/i;

/** A phrase may be a number too, but then a link or nothing follows its scores, not a total. */
export function isNbestLine(line: string): boolean {
  const [, , features = "", score = ""] = line.split("|||", 4);
  if (!NBEST_ID.test(line)) return false;
  return !BARE_NUMBERS.test(features) || features.trim() === "" || /(^|\s)-/.test(features) ||
    /^\s*-?[\d.]+(e[-+]?\d+)?\s*$/i.test(score) || score.includes("= ");
}

function signature(
  description: string,
  kinds: readonly ContentKind[],
  test: RegExp | Signature["matches"],
): Signature {
  const matches: Signature["matches"] = test instanceof RegExp
    ? (first, sample) => test.test(test.multiline ? sample : first)
    : test;
  return { description, kinds, matches };
}

/** In the order in which they are tried. A pattern is for the first line, or with `m` for any. */
export const SIGNATURES = {
  irstlm: signature(
    "a model in IRSTLM's own form, which only looks like ARPA; use compile-lm --text=yes on it",
    [],
    /^\s*([iq]ARPA|Q?blmtI?)(\s|$)/,
  ),
  arpa: signature("an ARPA language model", ["lm"], /^[ \t]*\\data\\\s+ngram\s/m),
  markup: signature("XML or SGML", ["text"], MARKUP),
  cdecForest: signature(
    "a forest of cdec's",
    ["forests"],
    (_, sample) => /^\s*\{\s*"(rules|features|edges|node|is_sorted)"\s*:\s*[[{tfn]/.test(sample),
  ),
  sockeye: signature(
    "Sockeye's output",
    ["forests", "text"],
    (first) =>
      first.startsWith("{") && /"scores?"\s*:/.test(first) &&
      /"(sentence_id"\s*:|translations"\s*:\s*\[)/.test(first),
  ),
  json: signature("JSON", ["weights", "text"], (_, sample) => JSON_START.test(sample)),
  headedJson: signature(
    "JSON under a comment or in a Markdown fence; remove what is not JSON",
    ["weights"],
    (first, sample) =>
      /^\s*(```|\/\/)/.test(first) &&
      JSON_START.test(sample.slice(sample.indexOf(first) + first.length)),
  ),
  fairseq: signature(
    "fairseq's output",
    ["forests", "text"],
    /^(S-\d+\t|[HD]-\d+\t-?[\di]|Namespace\(\w+=|[-\d :,]+\| INFO \| fairseq)/m,
  ),
  nbest: signature(
    "an n-best list",
    ["forests"],
    (first) =>
      isNbestLine(first) &&
      /[=:]\s*-?\d|\|\|\|\s*-?\d/.test(first.split("|||").slice(2).join("|||")),
  ),
  plf: signature("lattices in PLF", ["forests"], /^\s*\(\s*\(\s*\(\s*['"].*\d\s*\)/),
  htk: signature(
    "a lattice of HTK's",
    ["forests"],
    /^[ \t]*(J=\d+[ \t]+(S|START|E|END)=\d|(N|NODES)=\d+[ \t]+(L|LINKS)=\d)/m,
  ),
  kaldi: signature(
    "lattices of Kaldi's",
    ["forests"],
    (first, sample) =>
      /\D/.test(KALDI_NAME.exec(sample.slice(0, 1000))?.[1] ?? "") ||
      (/^(\S+\s*$|\d+\s+\d+\s)/.test(first) && /^\d+[ \t]+\d+[ \t]/m.test(sample) &&
        KALDI_COSTS.test(sample)),
  ),
  rules: signature("a grammar", ["grammar"], /^\s*\[[^\s\],]+\]\s+\|\|\|\s.*\s\|\|\|\s/),
  phrases: signature(
    "a phrase table",
    ["grammar"],
    (first) => /^(\s+\d+(\.\d+)?(e[-+]?\d+)?){2,}\s*$/i.test(first.split("|||", 3)[2] ?? ""),
  ),
  mosesIni: signature("a moses.ini", ["weights"], /^\[(weight(-\w+)?|feature|input-factors)\]/m),
  cdecIni: signature("a cdec.ini, which holds no weights", [], /^formalism[ \t]*=/m),
  conllu: signature(
    "a treebank in CoNLL-U",
    [],
    /^(1(\t[^\t\n]+){5}\t[\d_]+(\t[^\t\n]+){3}$|# ?global\.columns ?=)/m,
  ),
  gettext: signature(
    "a gettext catalogue",
    ["text"],
    /^[ \t]*msgid[ \t]*".*\n[ \t]*(msgstr|msgid_plural|")/m,
  ),
  subtitles: signature("subtitles with their times", [], /^[\d:]+[,.]\d{3} --> \d\d:/m),
  lfs: signature("a pointer of Git LFS; run git lfs pull", [], /^version https:\/\/git-lfs\./),
} as const;

export type Format = keyof typeof SIGNATURES;
