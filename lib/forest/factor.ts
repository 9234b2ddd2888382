import { IntList } from "../base/lists.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { type Draft, EdgeList } from "./draft.ts";
import type { Forest } from "./forest.ts";
import { type Rules, RuleTable } from "./rule_table.ts";

const double = new Float64Array(1);
const doubleHalves = new Int32Array(double.buffer);

function pushFeatureKey(key: IntList, id: number, value: number): void {
  double[0] = value;
  key.push(id);
  key.push(doubleHalves[0]);
  key.push(doubleHalves[1]);
}

/** A feature gets a column if most edges have it and it varies among edges with the same target. */
function chooseColumns(draft: Draft, targetOf: Int32Array): number[] {
  const { firstFeature, featureIds, featureValues } = draft.rules;
  const uses = new Float64Array(draft.featureNames.length);
  for (let i = 0; i < featureIds.length; i++) {
    // Columns stay finite, so that their loops need no guard against 0 × ∞.
    uses[featureIds[i]] += Number.isFinite(featureValues[i]) ? 1 : -Infinity;
  }
  const variants = new Int32Array(uses.length);
  const varies = (id: number): boolean => 8 * variants[id] > targetOf.length;
  const seen = new SequenceTable();
  const key = new IntList();
  for (let edge = 0; edge < targetOf.length; edge++) {
    for (let i = firstFeature[edge]; i < firstFeature[edge + 1]; i++) {
      if (2 * uses[featureIds[i]] <= targetOf.length || varies(featureIds[i])) continue;
      key.length = 0;
      key.push(targetOf[edge]);
      pushFeatureKey(key, featureIds[i], featureValues[i]);
      const known = seen.size;
      if (seen.intern(key.data, key.length) === known) variants[featureIds[i]]++;
    }
  }
  return [...variants.keys()].filter(varies);
}

function numberTargets({ firstSymbol, symbols }: Rules, targets: SequenceTable): Int32Array {
  return Int32Array.from({ length: firstSymbol.length - 1 }, (_, rule) => {
    const length = firstSymbol[rule + 1] - firstSymbol[rule];
    return targets.intern(symbols.subarray(firstSymbol[rule]), length);
  });
}

/**
 * Takes a draft with no columns in which edge e has rule e, and makes its edges share rules, so
 * that a pass scores each rule once.
 */
function factorFeatures(draft: Draft): Draft {
  const { firstFeature, featureIds, featureValues } = draft.rules;
  const targets = new SequenceTable();
  const targetOf = numberTargets(draft.rules, targets);
  const columnFeatures = chooseColumns(draft, targetOf);
  const columnOf = new Int32Array(draft.featureNames.length).fill(-1);
  columnFeatures.forEach((id, column) => columnOf[id] = column);

  const { heads, firstTail, tails } = draft.edges;
  const edges = new EdgeList();
  const rules = new RuleTable();
  const ruleKeys = new SequenceTable();
  const key = new IntList();
  for (let edge = 0; edge < targetOf.length; edge++) {
    const row = edges.columnValues.length;
    for (let column = 0; column < columnFeatures.length; column++) edges.columnValues.push(0);
    key.length = 0;
    key.push(targetOf[edge]);
    for (let i = firstFeature[edge]; i < firstFeature[edge + 1]; i++) {
      const column = columnOf[featureIds[i]];
      if (column < 0) pushFeatureKey(key, featureIds[i], featureValues[i]);
      else edges.columnValues.data[row + column] = featureValues[i];
    }
    const rule = ruleKeys.intern(key.data, key.length);
    if (rule === rules.size) {
      for (const symbol of targets.at(targetOf[edge])) rules.symbols.push(symbol);
      for (let i = firstFeature[edge]; i < firstFeature[edge + 1]; i++) {
        if (columnOf[featureIds[i]] < 0) rules.pushFeature(featureIds[i], featureValues[i]);
      }
      rules.endRule();
    }
    for (let t = firstTail.data[edge]; t < firstTail.data[edge + 1]; t++) {
      edges.tails.push(tails.data[t]);
    }
    edges.endEdge(heads.data[edge], rule);
  }
  return { ...draft, edges, rules: rules.view(), columnFeatures };
}

/** Collects a draft in which every edge has a rule of its own. */
export class DraftBuilder {
  readonly words: Vocabulary = new Vocabulary();
  readonly featureNames: Vocabulary = new Vocabulary();
  readonly rules: RuleTable = new RuleTable();
  readonly edges: EdgeList = new EdgeList();
  #wordIds: number[] = [];
  #featureIds: number[] = [];

  /** Makes the `copy` methods take the words and features of this forest. */
  adopt({ words, featureNames }: Forest): void {
    this.#wordIds = words.map((word) => this.words.intern(word));
    this.#featureIds = featureNames.map((name) => this.featureNames.intern(name));
  }

  copySymbols(symbols: Int32Array, start: number, end: number): void {
    for (let i = start; i < end; i++) {
      this.rules.symbols.push(symbols[i] < 0 ? symbols[i] : this.#wordIds[symbols[i]]);
    }
  }

  readonly copyFeature = (id: number, value: number): void => {
    this.rules.pushFeature(this.#featureIds[id], value);
  };

  /** Ends an edge whose symbols, features and tails have been pushed. */
  endEdge(head: number): void {
    this.edges.endEdge(head, this.rules.endRule());
  }

  /** `nodeLabels` has a label for each node. */
  draft(root: number, nodeLabels: readonly string[]): Draft {
    const labels = new Vocabulary();
    return factorFeatures({
      root,
      edges: this.edges,
      rules: this.rules.view(),
      columnFeatures: [],
      nodeLabel: new Int32Array(nodeLabels.map((label) => labels.intern(label))),
      labels: labels.words,
      words: this.words.words,
      featureNames: this.featureNames.words,
    });
  }
}
