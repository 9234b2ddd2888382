import { check, checkStrings } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { splitWords } from "../text/words.ts";
import { GrammarChart, type RuleTrie, ruleTrie, type SpanPart } from "./chart.ts";
import type { StructureDistribution } from "./distribution.ts";
import { keyOf, type Production, readProductions } from "./grammar_text.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";

/** A nonterminal, then its words and subtrees, as in `["S", ["NP", "she"], ["VP", "runs"]]`. */
export type ParseTree = readonly [label: string, ...children: (ParseTree | string)[]];

interface Sentence extends ShapeLimits {
  /** The grammar. */
  readonly text: string;
  readonly words: readonly string[];
}

/** A weighted context-free grammar. Make one with `contextFreeGrammar`. */
export class ContextFreeGrammar {
  /** The nonterminal at the root of every tree. */
  readonly start: string;
  /** In the order of the scores' `rule`. */
  readonly rules: readonly Production[];
  /** In the order of the last axis of the scores' `span`. */
  readonly nonterminals: readonly string[];
  readonly #text: string;
  readonly #maxEdges: number | undefined;
  readonly #trie: RuleTrie;
  readonly #ruleOf: ReadonlyMap<string, number>;
  readonly #scores: Float64Array;
  readonly #make = defineShape(
    "contextFreeGrammar",
    (sentence: Sentence) => this.#describe(sentence),
    BUILT_IN,
  );

  /** @internal */
  constructor(text: string, { maxEdges }: ShapeLimits = {}) {
    const { start, rules } = readProductions(text);
    this.start = start;
    this.rules = rules;
    this.#text = text;
    this.#maxEdges = maxEdges;
    this.#trie = ruleTrie(rules);
    this.nonterminals = this.#trie.symbols.words;
    this.#ruleOf = new Map(rules.map((rule, id) => [keyOf(rule), id]));
    this.#scores = Float64Array.from(rules, ({ weight }) => Math.log(weight));
  }

  /** The distribution over a sentence's trees. It is an error if it has none. */
  parse(sentence: string | readonly string[]): StructureDistribution<"rule" | "span", ParseTree> {
    return this.shape(sentence).distribution();
  }

  /**
   * A sentence's trees, for scores of your own: `rule`, by default the logarithms of the weights,
   * and `span` [start, end, nonterminal] with the end excluded, by default zeros.
   */
  shape(sentence: string | readonly string[]): Shape<"rule" | "span", ParseTree> {
    if (typeof sentence !== "string") checkStrings(sentence, "sentence");
    const words = typeof sentence === "string" ? splitWords(sentence) : [...sentence];
    const unknown = words.findIndex((word) => !this.#trie.words.has(word));
    check(unknown < 0, `sentence[${unknown}] to be a word of the grammar`, words[unknown]);
    return this.#make({ text: this.#text, words, maxEdges: this.#maxEdges });
  }

  #describe({ words }: Sentence): ShapeDescription<"rule" | "span", ParseTree> {
    const [ends, symbols] = [words.length + 1, this.nonterminals.length];
    const spanPart: SpanPart = (start, end, symbol) =>
      this.rules.length + (start * ends + end) * symbols + symbol;
    return {
      dimensions: { rule: [this.rules.length], span: [ends, ends, symbols] },
      defaults: { rule: this.#scores, span: [] },
      hasCycles: true,
      graph: (graph) => {
        const chart = new GrammarChart(this.#trie, words, graph, spanPart);
        const root = chart.whole(this.#trie.symbols.find(this.start));
        if (root !== undefined) return root;
        const found = quote(words.join(" "));
        throw new InputError(
          `expected a sentence that has a parse as ${this.start}, found ${found}`,
        );
      },
      encode: (tree) => this.#encode(tree, words, spanPart),
      decode: (parts) => this.#treeOf(parts.filter((part) => part < this.rules.length)),
    };
  }

  /** From the rules of a leftmost derivation, last first, so that no depth is too great. */
  #treeOf(rules: readonly number[]): ParseTree {
    const subtrees: ParseTree[] = [];
    for (const rule of rules.toReversed()) {
      const { head, body } = this.rules[rule];
      const children = body.map((item) => typeof item === "string" ? subtrees.pop()! : item.word);
      subtrees.push([head, ...children]);
    }
    return subtrees[0];
  }

  #encode(root: ParseTree, words: readonly string[], spanPart: SpanPart): number[] {
    const parts: number[] = [];
    let position = 0;
    const visit = (tree: ParseTree, place: string): void => {
      check(Array.isArray(tree), `${place} to be a tree such as ["NP", "she"]`, tree);
      const [[head, ...children], start] = [tree, position];
      children.forEach((child, i) => {
        if (typeof child !== "string") return visit(child, `${place}[${i + 1}]`);
        const due = position < words.length ? quote(words[position]) : "past the sentence's end";
        check(child === words[position++], `${place}[${i + 1}] to be ${due}`, child);
      });
      const body = children.map((child) => typeof child === "string" ? { word: child } : child[0]);
      const rule = this.#ruleOf.get(keyOf({ head, body }));
      if (rule === undefined) {
        const items = body.map((item) => typeof item === "string" ? item : quote(item.word));
        const found = `${head} -> ${items.join(" ")}`;
        throw new InputError(`expected ${place} to be a rule of the grammar, found ${found}`);
      }
      parts.push(rule, spanPart(start, position, this.#trie.headOf[rule]));
    };
    visit(root, "value");
    check(root[0] === this.start, `value[0] to be the start symbol, ${this.start}`, root[0]);
    check(position === words.length, `value to cover all ${words.length} words`, position);
    return parts;
  }
}

/**
 * Reads a grammar in the text form of NLTK's `PCFG.fromstring`. Rules may be of any length, empty,
 * or on unary cycles. A weight that is left out is 1.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const grammar = contextFreeGrammar(`
 *   S -> NP 'sleep' [1.0]
 *   NP -> 'cats' [0.7] | NP [0.2] | [0.1]`);
 * assert.deepEqual(grammar.parse("cats sleep").best().value, ["S", ["NP", "cats"], "sleep"]);
 * assert.equal(Math.exp(grammar.parse("sleep").logZ).toFixed(9), "0.125000000");
 * ```
 */
export function contextFreeGrammar(text: string, options: ShapeLimits = {}): ContextFreeGrammar {
  checkOptions("contextFreeGrammar", options, { maxEdges: true });
  check(typeof text === "string", "a grammar as text", text);
  return new ContextFreeGrammar(text, options ?? {});
}
