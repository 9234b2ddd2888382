import { check, checkChoice } from "../../base/check.ts";
import { InputError, quote } from "../../base/errors.ts";
import { type Names, warnOfOptions } from "../../base/options.ts";
import { warn, WARNING_OPTIONS, type WarningOptions } from "../../base/run.ts";
import { needDeno } from "../../base/runtime.ts";
import { unnamedFeature } from "../../grammar/builder.ts";
import type { Grammar } from "../../grammar/grammar.ts";
import { checkGrammar, type ListedRule, listRules } from "../../grammar/list_rules.ts";
import { GRAMMAR_FORMATS, type GrammarFormat } from "./grammar.ts";
import { SEPARATOR } from "./fields.ts";
import { parseBracketed } from "./rule.ts";
import { escapeWord } from "./phrase_table.ts";
import { writeLines } from "../../io/write.ts";

/** How to write a grammar. */
export interface WriteGrammarOptions extends WarningOptions {
  /** The default is "cdec". */
  readonly format?: GrammarFormat;
  /** In a phrase table, spells `| [ ] < > & ' "` with Moses's escapes. */
  readonly escape?: boolean;
  /** Leaves out, with a warning, the rules with a word that the format cannot spell. */
  readonly skipUnwritable?: boolean;
}

const WRITE_GRAMMAR_OPTIONS: Names<WriteGrammarOptions> = {
  ...WARNING_OPTIONS,
  format: true,
  escape: true,
  skipUnwritable: true,
};

/** Enough to lose nothing that matters, and few enough that exp(log(0.1)) is written as 0.1. */
const PROBABILITY_DIGITS = 13;

/** How one format writes the rules of one grammar. */
interface Dialect {
  /** Whether the format's own reader would take a word for something else. */
  misreads(word: string, side: "source" | "target"): boolean;
  line(rule: ListedRule): string;
}

function joinFields(...fields: (readonly (string | number)[])[]): string {
  return fields.map((tokens) => tokens.join(" ")).join(` ${SEPARATOR} `);
}

function isBracketed(word: string): boolean {
  return word.startsWith("[") && word.endsWith("]");
}

/** The features `PhraseModel_0`, `PhraseModel_1` and so on, as far as none is missing. */
function denseFeatures({ featureNames }: Grammar): string[] {
  const names = new Set(featureNames);
  const dense: string[] = [];
  while (names.has(unnamedFeature(dense.length))) dense.push(unnamedFeature(dense.length));
  return dense;
}

function ruleLine(rule: ListedRule, dense: readonly string[], namesDense: boolean): string {
  const spell = (item: string | number): string =>
    typeof item === "string" ? item : `[${rule.tailLabels[item]},${item + 1}]`;
  const scores = dense.map((name) =>
    `${namesDense ? `${name}=` : ""}${rule.features.get(name) ?? 0}`
  );
  for (const [name, value] of rule.features) {
    if (!dense.includes(name)) scores.push(`${name}=${value}`);
  }
  return joinFields([`[${rule.label}]`], rule.source.map(spell), rule.target.map(spell), scores);
}

function checkFeatureNames({ featureNames }: Grammar): void {
  for (const name of featureNames) {
    check(/^[^ \t\r\n=;]+$/.test(name), 'feature names without a space, "=" or ";"', name);
  }
}

function cdecDialect(grammar: Grammar): Dialect {
  checkFeatureNames(grammar);
  for (const label of grammar.labels) {
    check(!label.includes(","), "labels without a comma for cdec", label);
  }
  const dense = denseFeatures(grammar);
  return {
    misreads(word: string, side: "source" | "target"): boolean {
      if (!isBracketed(word)) return word === SEPARATOR || word.includes("\r");
      const { label, reference } = parseBracketed(word);
      return word.includes("\r") || (side === "source" ? label !== "" : reference > 0);
    },
    line: (rule) => ruleLine(rule, dense, true),
  };
}

function joshuaDialect(grammar: Grammar): Dialect {
  checkFeatureNames(grammar);
  const dense = denseFeatures(grammar);
  return {
    misreads: (word) => word === SEPARATOR || isBracketed(word) || /[\r\f\v]/.test(word),
    line: (rule) => ruleLine(rule, dense, false),
  };
}

