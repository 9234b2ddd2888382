// Splits the word graph's nodes by their last three words, so that each edge completes known
// n-grams, and keeps only the runs of three words that some output wrote. An n-gram that ends at
// one node is a site, and has one probability of being right.
import { groupByKey } from "../base/group.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { PairTable } from "../base/pair_table.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { EMPTY_NGRAM } from "../text/ngram_index.ts";
import type { Columns } from "./alignment.ts";
import { NO_NGRAM, type Votes } from "./votes.ts";
import { bestArcs, END, START, type WordArc, type WordGraph } from "./word_graph.ts";

export const NO_SITE = -1;

/** Each array has an entry for each site. */
export interface Sites {
  /** Its id in the votes' index, or NO_NGRAM if no output has it. */
  readonly ngram: Int32Array;
  /** Its length, less 1. */
  readonly order: Int32Array;
  readonly lastWord: Int32Array;
  /** The sites of the n-gram without its last word, and without its first. */
  readonly prefix: Int32Array;
  readonly suffix: Int32Array;
  /** The weight of the voters that have the n-gram near this place. */
  readonly nearShare: Float64Array;
}

/** Each array has an entry for each edge. States 0 and 1 are START and END. */
export interface SplitLattice {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The node of the word graph that the edge enters. */
  readonly node: Int32Array;
  /** The site of the longest n-gram that the edge completes, or NO_SITE on the way to END. */
  readonly site: Int32Array;
  readonly stateCount: number;
  readonly sites: Sites;
}

/** For each word of the most trusted output. Few inputs come near the limit on edges. */
const ARCS_PER_WORD = 4;
const MOST_EDGES_PER_WORD = 40;
/** How many words apart two places may be, and still be near. */
const NEAR = 3;

/** Returns the function from an n-gram and a position to the weight of the voters with it nearby. */
function nearShares(votes: Votes, columns: Columns): (ngram: number, position: number) => number {
  const words = votes.voters.flatMap((_, voter) =>
    Array.from(columns.paths[voter], (column, i) => ({ voter, i, at: columns.positions[column] }))
  ).sort((a, b) => a.at - b.at);
  const size = votes.shares.length;
  const ngrams = new Int32Array(BLEU_ORDER * words.length);
  words.forEach(({ voter, i }, word) => {
    for (let n = 0; n < BLEU_ORDER; n++) {
      const id = votes.voters[voter].ngrams[BLEU_ORDER * i + n];
      ngrams[BLEU_ORDER * word + n] = id === NO_NGRAM ? size : id;
    }
  });
  const { first, items } = groupByKey(ngrams, size + 1);
  const wordOf = (item: number): typeof words[0] => words[items[item] / BLEU_ORDER | 0];
  const lastAsked = new Int32Array(votes.voters.length);
  let asked = 0;
  return (ngram, position) => {
    let [low, high, share] = [first[ngram], first[ngram + 1], 0];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (wordOf(middle).at < position - NEAR) low = middle + 1;
      else high = middle;
    }
    for (asked++; low < first[ngram + 1] && wordOf(low).at <= position + NEAR; low++) {
      const { voter } = wordOf(low);
      if (lastAsked[voter] !== asked) share += votes.voters[voter].weight;
      lastAsked[voter] = asked;
    }
    return share;
  };
}

/** Numbers the sites. Each is an n-gram's prefix, and the node that it goes on to. */
class SiteTable {
  readonly ngram = new IntList();
  readonly order = new IntList();
  readonly lastWord = new IntList();
  readonly prefix = new IntList();
  readonly suffix = new IntList();
  readonly nearShare = new FloatList();
  readonly #firstWord = new IntList();
  readonly #ids = new PairTable();

  constructor(
    private readonly votes: Votes,
    private readonly graph: WordGraph,
    private readonly nearShareAt: (ngram: number, node: number) => number,
  ) {}

  extend(prefix: number, node: number): number {
    const isWord = prefix === NO_SITE;
    const suffix = isWord ? NO_SITE : this.extend(this.suffix.data[prefix], node);
    const firstWord = isWord ? this.graph.words[node] : this.#firstWord.data[prefix];
    const site = this.#ids.intern(isWord ? ~node : suffix, firstWord, this.ngram.length);
    if (site < this.ngram.length) return site;
    const rest = isWord ? EMPTY_NGRAM : this.ngram.data[suffix];
    const found = isWord || rest !== NO_NGRAM ? this.votes.index.find(firstWord, rest) : NO_NGRAM;
    const ngram = this.votes.shares[found] > 0 ? found : NO_NGRAM;
    this.ngram.push(ngram);
    this.order.push(isWord ? 0 : this.order.data[prefix] + 1);
    this.lastWord.push(this.graph.words[node]);
    this.prefix.push(prefix);
    this.suffix.push(suffix);
    this.nearShare.push(ngram === NO_NGRAM ? 0 : this.nearShareAt(ngram, node));
    this.#firstWord.push(firstWord);
    return site;
  }

  finish(): Sites {
    const { ngram, order, lastWord, prefix, suffix, nearShare } = this;
    return {
      ngram: ngram.view().slice(),
      order: order.view().slice(),
      lastWord: lastWord.view().slice(),
      prefix: prefix.view().slice(),
      suffix: suffix.view().slice(),
      nearShare: nearShare.view().slice(),
    };
  }
}

/** Undefined if it would take over `mostEdges`. A state is the site of its last three words. */
function expand(
  arcs: readonly WordArc[],
  table: SiteTable,
  mostEdges: number,
): SplitLattice | undefined {
  const [from, to, node, site] = [new IntList(), new IntList(), new IntList(), new IntList()];
  const histories = [NO_SITE, NO_SITE];
  const stateOf = new Map<number, number>();
  const statesAt: number[][] = [[START]];
  for (const arc of arcs) {
    for (const state of statesAt[arc.from] ?? []) {
      if (from.length === mostEdges) return undefined;
      const longest = arc.to === END ? NO_SITE : table.extend(histories[state], arc.to);
      const isFull = table.order.data[longest] === BLEU_ORDER - 1;
      const history = isFull ? table.suffix.data[longest] : longest;
      // Pieces that overlap by one word alone are often ungrammatical, and add next to no BLEU.
      if (table.ngram.data[history] === NO_NGRAM) continue;
      if (arc.to !== END && !stateOf.has(history)) {
        stateOf.set(history, histories.length);
        (statesAt[arc.to] ??= []).push(histories.push(history) - 1);
      }
      from.push(state);
      to.push(stateOf.get(history) ?? END);
      node.push(arc.to);
      site.push(longest);
    }
  }
  const edges = { from: from.view(), to: to.view(), node: node.view(), site: site.view() };
  return { ...edges, stateCount: histories.length, sites: table.finish() };
}

/** The best part of the graph, of a size in proportion to the length of an output. */
export function buildLattice(votes: Votes, columns: Columns, graph: WordGraph): SplitLattice {
  const nearShare = nearShares(votes, columns);
  const length = graph.paths[0].length + 1;
  for (let count = ARCS_PER_WORD * length;; count = Math.ceil(count * 0.7)) {
    const table = new SiteTable(
      votes,
      graph,
      (ngram, node) => nearShare(ngram, columns.positions[graph.columns[node]]),
    );
    const lattice = expand(bestArcs(graph, count), table, MOST_EDGES_PER_WORD * length);
    if (lattice !== undefined) return lattice;
  }
}
