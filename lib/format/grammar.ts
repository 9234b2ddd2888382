import { check } from "../base/check.ts";
import { located } from "../base/errors.ts";
import { GrammarBuilder } from "../grammar/builder.ts";
import type { Grammar } from "../grammar/grammar.ts";
import { Fields } from "./grammar_fields.ts";
import { RuleReader } from "./grammar_rule.ts";
import { forEachLine, type ReadOptions } from "./lines.ts";

function lineReader(builder: GrammarBuilder): (line: string) => void {
  const fields = new Fields();
  const reader = new RuleReader(builder, fields);
  return (line) => {
    fields.read(line);
    if (!fields.isBlank) reader.add();
  };
}

/** Reads a cdec or Joshua grammar. */
export async function readGrammar(path: string, options: ReadOptions = {}): Promise<Grammar> {
  const builder = new GrammarBuilder();
  await forEachLine(path, lineReader(builder), options);
  return builder.build();
}

/** Makes a grammar from the lines that a file would hold. */
export function parseGrammar(lines: Iterable<string>): Grammar {
  const isList = typeof lines === "object" && lines !== null && Symbol.iterator in lines;
  check(isList, "rules as a list of lines", lines);
  const builder = new GrammarBuilder();
  const read = lineReader(builder);
  let line = 0;
  for (const text of lines) {
    check(typeof text === "string", "each rule as a string", text);
    line++;
    try {
      read(text);
    } catch (error) {
      throw located(error, { file: "rules", line });
    }
  }
  return builder.build();
}