function probabilityOf(score: number): number {
  const probability = Number(Math.exp(score).toPrecision(PROBABILITY_DIGITS));
  check(probability < Infinity, "the logarithm of a probability in a phrase table", score);
  return probability;
}

function mosesDialect(grammar: Grammar, { escape = false }: WriteGrammarOptions): Dialect {
  const dense = denseFeatures(grammar);
  const spell = (item: string | number): string => escape ? escapeWord(`${item}`) : `${item}`;
  return {
    // A bar parts the factors of a word.
    misreads: (word) => !escape && (word.includes("|") || isBracketed(word)),
    line(rule: ListedRule): string {
      if (rule.label !== "X" || rule.tailLabels.length > 0) {
        const found = quote(ruleLine(rule, dense, false));
        throw new InputError(
          `expected only phrase pairs with the label X for Moses, found ${found}`,
        );
      }
      const stray = [...rule.features.keys()].find((name) => !dense.includes(name));
      if (stray !== undefined || dense.length === 0) {
        throw new InputError(
          "expected the features PhraseModel_0, PhraseModel_1 and so on for Moses, " +
            `found ${stray === undefined ? "none" : quote(stray)}`,
        );
      }
      const scores = dense.map((name) => probabilityOf(rule.features.get(name) ?? 0));
      return joinFields(rule.source.map(spell), rule.target.map(spell), scores);
    },
  };
}

const DIALECTS = { cdec: cdecDialect, joshua: joshuaDialect, moses: mosesDialect };

function unwritableWord(rule: ListedRule, dialect: Dialect): string | undefined {
  for (const side of ["source", "target"] as const) {
    for (const item of rule[side]) {
      if (typeof item === "string" && dialect.misreads(item, side)) return item;
    }
  }
}

function* linesOf(grammar: Grammar, options: WriteGrammarOptions): Generator<string> {
  const { format = "cdec" } = options;
  checkGrammar(grammar);
  checkChoice(format, "format", GRAMMAR_FORMATS);
  const dialect = DIALECTS[format](grammar, options);
  let skipped = 0;
  for (const rule of listRules(grammar)) {
    const word = unwritableWord(rule, dialect);
    if (word === undefined) yield dialect.line(rule);
    else if (options.skipUnwritable) skipped++;
    else {
      const remedy = format === "moses"
        ? "needs an escape for it; set --escape (escape)"
        : "has no escape for it; set --skip-unwritable (skipUnwritable) to leave out such rules";
      throw new InputError(`cannot write the word ${quote(word)}: the ${format} format ${remedy}`);
    }
  }
  if (skipped > 0) {
    warn(options, `rules left out, for a word that ${format} would misread: ${skipped}`);
  }
}

/**
 * The lines of a grammar's file, one at a time.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseGrammar } from "@coppice/coppice";
 * const rules = ["[X] ||| chat ||| cat ||| Cost=0.1"];
 * assert.deepEqual([...grammarLines(parseGrammar(rules))], rules);
 * ```
 */
export function grammarLines(
  grammar: Grammar,
  options: WriteGrammarOptions = {},
): Generator<string> {
  warnOfOptions("grammarLines", options, WRITE_GRAMMAR_OPTIONS);
  return linesOf(grammar, options);
}

/**
 * Writes a grammar, whole or not at all, and gzipped if the name ends in ".gz".
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { parseGrammar } from "@coppice/coppice";
 * const path = await Deno.makeTempFile();
 * await writeGrammar(path, parseGrammar(["[X] ||| chat ||| cat ||| 0"]), { format: "moses" });
 * assert.equal(await Deno.readTextFile(path), "chat ||| cat ||| 1\n");
 * ```
 */
export async function writeGrammar(
  path: string,
  grammar: Grammar,
  options: WriteGrammarOptions = {},
): Promise<void> {
  needDeno("writeGrammar", "grammarLines gives the lines");
  warnOfOptions("writeGrammar", options, WRITE_GRAMMAR_OPTIONS);
  check(typeof path === "string", "the path of a file", path);
  await writeLines(path, linesOf(grammar, options));
}
