import { InputError, quote } from "../base/errors.ts";
import { groupByKey, type Groups } from "../base/group.ts";
import { IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import type { Draft } from "./draft.ts";
import { Forest, type ForestArrays } from "./forest.ts";
import { type Rules, RuleTable } from "./rule_table.ts";

/** Renumbers the ids that are in use from 0, in time that does not depend on the unused ids. */
class Renumbering {
  readonly oldIds: IntList = new IntList();
  /** New ids plus one. */
  #newIds = new Int32Array(0);

  reset(oldCount: number): this {
    if (this.#newIds.length < oldCount) this.#newIds = new Int32Array(2 * oldCount);
    for (const oldId of this.oldIds.view()) this.#newIds[oldId] = 0;
    this.oldIds.length = 0;
    return this;
  }

  of(oldId: number): number {
    if (this.#newIds[oldId] === 0) {
      this.oldIds.push(oldId);
      this.#newIds[oldId] = this.oldIds.length;
    }
    return this.#newIds[oldId] - 1;
  }

  json(names: readonly string[]): Uint8Array {
    const used: string[] = [];
    for (let id = 0; id < this.oldIds.length; id++) used.push(names[this.oldIds.data[id]]);
    return encodeStrings(used);
  }
}

function encodeStrings(strings: readonly string[]): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(strings));
}

// Kept between calls: a decoder's tables are far larger than any one forest's share of them.
const usedRules = new Renumbering();
const usedWords = new Renumbering();
const usedFeatures = new Renumbering();
const usedLabels = new Renumbering();
// Also kept between calls, because allocating them for each small forest costs more than filling
// them.
const nodeOrder = new IntList();
const stack = new IntList();
const keptRules = new RuleTable();

const UNSEEN = 0;
const OPEN = 1;
const DONE = 2;

/** The nodes reachable from the root, tails first, by depth-first search with an explicit stack. */
function sortNodes(draft: Draft, { first, items }: Groups): Int32Array {
  const firstTail = draft.edges.firstTail.data;
  const tails = draft.edges.tails.data;
  const fault = (node: number, reason: string): InputError => {
    const name = draft.nameNode?.(node) ?? quote(draft.labels[draft.nodeLabel[node]]);
    return new InputError(`node ${name} ${reason}`);
  };
  const state = new Uint8Array(draft.nodeLabel.length);
  nodeOrder.length = stack.length = 0;
  stack.push(draft.root);
  while (stack.length > 0) {
    const node = stack.data[stack.length - 1];
    if (state[node] !== UNSEEN) {
      if (state[node] === OPEN) nodeOrder.push(node);
      state[node] = DONE;
      stack.length--;
      continue;
    }
    if (first[node] === first[node + 1]) throw fault(node, "has no edge, and so no derivation");
    state[node] = OPEN;
    for (let i = first[node + 1] - 1; i >= first[node]; i--) {
      for (let t = firstTail[items[i] + 1] - 1; t >= firstTail[items[i]]; t--) {
        if (state[tails[t]] === OPEN) throw fault(tails[t], "is on a cycle, which no forest has");
        if (state[tails[t]] === UNSEEN) stack.push(tails[t]);
      }
    }
  }
  return nodeOrder.view();
}

type Structure = Pick<ForestArrays, "tailPairs" | "firstExtraTail" | "extraTails">;

function packTails(draft: Draft, nodes: Int32Array, edges: Int32Array): Structure {
  const firstTail = draft.edges.firstTail.data;
  const tails = draft.edges.tails.data;
  const newNode = new Int32Array(draft.nodeLabel.length);
  for (let node = 0; node < nodes.length; node++) newNode[nodes[node]] = node;
  const tailPairs = new Int32Array(2 * edges.length).fill(nodes.length);
  const firstExtraTail = new Int32Array(edges.length + 1);
  const extraTails = new IntList();
  for (let edge = 0; edge < edges.length; edge++) {
    const start = firstTail[edges[edge]];
    const arity = firstTail[edges[edge] + 1] - start;
    for (let k = 0; k < arity; k++) {
      if (k < 2) tailPairs[2 * edge + k] = newNode[tails[start + k]];
      else extraTails.push(newNode[tails[start + k]]);
    }
    firstExtraTail[edge + 1] = extraTails.length;
  }
  return {
    tailPairs,
    firstExtraTail: extraTails.length > 0 ? firstExtraTail : new Int32Array(0),
    extraTails: extraTails.view(),
  };
}

