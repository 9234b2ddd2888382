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
