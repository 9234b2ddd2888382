import type { Rules } from "../forest/rule_table.ts";

/** The empty prefix in a grammar's trie. */
export const TRIE_ROOT = 0;

/**
 * A synchronous grammar or phrase table, as plain data in shared memory. In a target side, `~k`
 * stands for the k-th nonterminal of the source side, counted from the left and from 0.
 */
export interface Grammar extends Rules {
  readonly sourceWords: readonly string[];
  readonly targetWords: readonly string[];
  /** Nonterminals. The first is always "X". */
  readonly labels: readonly string[];
  readonly featureNames: readonly string[];
  /** Source sides, as the slots of a PairTable: (prefix, word id or `~label`) → longer prefix. */
  readonly trie: Int32Array;
  /** The rules whose source side is prefix p run from `firstRule[p]` up to `firstRule[p + 1]`. */
  readonly firstRule: Int32Array;
  /** Each rule's left-hand side. The rules of one prefix are ordered by it. */
  readonly ruleLabel: Int32Array;
}
