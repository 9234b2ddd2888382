// A compiled grammar: its arrays and vocabularies in a container.
import { type Grammar, TRIE_ROOT, unaryDepths } from "../../grammar/grammar.ts";
import {
  areIndices,
  areWithin,
  ensureTypes,
  isDistinctStringList,
  isPartition,
  isPowerOfTwo,
  RULE_TYPES,
  ruleArities,
} from "../array_checks.ts";
import { type ContentType, damaged, readChecked } from "../../io/container.ts";
import type { Input } from "../../io/input.ts";

/** Any change to `Grammar`, or to how a PairTable lays out its slots, needs a new version. */
export const STORED_GRAMMAR: ContentType = { kind: "grammar", version: 1 };

const TYPES = { ...RULE_TYPES, trie: Int32Array, firstRule: Int32Array, ruleLabel: Int32Array };
/** A slot of the trie holds a prefix, a symbol, and the longer prefix plus one. */
const SLOT = 3;

function ensure(holds: boolean, name: string): void {
  if (!holds) throw damaged(`its array ${name} is not that of a grammar`);
}

/** How many nonterminals each prefix has, having checked that the trie is a tree. */
function prefixArities({ trie, firstRule, sourceWords, labels }: Grammar): Int32Array {
  const count = firstRule.length - 1;
  // A look-up ends at a free slot.
  ensure(isPowerOfTwo(trie.length / SLOT) && count <= trie.length / SLOT, "trie");
  const parents = new Int32Array(count).fill(-1);
  const arities = new Int32Array(count);
  for (let slot = 0; slot < trie.length; slot += SLOT) {
    const prefix = trie[slot + 2] - 1;
    if (prefix === -1) continue;
    const symbol = trie[slot + 1];
    ensure(parents[prefix] === -1 && trie[slot] >= TRIE_ROOT && trie[slot] < count, "trie");
    ensure(symbol < sourceWords.length && ~symbol < labels.length, "trie");
    parents[prefix] = trie[slot];
    arities[prefix] = Number(symbol < 0);
  }
  ensure(parents[TRIE_ROOT] === -1, "trie");
  // An extracted grammar may number a prefix after one that extends it.
  const isSummed = new Uint8Array(count).fill(1, TRIE_ROOT, TRIE_ROOT + 1);
  const path: number[] = [];
  for (let prefix = TRIE_ROOT + 1; prefix < count; prefix++) {
    for (let at = prefix; !isSummed[at]; at = parents[at]) {
      ensure(parents[at] >= 0 && path.push(at) < count, "trie");
    }
    for (let at = path.pop(); at !== undefined; at = path.pop()) {
      arities[at] += arities[parents[at]];
      isSummed[at] = 1;
    }
  }
  return arities;
}

export function checkStoredGrammar(grammar: Grammar): void {
  ensureTypes(grammar, TYPES, ensure);
  for (const name of ["sourceWords", "targetWords", "labels", "featureNames"] as const) {
    ensure(isDistinctStringList(grammar[name]), name);
  }
  const { firstRule, ruleLabel, labels, targetWords, featureNames } = grammar;
  const bounds = { wordCount: targetWords.length, featureCount: featureNames.length };
  const arities = ruleArities(grammar, bounds, ensure);
  ensure(areWithin(grammar.featureValues, Number.MAX_VALUE), "featureValues");
  ensure(labels[0] === "X", "labels");
  ensure(ruleLabel.length === arities.length && areIndices(ruleLabel, labels.length), "ruleLabel");
  ensure(isPartition(firstRule, firstRule.length - 1, arities.length), "firstRule");
  ensure(firstRule[TRIE_ROOT + 1] === 0, "firstRule");
  prefixArities(grammar).forEach((arity, prefix) => {
    for (let rule = firstRule[prefix]; rule < firstRule[prefix + 1]; rule++) {
      ensure(arities[rule] === arity, "symbols");
    }
  });
  ensure(unaryDepths(grammar) !== undefined, "ruleLabel");
}

export function readStoredGrammar(input: Input): Promise<Grammar> {
  return readChecked(input, STORED_GRAMMAR, checkStoredGrammar);
}
