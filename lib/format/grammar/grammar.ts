import { check, checkChoice } from "../../base/check.ts";
import { type Names, warnOfOptions } from "../../base/options.ts";
import { warn } from "../../base/run.ts";
import { needDeno } from "../../base/runtime.ts";
import { GrammarBuilder } from "../../grammar/builder.ts";
import type { Grammar } from "../../grammar/grammar.ts";
import { Fields } from "./fields.ts";
import { RuleReader } from "./rule.ts";
import { type Input, isContainer, withInput } from "../../io/input.ts";
import { forEachLine, READ_OPTIONS, type ReadOptions, visitLines } from "../../io/lines.ts";
import { expectContent, type ExpectOptions } from "../content.ts";
import { isHierarchical } from "./moses_gaps.ts";
import { looksLikePhrasePair, MosesReader } from "./phrase_table.ts";

/** A grammar of cdec or Joshua, or a table of Moses, of phrases or hierarchical rules. */
export type GrammarFormat = "cdec" | "joshua" | "moses";

export const GRAMMAR_FORMATS: readonly GrammarFormat[] = ["cdec", "joshua", "moses"];

/** How to understand the lines of a grammar. */
export interface ParseGrammarOptions {
  /** The default is to recognise it from the first rule. */
  readonly format?: GrammarFormat;
  /** In a phrase table, turns Moses's escapes, such as `&#124;`, back into characters. */
  readonly unescape?: boolean;
}

const PARSE_OPTIONS: Names<ParseGrammarOptions> = { format: true, unescape: true };

/** How many lines tell a hierarchical table from one whose phrases happen to end in brackets. */
const TELLING_LINES = 100;

function lineReader(
  builder: GrammarBuilder,
  firstLines: readonly string[],
  options: ParseGrammarOptions,
): (line: string) => void {
  const { format, unescape = false } = options;
  if (format !== undefined) checkChoice(format, "format", GRAMMAR_FORMATS);
  const fields = new Fields();
  let reader: RuleReader | MosesReader | undefined;
  return (line) => {
    fields.read(line);
    if (fields.isBlank) return;
    reader ??= (format === undefined ? looksLikePhrasePair(fields) : format === "moses")
      ? new MosesReader(builder, fields, { unescape, isHierarchical: isHierarchical(firstLines) })
      : new RuleReader(builder, fields);
    reader.add();
  };
}

/** The grammar of an open file. */
export async function grammarFrom(
  opened: Input,
  options: ParseGrammarOptions & ExpectOptions,
): Promise<Grammar> {
  if (isContainer(opened)) return (await import("./stored.ts")).readStoredGrammar(opened);
  const told = options.format === undefined ? options : { ...options, kind: "grammar" as const };
  const { input, sample, isWhole } = await expectContent(opened, "grammar", told);
  const firstLines = sample.split("\n").slice(0, isWhole ? undefined : -1).slice(0, TELLING_LINES);
  const builder = new GrammarBuilder();
  await forEachLine(input, lineReader(builder, firstLines, options), options);
  if (builder.rules.size === 0) warn(options, `${input.file} holds no rules`);
  return builder.build();
}

/**
 * Reads a cdec or Joshua grammar, one from `writeCompiled`, or a Moses table of phrases or
 * hierarchical rules, whose scores become natural logs.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, "chat noir ||| black cat ||| 0.5");
 * assert.deepEqual((await readGrammar(path)).targetWords, ["black", "cat"]);
 * ```
 */
export function readGrammar(
  path: string,
  options: ParseGrammarOptions & ReadOptions = {},
): Promise<Grammar> {
  needDeno("readGrammar", "parseGrammar takes the lines");
  warnOfOptions("readGrammar", options, { ...PARSE_OPTIONS, ...READ_OPTIONS });
  return withInput(path, (input) => grammarFrom(input, options));
}

/**
 * Makes a grammar from the lines that a file would hold.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const grammar = parseGrammar([
 *   "[X] ||| chat ||| cat ||| Cost=0.1",
 *   "[X] ||| [X,1] noir ||| black [X,1] ||| Cost=0.3",
 * ]);
 * assert.deepEqual(grammar.targetWords, ["cat", "black"]);
 * ```
 */
export function parseGrammar(lines: Iterable<string>, options: ParseGrammarOptions = {}): Grammar {
  warnOfOptions("parseGrammar", options, PARSE_OPTIONS);
  const isList = typeof lines === "object" && lines !== null && Symbol.iterator in lines;
  check(isList, "rules as a list of lines", lines);
  const builder = new GrammarBuilder();
  const all = [...lines];
  const read = lineReader(builder, all.slice(0, TELLING_LINES).map(String), options);
  visitLines(all, "rules", (text) => {
    check(typeof text === "string" && !text.includes("\n"), "each rule as one line of text", text);
    read(text);
  });
  return builder.build();
}
