import { checkInteger } from "../base/check.ts";
import { IntList } from "../base/lists.ts";
import { warnOfOptions } from "../base/options.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import { DraftBuilder } from "./factor.ts";
import { forEachFeature, type Forest } from "./forest.ts";
import type { KBestOptions } from "./k_best.ts";
import { packForest } from "./pack.ts";
import { LazyKBest } from "./lazy_k_best.ts";
import { edgeScores } from "./scores.ts";
import type { Weights } from "./weights.ts";

const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

/** Gathers hypotheses into a forest of one node, with an edge for each. */
class HypothesisList extends DraftBuilder {
  /** Undefined if repeats are kept. */
  readonly #seen: SequenceTable | undefined;
  readonly #key = new IntList();

  constructor(dropsRepeats: boolean) {
    super();
    this.#seen = dropsRepeats ? new SequenceTable() : undefined;
  }

  addDerivations(forest: Forest, ranking: LazyKBest, count: number): void {
    this.adopt(forest);
    for (const tree of ranking.best(count)) {
      const { data, length } = ranking.trees.words(tree);
      this.copySymbols(data, 0, length);
      ranking.trees.sumFeatures(tree, this.copyFeature);
      this.#endHypothesis();
    }
  }

  addList(list: Forest): void {
    this.adopt(list);
    const { edgeRule, firstSymbol, symbols } = list.arrays;
    for (let edge = 0; edge < list.edgeCount; edge++) {
      this.copySymbols(symbols, firstSymbol[edgeRule[edge]], firstSymbol[edgeRule[edge] + 1]);
      forEachFeature(list.arrays, edge, this.copyFeature);
      this.#endHypothesis();
    }
  }

  finish(): Forest {
    return packForest(this.draft(0, ["n-best"]));
  }

  #endHypothesis(): void {
    const { rules } = this;
    if (this.#seen === undefined || this.#intern(this.#seen) === rules.size) {
      this.endEdge(0);
    } else {
      rules.symbols.length = rules.firstSymbol.data[rules.size];
      rules.featureIds.length = rules.featureValues.length = rules.firstFeature.data[rules.size];
    }
  }

  /** Numbers the open hypothesis by its words and its features, the latter in order of id. */
  #intern(seen: SequenceTable): number {
    const { size, firstSymbol, symbols, firstFeature, featureIds, featureValues } = this.rules;
    const key = this.#key;
    key.length = 0;
    for (let i = firstSymbol.data[size]; i < symbols.length; i++) key.push(symbols.data[i]);
    const start = key.length;
    for (let i = firstFeature.data[size]; i < featureIds.length; i++) {
      key.reserve(2);
      let at = key.length;
      for (; at > start && ~key.data[at - 2] > featureIds.data[i]; at -= 2) {
        key.data[at] = key.data[at - 2];
        key.data[at + 1] = key.data[at - 1];
      }
      // Single precision, since the same features summed in another order differ in their last bits.
      single[0] = featureValues.data[i];
      key.data[at] = ~featureIds.data[i];
      key.data[at + 1] = singleBits[0];
      key.length += 2;
    }
    return seen.intern(key.data, key.length);
  }
}

/**
 * The k best derivations as a forest of their own: one node, with an edge for each, best first.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S").edge("S", { features: { TM: 1 } }).build();
 * assert.deepEqual(nbestForest(forest, { TM: 1 }, { k: 1 }).features(0), { TM: 1 });
 * ```
 */
export function nbestForest(forest: Forest, weights: Weights, options: KBestOptions): Forest {
  warnOfOptions("nbestForest", options, { k: true, distinct: true });
  checkInteger(options?.k, "k", 1);
  const ranking = new LazyKBest(forest, edgeScores(forest, weights), options.distinct ?? false);
  const list = new HypothesisList(false);
  list.addDerivations(forest, ranking, options.k);
  return list.finish();
}

/** One list from two of {@link nbestForest}, with each pair of words and features once. */
export function mergeLists(earlier: Forest, later: Forest): Forest {
  const list = new HypothesisList(true);
  list.addList(earlier);
  list.addList(later);
  return list.finish();
}
