// NLTK's text form of a grammar: `NP -> Det N [0.5] | 'John' [0.1] | [0.4]`.
import { InputError, quote } from "../base/errors.ts";

/** One rule of a context-free grammar. */
export interface Production {
  /** The nonterminal that it rewrites. */
  readonly head: string;
  /** What it is rewritten as, perhaps nothing. A string is a nonterminal. */
  readonly body: readonly (string | { readonly word: string })[];
  /** At least 0. Those of one head need not sum to 1. */
  readonly weight: number;
}

/** Wider than NLTK's names, so that a treebank's PRP$, -NONE- and "," need no renaming. */
const NAME = /(?:(?!->)[^\s'"|[\]#])+/.source;
const HEAD = new RegExp(`^(${NAME})\\s*->`);
const TOKEN = new RegExp(`\\s*(?:'([^']*)'|"([^"]*)"|\\[([^\\]]*)\\]|(\\||#.*|$)|(${NAME}))`, "y");
const START = new RegExp(`^%\\s*start\\s+(${NAME})\\s*(?:#.*)?$`);
const NUMBER = /^\s*(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?\s*$/i;

type Fault = (expected: string, found: string) => InputError;

type WrittenRule = Omit<Production, "weight"> & { readonly weight?: number };

function readAlternatives(line: string, fault: Fault): WrittenRule[] {
  const match = HEAD.exec(line);
  if (match === null) throw fault('a rule such as "S -> NP VP [0.5]"', line);
  const rules: WrittenRule[] = [];
  let body: Production["body"][number][] = [];
  let weight: number | undefined;
  for (TOKEN.lastIndex = match[0].length;;) {
    const rest = line.slice(TOKEN.lastIndex).trim();
    const token = TOKEN.exec(line);
    if (token === null) throw fault("a nonterminal, a word in quotes, [weight] or |", rest);
    const [, single, double, number, end, name] = token;
    if (end !== undefined) {
      rules.push({ head: match[1], body, weight });
      if (end !== "|") return rules;
      [body, weight] = [[], undefined];
    } else if (number === undefined) {
      body.push(name ?? { word: single ?? double });
    } else if (weight === undefined && NUMBER.test(number) && Number(number) < Infinity) {
      weight = Number(number);
    } else {
      throw fault("one finite weight of at least 0 for each alternative", `[${number}]`);
    }
  }
}

/** What tells one rule from another. */
export function keyOf({ head, body }: Omit<Production, "weight">): string {
  return JSON.stringify([head, body]);
}

/** The start symbol, and each rule once. Its weights add up, but a repeat with none adds nothing. */
export function readProductions(text: string): { start: string; rules: Production[] } {
  const rules = new Map<string, Production>();
  let start: string | undefined;
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  for (let i = 0; i < lines.length; i++) {
    const place = { file: "grammar", line: i + 1 };
    const fault: Fault = (expected, found) =>
      new InputError(`expected ${expected}, found ${quote(found)}`, place);
    let line = lines[i];
    if (line === "" || line.startsWith("#")) continue;
    while (line.endsWith("\\")) line = `${line.slice(0, -1)} ${lines[++i] ?? ""}`;
    if (line.startsWith("%")) {
      start = START.exec(line)?.[1];
      if (start === undefined) throw fault('"%start" and a nonterminal', line);
      continue;
    }
    for (const rule of readAlternatives(line, fault)) {
      const earlier = rules.get(keyOf(rule))?.weight;
      const weight = rule.weight === undefined ? earlier ?? 1 : rule.weight + (earlier ?? 0);
      rules.set(keyOf(rule), { ...rule, weight });
    }
  }
  const all = [...rules.values()];
  start ??= all[0]?.head;
  if (all.some(({ head }) => head === start)) return { start, rules: all };
  const expected = start === undefined ? "a rule" : `a rule for the start symbol ${quote(start)}`;
  throw new InputError(`expected ${expected}, found none`, { file: "grammar" });
}
