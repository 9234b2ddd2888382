// Text that is still cut into subwords, which a metric or a tokeniser would take for words.
import type { ReadOptions } from "../../io/lines.ts";
import { sampleOf } from "../../text/raw_text.ts";
import { askedFor, sayGuess } from "../guess.ts";

export interface SubwordScheme {
  /** What messages call it. */
  readonly example: string;
  /** Matches a token that bears its mark. */
  readonly marked: RegExp;
  /** A smaller share of marked tokens could be chance. */
  readonly leastShare: number;
  readonly leastCount?: number;
  join(line: string): string;
}

/** GPT-2 spells the bytes that do not print with the characters from U+0100 on. */
function fromPrintableBytes(line: string): string {
  const byteOf = (code: number): number =>
    code < 0x100 ? code : code <= 0x120 ? code - 0x100 : code < 0x143 ? code - 0xa2 : 0xad;
  return line.replaceAll(" ", "").replace(/[!-~\u00a1-\u0143]+/g, (run) => {
    const bytes = Uint8Array.from(run, (character) => byteOf(character.charCodeAt(0)));
    return new TextDecoder().decode(bytes);
  }).replace(/[\r\n]/g, " ").trim();
}

/** For a mark that stands for the spaces between words, while the line's own part only pieces. */
function spaceFrom(mark: string): SubwordScheme["join"] {
  return (line) =>
    line.includes(mark) ? line.replaceAll(" ", "").replaceAll(mark, " ").trim() : line;
}

/** SentencePiece spells a character that it lacks in bytes. Any that are not UTF-8 stay as they are. */
function fromSentencePieces(line: string): string {
  return spaceFrom("▁")(line).replace(/(?:<0x[\dA-F]{2}>)+/g, (run) => {
    const bytes = Uint8Array.from(run.match(/[\dA-F]{2}/g)!, (digits) => parseInt(digits, 16));
    const text = new TextDecoder().decode(bytes);
    return text.includes("\ufffd") ? run : text.replace(/[\r\n]/g, " ");
  });
}

const SCHEMES: readonly SubwordScheme[] = [
  {
    example: "Law@@ son",
    marked: /[^@]@@$/,
    leastShare: 0.002,
    join: (line) => line.replace(/(?<=\S)@@( |$)/g, ""),
  },
  { example: "▁Law son", marked: /^▁(?![▁-█])/, leastShare: 0.02, join: fromSentencePieces },
  { example: "Law son</w>", marked: /^[^<]+<\/w>$/, leastShare: 0.2, join: spaceFrom("</w>") },
  {
    example: "Law ##son",
    marked: /^##[\p{L}\p{N}]/u,
    leastShare: 0.01,
    join: (line) => line.replace(/ ##(?=\S)/g, ""),
  },
  {
    example: "Law￭ son",
    marked: /^￭|￭$/,
    leastShare: 0.002,
    join: (line) => line.replace(/ ?￭ ?/g, ""),
  },
  // Maltese has this letter, so it takes many to tell.
  { example: "ĠLaw son", marked: /^Ġ/, leastShare: 0.4, leastCount: 3, join: fromPrintableBytes },
];

/** How these lines are cut into subwords, if they are. */
export function subwordSchemeOf(lines: readonly string[]): SubwordScheme | undefined {
  const sample = sampleOf(lines);
  if (!sample.some((line) => /@@|▁|##|￭|Ġ|<\/w>/.test(line))) return undefined;
  const tokens = sample.flatMap((line) => line.split(" ").filter(Boolean));
  return SCHEMES.find(({ marked, leastShare, leastCount = 1 }) =>
    tokens.filter((token) => marked.test(token)).length >=
      Math.max(leastCount, leastShare * tokens.length)
  );
}

/**
 * Joins the subwords in a file's lines, a batch at a time, and says so once. With `readAs`
 * "keep-subwords" it changes nothing.
 */
export function subwordJoiner(
  file: string,
  options: ReadOptions,
): <Line extends string | undefined>(lines: readonly Line[]) => readonly Line[] {
  if (askedFor(options, ["keep-subwords"])) return (lines) => lines;
  let scheme: SubwordScheme | undefined;
  return <Line extends string | undefined>(lines: readonly Line[]): readonly Line[] => {
    if (scheme === undefined) {
      scheme = subwordSchemeOf(lines.filter((line) => line !== undefined) as string[]);
      if (scheme === undefined) return lines;
      const taken = `its subwords, as in "${scheme.example}", are joined into words`;
      sayGuess(options, { file, taken, remedy: "--read-as keep-subwords" });
    }
    return lines.map((line) => (line && scheme!.join(line)) as Line);
  };
}
