// What fairseq-generate prints: lines such as "H-3<tab>-0.4<tab>a b", in any order, among its log.
import { InputError, quote } from "../../base/errors.ts";
import type { Input } from "../../io/input.ts";
import { forEachLine, type ReadOptions } from "../../io/lines.ts";
import { parseValue } from "../feature_text.ts";
import { TextTable } from "./table.ts";

export interface FairseqLine {
  /** S for a source, T for a reference, H for a hypothesis, and D for the same detokenised. */
  readonly letter: string;
  readonly id: number;
  readonly text: string;
  /** A natural logarithm, where fairseq's is to base 2. */
  readonly score: number;
}

/** Undefined for a line of the log, or of word scores or alignments. */
export function parseFairseqLine(line: string): FairseqLine | undefined {
  const [start, letter, id] = /^([STHD])-(\d+)(?:\t|$)/.exec(line) ?? [];
  if (start === undefined) return undefined;
  const rest = line.slice(start.length);
  if ("ST".includes(letter)) return { letter, id: Number(id), text: rest, score: 0 };
  const [score] = rest.split("\t", 1);
  const text = rest.slice(score.length + 1);
  return { letter, id: Number(id), text, score: Math.LN2 * parseValue(score, "a score") };
}

/** Each sentence's source, reference and best hypothesis, in the order of their ids. */
export async function readFairseqTable(input: Input, options: ReadOptions): Promise<TextTable> {
  const sentences = new Map<number, Record<string, string | undefined>>();
  await forEachLine(input, (line) => {
    const { letter, id, text } = parseFairseqLine(line) ?? {};
    if (id === undefined) return;
    if (!sentences.has(id)) sentences.set(id, {});
    sentences.get(id)![letter!] ??= text;
  }, options);
  const table = new TextTable(input.file);
  for (; table.rowCount < Math.max(1, sentences.size); table.rowCount++) {
    const { S, T, H, D = H } = sentences.get(table.rowCount) ?? {};
    if (D === undefined) {
      const line = quote(`H-${table.rowCount}`);
      throw new InputError(`expected a hypothesis for each id, found no line ${line}`, table);
    }
    for (const [name, text] of Object.entries({ src: S, ref: T, hyp: D })) {
      if (text !== undefined) table.column(name).cells[table.rowCount] = text;
    }
  }
  return table;
}
