// What fairseq-generate prints: lines such as "H-3<tab>-0.4<tab>a b", in any order, among its log.
import { InputError, quote } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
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

/** Notices a second run in the same file, whose ids would be taken for those of the first. */
export class RunWatcher {
  readonly #inputs = new Map<string, string>();
  readonly #answered = new Set<number>();
  #lastAnswered: number | undefined;
  #hasWarned = false;

  constructor(readonly file: string, readonly options: WarningOptions) {}

  /** `name` is that of a sentence's source or reference, such as "S-0". */
  input(name: string, text: string): void {
    const earlier = this.#inputs.get(name);
    if (earlier === undefined) return void this.#inputs.set(name, text);
    if (earlier === text) return this.#warn(name);
    throw new InputError(
      `expected ${name} once, found it again with other text, ${quote(text)}; ` +
        "give each run a file of its own",
    );
  }

  line({ letter, id, text }: FairseqLine): void {
    if (letter === "S" || letter === "T") return this.input(`${letter}-${id}`, text);
    if (letter !== "H" || id === this.#lastAnswered) return;
    // A sentence's hypotheses stand together.
    if (this.#answered.has(id)) this.#warn(`H-${id}`);
    this.#answered.add(this.#lastAnswered = id);
  }

  #warn(name: string): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    const taken = "its hypotheses are read as later ones of the same sentence";
    warn(this.options, `${this.file}: ${name} comes again, as if from a second run, and ${taken}`);
  }
}

/** Each sentence's source, reference and best hypothesis, in the order of their ids. */
export async function readFairseqTable(input: Input, options: ReadOptions): Promise<TextTable> {
  const sentences = new Map<number, Record<string, string | undefined>>();
  const runs = new RunWatcher(input.file, options);
  await forEachLine(input, (text) => {
    const line = parseFairseqLine(text);
    if (line === undefined) return;
    runs.line(line);
    if (!sentences.has(line.id)) sentences.set(line.id, {});
    sentences.get(line.id)![line.letter] ??= line.text;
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
