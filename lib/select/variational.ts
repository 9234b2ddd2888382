// Variational decoding (Li, Eisner and Khudanpur 2009).
import { check } from "../base/check.ts";
import { IntList } from "../base/lists.ts";
import { joined } from "../base/vector.ts";
import { EdgeList } from "../forest/draft.ts";
import { arityOf, type Forest, tailOf } from "../forest/forest.ts";
import { packForest } from "../forest/pack.ts";
import { endEdgeLike } from "../forest/redraft.ts";
import type { Weights } from "../forest/weights.ts";
import { EMPTY_NGRAM, NgramIndex } from "../text/ngram_index.ts";
import { NgramPosterior } from "./ngram_posterior.ts";

/** The weights of variational decoding's terms. */
export interface VariationalOptions {
  /** Those of log q₁, log q₂ and so on. The default is [1, 1, 1, 1]. */
  readonly ngramWeights?: readonly number[];
  /** That of the derivation's own log probability. The default is 1. */
  readonly viterbiWeight?: number;
  /** What each word gains. The default is what the average word loses in the n-gram models. */
  readonly wordBonus?: number;
}

// No word has a tab, so these are taken for none.
const START = "\t<s>";
const END = "\t</s>";

export function checkVariational(options: VariationalOptions): void {
  const { ngramWeights = [1], viterbiWeight = 1, wordBonus = 0 } = options;
  const isWeight = (weight: number): boolean => Number.isFinite(weight) && weight >= 0;
  const fits = Array.isArray(ngramWeights) && ngramWeights.length > 0 &&
    ngramWeights.every(isWeight);
  check(fits, "ngramWeights to be one or more numbers of at least 0", ngramWeights);
  check(isWeight(viterbiWeight), "a viterbiWeight of at least 0", viterbiWeight);
  check(Number.isFinite(wordBonus), "a finite wordBonus", wordBonus);
}

/** Also knows each n-gram's history: itself without its last word. */
class HistoryIndex extends NgramIndex {
  readonly histories: IntList = new IntList();
  readonly lastWords: IntList = new IntList();

  override intern(word: number, rest: number): number {
    const id = super.intern(word, rest);
    if (id < this.histories.length) return id;
    // A forest's n-grams are met from the left, so the history is there already.
    this.histories.push(rest === EMPTY_NGRAM ? rest : this.find(word, this.histories.data[rest]));
    this.lastWords.push(rest === EMPTY_NGRAM ? word : this.lastWords.data[rest]);
    return id;
  }
}

/** The same derivations under a new root, which puts `starts` marks before each and one after. */
function padded(forest: Forest, starts: number): Forest {
  const { arrays, words, nodeCount, labels, featureNames } = forest;
  const { firstEdge, firstSymbol, symbols, firstFeature, nodeLabel, columnFeatures } = arrays;
  const edges = new EdgeList();
  for (let node = 0; node < nodeCount; node++) {
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const arity = arityOf(arrays, edge);
      for (let k = 0; k < arity; k++) edges.tails.push(tailOf(arrays, edge, k));
      endEdgeLike(edges, node, forest, edge);
    }
  }
  edges.tails.push(forest.root);
  columnFeatures.forEach(() => edges.columnValues.push(0));
  edges.endEdge(nodeCount, firstSymbol.length - 1);
  const target = [...new Array<number>(starts).fill(words.length), ~0, words.length + 1];
  return packForest({
    root: nodeCount,
    edges,
    rules: {
      ...arrays,
      symbols: joined(Int32Array, [symbols, target]),
      firstSymbol: joined(Int32Array, [firstSymbol, [symbols.length + target.length]]),
      firstFeature: joined(Int32Array, [firstFeature, [firstFeature.at(-1)!]]),
    },
    columnFeatures,
    nodeLabel: joined(Int32Array, [nodeLabel, [0]]),
    labels,
    words: [...words, START, END],
    featureNames,
  });
}

/**
 * The choice at any scale: the best derivation under the n-gram models qₙ that are closest to the
 * forest's distribution, in which q(w | h) is E[count of h w] over E[count of h and any word].
 */
export function variational(
  forest: Forest,
  weights: Weights,
  options: VariationalOptions & { readonly maxEdges?: number },
): (scale: number) => string {
  const { ngramWeights = [1, 1, 1, 1], viterbiWeight = 1, wordBonus, maxEdges } = options;
  const order = ngramWeights.length;
  const index = new HistoryIndex();
  const table = { order, index, extend: true, maxEdges };
  const posterior = new NgramPosterior(padded(forest, order - 1), weights, table);
  const start = index.vocabulary.find(START);
  const { data: histories } = index.histories;
  const predicted = index.lastWords.view().map((_, id) => id)
    .filter((id) => index.lastWords.data[id] !== start);
  return (scale) => {
    const counts = posterior.expectedCounts(scale);
    const historyCounts = new Float64Array(index.size + 1);
    for (const id of predicted) historyCounts[histories[id] + 1] += counts[order + id];
    const gains = new Float64Array(counts.length);
    let crossEntropy = 0;
    for (const id of predicted) {
      const count = counts[order + id];
      const weight = ngramWeights[index.orders.data[id] - 1];
      const logQ = count > 0 ? Math.log(count / historyCounts[histories[id] + 1]) : -Infinity;
      if (weight > 0) gains[order + id] = weight * logQ;
      if (logQ > -Infinity) crossEntropy -= count * weight * logQ;
    }
    gains[0] = wordBonus ?? crossEntropy / historyCounts[EMPTY_NGRAM + 1];
    const text = posterior.best(gains, viterbiWeight * scale);
    return text.slice((order - 1) * (START.length + 1), -END.length - 1);
  };
}
