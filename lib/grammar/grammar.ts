import { lookUpPair } from "../base/pair_table.ts";
import type { Rules } from "../forest/rule_table.ts";

/** The empty prefix in a grammar's trie. */
export const TRIE_ROOT = 0;

/** A synchronous grammar or phrase table, as plain data in shared memory. */
export interface Grammar extends Rules {
  /** @internal */
  readonly sourceWords: readonly string[];
  /**
   * @internal Beside their ids a target side has `~k`, for the k-th nonterminal of the source side,
   * counted from the left and from 0.
   */
  readonly targetWords: readonly string[];
  /** Nonterminals. The first is always "X". */
  readonly labels: readonly string[];
  /** Those that its rules have. */
  readonly featureNames: readonly string[];
  /** @internal Source sides, as a PairTable's slots: (prefix, word or `~label`) → longer prefix. */
  readonly trie: Int32Array;
  /** @internal The rules of prefix p run from `firstRule[p]` up to `firstRule[p + 1]`. */
  readonly firstRule: Int32Array;
  /** @internal Each rule's left-hand side. The rules of one prefix are ordered by it. */
  readonly ruleLabel: Int32Array;
}

/** For each label, the longest chain of unary rules under it, or undefined if they form a cycle. */
export function unaryDepths(
  { labels, trie, firstRule, ruleLabel }: Grammar,
): Int32Array | undefined {
  const parentsOf = labels.map((_, child) => {
    const prefix = Math.max(TRIE_ROOT, lookUpPair(trie, TRIE_ROOT, ~child));
    return ruleLabel.subarray(firstRule[prefix], firstRule[prefix + 1]);
  });
  const depths = new Int32Array(labels.length);
  const childrenLeft = new Int32Array(labels.length);
  for (const parents of parentsOf) for (const parent of parents) childrenLeft[parent]++;
  const settled = [...labels.keys()].filter((label) => childrenLeft[label] === 0);
  for (const child of settled) {
    for (const parent of parentsOf[child]) {
      depths[parent] = Math.max(depths[parent], depths[child] + 1);
      if (--childrenLeft[parent] === 0) settled.push(parent);
    }
  }
  return settled.length === labels.length ? depths : undefined;
}
