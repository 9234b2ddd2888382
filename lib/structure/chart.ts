// Bottom-up parsing as deduction from an agenda. Each pair of items meets once, in whatever order
// they are found, so empty rules and unary cycles need no special care.
import { PairTable } from "../base/pair_table.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { Production } from "./grammar_text.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";

/** The start of the bodies of some rules: a node of their trie. */
interface Prefix {
  readonly id: number;
  readonly afterWord: Map<string, Prefix>;
  readonly afterSymbol: Map<number, Prefix>;
  /** The rules whose whole body it is. */
  readonly rules: number[];
}

export interface RuleTrie {
  readonly symbols: Vocabulary;
  readonly words: ReadonlySet<string>;
  readonly headOf: readonly number[];
  readonly empty: Prefix;
}

export function ruleTrie(rules: readonly Production[]): RuleTrie {
  const symbols = new Vocabulary(rules.map(({ head }) => head));
  const words = new Set<string>();
  let count = 0;
  const fresh = (): Prefix => {
    return { id: count++, afterWord: new Map(), afterSymbol: new Map(), rules: [] };
  };
  const step = <Key>(next: Map<Key, Prefix>, key: Key): Prefix =>
    next.get(key) ?? next.set(key, fresh()).get(key)!;
  const empty = fresh();
  rules.forEach(({ body }, rule) => {
    let prefix = empty;
    for (const item of body) {
      if (typeof item !== "string") words.add(item.word);
      prefix = typeof item === "string"
        ? step(prefix.afterSymbol, symbols.intern(item))
        : step(prefix.afterWord, item.word);
    }
    prefix.rules.push(rule);
  });
  return { symbols, words, headOf: rules.map(({ head }) => symbols.find(head)), empty };
}

/** A prefix or a nonterminal, found from `start` up to `end`. */
interface Item<What> {
  readonly what: What;
  readonly start: number;
  readonly end: number;
  readonly node: number;
}

function listAt<Entry>(lists: Map<number, Entry[]>, key: number): Entry[] {
  return lists.get(key) ?? lists.set(key, []).get(key)!;
}

/** The part that scores a nonterminal over the words from `start` up to `end`. */
export type SpanPart = (start: number, end: number, symbol: number) => number;

/** Builds every constituent of a sentence. Rule r is part r. */
export class GrammarChart {
  readonly #trie: RuleTrie;
  readonly #words: readonly string[];
  readonly #graph: GraphBuilder;
  readonly #spanPart: SpanPart;
  #nodeCount = 0;
  readonly #nodes = new PairTable();
  readonly #agenda: (Item<Prefix> | Item<number>)[] = [];
  /** By position and nonterminal: the constituents that start there, and who waits for one. */
  readonly #found = new Map<number, Item<number>[]>();
  readonly #waiting = new Map<number, Item<Prefix>[]>();

  constructor(trie: RuleTrie, words: readonly string[], graph: GraphBuilder, spanPart: SpanPart) {
    [this.#trie, this.#words, this.#graph, this.#spanPart] = [trie, words, graph, spanPart];
    for (let start = 0; start <= words.length; start++) {
      this.#extend({ what: trie.empty, start, end: start, node: ABSENT });
    }
    for (let item; (item = this.#agenda.pop()) !== undefined;) {
      if (typeof item.what === "number") this.#use(item as Item<number>);
      else this.#extend(item as Item<Prefix>);
    }
  }

  /** The node of a nonterminal over the whole sentence, if there is one. */
  whole(symbol: number): number | undefined {
    return this.#found.get(symbol)?.find(({ end }) => end === this.#words.length)?.node;
  }

  #key(position: number, symbol: number): number {
    return position * this.#trie.symbols.size + symbol;
  }

  /** The node that takes an item's edges. A new item goes on the agenda. */
  #nodeOf(what: Prefix | number, start: number, end: number): number {
    const graph = this.#graph;
    const fresh = this.#nodeCount;
    const id = typeof what === "number" ? ~what : what.id;
    const node = this.#nodes.intern(id, start * (this.#words.length + 1) + end, fresh);
    if (node !== fresh) return node;
    this.#nodeCount = graph.node() + 1;
    if (typeof what !== "number") {
      this.#agenda.push({ what, start, end, node });
      return node;
    }
    const scored = graph.node(`${this.#trie.symbols.words[what]}[${start}:${end}]`);
    this.#nodeCount++;
    graph.edge(scored, this.#spanPart(start, end, what), node);
    this.#agenda.push({ what, start, end, node: scored });
    return node;
  }

  #join(left: Item<Prefix>, right: Item<number>): void {
    const longer = left.what.afterSymbol.get(right.what)!;
    this.#graph.edge(this.#nodeOf(longer, left.start, right.end), ABSENT, left.node, right.node);
  }

  #use(constituent: Item<number>): void {
    const key = this.#key(constituent.start, constituent.what);
    listAt(this.#found, key).push(constituent);
    for (const left of this.#waiting.get(key) ?? []) this.#join(left, constituent);
  }

  #extend(item: Item<Prefix>): void {
    const { what: prefix, start, end, node } = item;
    for (const rule of prefix.rules) {
      this.#graph.edge(this.#nodeOf(this.#trie.headOf[rule], start, end), rule, node);
    }
    const scanned = prefix.afterWord.get(this.#words[end]);
    if (scanned !== undefined) {
      this.#graph.edge(this.#nodeOf(scanned, start, end + 1), ABSENT, node);
    }
    for (const symbol of prefix.afterSymbol.keys()) {
      const key = this.#key(end, symbol);
      listAt(this.#waiting, key).push(item);
      for (const right of this.#found.get(key) ?? []) this.#join(item, right);
    }
  }
}
