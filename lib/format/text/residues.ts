// What other tools leave in text. Some text means these marks, so they are named and not undone.
import { warn, type WarningOptions } from "../../base/run.ts";

const RESIDUES: readonly (readonly [RegExp, string])[] = [
  [/&(apos|#124|#91|#93);/, "Moses's escapes, such as &apos;, which its detokenizer.perl undoes"],
  [
    /&(?!(apos|#124|#91|#93);)(#\d{2,7}|#x[\da-f]{2,6}|amp|quot|[lg]t|nbsp|[lr][sd]?a?quo|[mn]dash|hellip|euro|szlig|[a-z](acute|grave|circ|uml|tilde|cedil|ring|slash));/i,
    "HTML's entities, such as &quot; or &#39;",
  ],
  [/ @[-,.]@ /, "hyphens or numbers that Moses has split, as @-@, which need joining"],
  [/(^| )-[LR][RSC]B-( |$)/i, "the Penn Treebank's brackets, such as -LRB-"],
  [
    /<\/?s>|<(pad|[eb]os|end_of_turn|extra_id_\d+)>|<\|\w+\|>|\[(CLS|SEP|PAD)\]/,
    "a model's special tokens, such as </s>",
  ],
  [/<\/think>/, "a model's reasoning, which ends in </think>"],
  [
    /^(__[a-z]{2,3}(_\w{4})?__|[a-z]{3}_[A-Z][a-z]{3} |\[?[a-z]{2}_XX\b|>>\w{2,8}<<|<2[a-z]{2,3}>)/,
    "a model's language tags, such as eng_Latn or __en__",
  ],
  [/\uff5fmrk_/, "OpenNMT's marks of case, which its detokeniser undoes"],
  [/<0x[\dA-F]{2}>/, "SentencePiece's bytes, such as <0xC3>"],
  [
    /\u00c3[\u00a1-\u00bf]|\u00e2(\u20ac|\u0080)/,
    "UTF-8 that was once read as Latin-1, such as Ã© for é",
  ],
];
/** Raw text has few sentences that end so, and tokenised text little else. */
const DETACHED_STOP = / \.\s*$/;
const FEWEST_DETACHED_STOPS = 10;

/** A file's name, and its sentences. */
interface NamedLines {
  readonly file: string;
  readonly lines: readonly string[];
}

function countIn(lines: readonly string[], pattern: RegExp): number {
  return lines.filter((line) => pattern.test(line)).length;
}

function sayResidue(file: string, description: string, options: WarningOptions): void {
  warn(options, `${file}: the text is taken as it stands, but has ${description}`);
}

/** Takes a file's lines a batch at a time, and warns once of each kind of mark in them. */
export function residueWatcher(
  file: string,
  options: WarningOptions,
): (lines: readonly string[]) => void {
  const unseen = new Map(RESIDUES);
  return (lines) => {
    for (const [pattern, description] of unseen) {
      if (countIn(lines, pattern) === 0) continue;
      unseen.delete(pattern);
      sayResidue(file, description, options);
    }
  };
}

/** Warns of marks that only a system's output has, or only its references. */
export function warnOfUnlikeMarks(
  [output, references]: readonly [NamedLines, NamedLines],
  options: WarningOptions,
): void {
  for (const [pattern, description] of RESIDUES) {
    const marked = [output, references].filter(({ lines }) => countIn(lines, pattern) > 0);
    if (marked.length === 1) sayResidue(marked[0].file, description, options);
  }
  const { file, lines } = output;
  if (10 * countIn(references.lines, DETACHED_STOP) > references.lines.length) return;
  if (countIn(lines, DETACHED_STOP) < Math.max(FEWEST_DETACHED_STOPS, lines.length / 2)) return;
  warn(options, `${file}: it looks tokenised, and the references do not; detokenise it first`);
}
