import { check } from "../base/check.ts";
import { type Grammar, TRIE_ROOT } from "./grammar.ts";

/** One rule spelt out. On both sides, the number k is the source side's k-th nonterminal. */
export interface ListedRule {
  readonly label: string;
  readonly source: readonly (string | number)[];
  readonly target: readonly (string | number)[];
  /** The label of each nonterminal. */
  readonly tailLabels: readonly string[];
  /** Those that are not zero. */
  readonly features: ReadonlyMap<string, number>;
}

export function checkGrammar(grammar: Grammar): void {
  check(grammar?.trie instanceof Int32Array, "a grammar", grammar);
}

/** For each prefix, the one that it extends and the symbol that it adds. */
function invertTrie({ trie, firstRule }: Grammar): { parent: Int32Array; symbol: Int32Array } {
  const parent = new Int32Array(firstRule.length);
  const symbol = new Int32Array(firstRule.length);
  // A PairTable's slot holds the two keys, then the value plus one.
  for (let slot = 0; slot < trie.length; slot += 3) {
    const prefix = trie[slot + 2] - 1;
    if (prefix < 0) continue;
    parent[prefix] = trie[slot];
    symbol[prefix] = trie[slot + 1];
  }
  return { parent, symbol };
}

/** Every rule, with those of one source side together. */
export function* listRules(grammar: Grammar): Generator<ListedRule> {
  const { firstRule, firstSymbol, firstFeature, labels } = grammar;
  const { parent, symbol } = invertTrie(grammar);
  for (let prefix = 0; prefix + 1 < firstRule.length; prefix++) {
    const symbols: number[] = [];
    for (let at = prefix; at !== TRIE_ROOT; at = parent[at]) symbols.unshift(symbol[at]);
    const tailLabels: string[] = [];
    const source = symbols
      .map((item) => item < 0 ? tailLabels.push(labels[~item]) - 1 : grammar.sourceWords[item]);
    for (let rule = firstRule[prefix]; rule < firstRule[prefix + 1]; rule++) {
      const target: (string | number)[] = [];
      for (let at = firstSymbol[rule]; at < firstSymbol[rule + 1]; at++) {
        const item = grammar.symbols[at];
        target.push(item < 0 ? ~item : grammar.targetWords[item]);
      }
      const features = new Map<string, number>();
      for (let at = firstFeature[rule]; at < firstFeature[rule + 1]; at++) {
        features.set(grammar.featureNames[grammar.featureIds[at]], grammar.featureValues[at]);
      }
      yield { label: labels[grammar.ruleLabel[rule]], source, target, tailLabels, features };
    }
  }
}