function packColumns(draft: Draft, edges: Int32Array): Float64Array {
  const width = draft.columnFeatures.length;
  const values = draft.edges.columnValues.data;
  const columns = new Float64Array(width * edges.length);
  for (let column = 0; column < width; column++) {
    for (let edge = 0; edge < edges.length; edge++) {
      columns[column * edges.length + edge] = values[edges[edge] * width + column];
    }
  }
  return columns;
}

function packRules(rules: Rules, kept: Int32Array): Rules {
  const { firstSymbol, symbols, firstFeature, featureIds, featureValues } = rules;
  keptRules.clear();
  for (const rule of kept) {
    for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
      keptRules.symbols.push(symbols[i] < 0 ? symbols[i] : usedWords.of(symbols[i]));
    }
    for (let i = firstFeature[rule]; i < firstFeature[rule + 1]; i++) {
      keptRules.pushFeature(usedFeatures.of(featureIds[i]), featureValues[i]);
    }
    keptRules.pushLinksOf(rules, rule);
    keptRules.endRule();
  }
  return keptRules.view();
}

function packSource({ source }: Draft): Pick<ForestArrays, "sentenceJson" | "labelSpans"> {
  if (source === undefined) return {};
  const labelSpans = new Int32Array(2 * usedLabels.oldIds.length);
  for (let i = 0; i < labelSpans.length; i++) {
    labelSpans[i] = source.labelSpans[2 * usedLabels.oldIds.data[i >> 1] + (i & 1)];
  }
  return { sentenceJson: encodeStrings(source.sentence), labelSpans };
}

/** Sorts a draft, drops what its root does not need, and lays it out in shared memory. */
export function packForest(draft: Draft): Forest {
  const incoming = groupByKey(draft.edges.heads.view(), draft.nodeLabel.length);
  const nodes = sortNodes(draft, incoming);
  usedRules.reset(draft.rules.firstSymbol.length);
  usedWords.reset(draft.words.length);
  usedFeatures.reset(draft.featureNames.length);
  usedLabels.reset(draft.labels.length);

  const firstEdge = new Int32Array(nodes.length + 1);
  const nodeLabel = new Int32Array(nodes.length);
  const order = new Int32Array(draft.edges.length);
  const edgeRule = new Int32Array(draft.edges.length);
  for (let node = 0, edge = 0; node < nodes.length; node++) {
    for (let i = incoming.first[nodes[node]]; i < incoming.first[nodes[node] + 1]; i++) {
      order[edge] = incoming.items[i];
      edgeRule[edge++] = usedRules.of(draft.edges.rules.data[incoming.items[i]]);
    }
    firstEdge[node + 1] = edge;
    nodeLabel[node] = usedLabels.of(draft.nodeLabel[nodes[node]]);
  }
  const edges = order.subarray(0, firstEdge[nodes.length]);
  draft.origins?.extend(edges.length);
  draft.origins?.data.set(edges);
  return new Forest(share<ForestArrays>({
    firstEdge,
    ...packTails(draft, nodes, edges),
    edgeRule: edgeRule.subarray(0, edges.length),
    columnFeatures: Int32Array.from(draft.columnFeatures, (id) => usedFeatures.of(id)),
    columns: packColumns(draft, edges),
    ...packRules(draft.rules, usedRules.oldIds.view()),
    nodeLabel,
    wordsJson: usedWords.json(draft.words),
    featureNamesJson: usedFeatures.json(draft.featureNames),
    labelsJson: usedLabels.json(draft.labels),
    ...packSource(draft),
  }));
}
