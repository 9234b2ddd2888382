// What a finished search holds: its forest, or only the words of its best translation.
import { IntList } from "../base/lists.ts";
import { EdgeList } from "../forest/draft.ts";
import type { Forest } from "../forest/forest.ts";
import { packForest } from "../forest/pack.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { CANDIDATE_FIELDS, SCORE_FIELDS } from "./candidates.ts";
import { BUNDLE_FIELDS, type Chart, NONE } from "./chart.ts";
import type { CubePruning } from "./cube_pruning.ts";
import { ITEM_FIELDS } from "./items.ts";
import type { RuleCache } from "./rule_cache.ts";

const { ARITY, PATH } = BUNDLE_FIELDS;
const { ITS_BUNDLE, RULE, EARLIER_EDGE, TAILS } = CANDIDATE_FIELDS;
const { SCORES } = SCORE_FIELDS;
const { LAST_EDGE, BEST_EDGE, ITS_CELL } = ITEM_FIELDS;

/** A feature whose value is one of each candidate's scores. */
export interface ScoreColumn {
  readonly name: string;
  readonly score: number;
}

export class Harvest {
  readonly #chart: Chart;
  readonly #cache: RuleCache;
  readonly #search: CubePruning;
  readonly #columns: readonly ScoreColumn[];
  readonly #edges = new EdgeList();
  readonly #stack = new IntList();
  readonly #itemOfNode = new IntList();

  constructor(
    chart: Chart,
    cache: RuleCache,
    search: CubePruning,
    columns: readonly ScoreColumn[],
  ) {
    this.#chart = chart;
    this.#cache = cache;
    this.#search = search;
    this.#columns = columns;
  }

  bestText(root: number): string {
    const { items, candidates: { records, size } } = this.#search;
    const { firstSymbol: { data: firstSymbol }, symbols, words } = this.#cache;
    const found: string[] = [];
    // Holds words, and `~item` for those that are yet to be spelt out.
    const stack = this.#stack;
    stack.push(~root);
    while (stack.length > 0) {
      const next = stack.data[--stack.length];
      if (next >= 0) {
        found.push(words.words[next]);
        continue;
      }
      const record = items.records.data[~next + BEST_EDGE] * size;
      const rule = records[record + RULE];
      for (let i = firstSymbol[rule + 1] - 1; i >= firstSymbol[rule]; i--) {
        const symbol = symbols.data[i];
        stack.push(symbol >= 0 ? symbol : ~records[record + TAILS + ~symbol]);
      }
    }
    return found.join(" ");
  }

  /** Most items lead to no full translation, so only the root's descendants are gathered. */
  forest(root: number, keepsBestOnly: boolean): Forest {
    const chart = this.#chart;
    const cache = this.#cache;
    const { sentence, featureNames } = chart.source;
    this.#gatherEdges(root, keepsBestOnly);
    const labels = new Vocabulary();
    const labelSpans: number[] = [];
    const labelOfCell = new Int32Array(chart.cellCount).fill(NONE);
    const nodeLabel = this.#itemOfNode.view().slice();
    for (let node = 0; node < nodeLabel.length; node++) {
      const cell = this.#search.items.records.data[nodeLabel[node] + ITS_CELL];
      if (labelOfCell[cell] === NONE) {
        const label = labelOfCell[cell] = labels.intern(chart.nameOf(cell));
        ({ start: labelSpans[2 * label], end: labelSpans[2 * label + 1] } = chart.spanOf(cell));
      }
      nodeLabel[node] = labelOfCell[cell];
    }
    const columnFeatures = [...this.#columns.map(({ name }) => name), ...featureNames]
      .map((name) => cache.featureNames.intern(name));
    return packForest({
      root: 0,
      edges: this.#edges,
      rules: cache.table.view(),
      columnFeatures,
      nodeLabel,
      labels: labels.words,
      source: sentence && { sentence, labelSpans },
      words: cache.words.words,
      featureNames: cache.featureNames.words,
    });
  }

  #gatherEdges(root: number, keepsBestOnly: boolean): void {
    const { items, candidates: { records, size } } = this.#search;
    const itemOfNode = this.#itemOfNode;
    const nodeOfItem = new Int32Array(items.records.length / items.size);
    const popped = this.#stack;
    this.#edges.clear();
    itemOfNode.length = 0;
    itemOfNode.push(root);
    for (let node = 0; node < itemOfNode.length; node++) {
      let edge =
        items.records.data[itemOfNode.data[node] + (keepsBestOnly ? BEST_EDGE : LAST_EDGE)];
      for (; edge !== NONE; edge = keepsBestOnly ? NONE : records[edge * size + EARLIER_EDGE]) {
        popped.push(edge);
      }
      while (popped.length > 0) this.#addEdge(node, popped.data[--popped.length], nodeOfItem);
    }
  }

  #addEdge(node: number, candidate: number, nodeOfItem: Int32Array): void {
    const { items, candidates: { records, scores, size } } = this.#search;
    const { bundles: { data: bundles }, source } = this.#chart;
    const edges = this.#edges;
    const record = candidate * size;
    const bundle = records[record + ITS_BUNDLE];
    for (let k = 0; k < bundles[bundle + ARITY]; k++) {
      const tail = records[record + TAILS + k];
      const place = tail / items.size | 0;
      if (nodeOfItem[place] === 0) {
        nodeOfItem[place] = this.#itemOfNode.length;
        this.#itemOfNode.push(tail);
      }
      edges.tails.push(nodeOfItem[place]);
    }
    for (let i = 0; i < this.#columns.length; i++) {
      edges.columnValues.push(scores[SCORES * candidate + this.#columns[i].score]);
    }
    for (let i = 0; i < source.featureNames.length; i++) {
      edges.columnValues.push(this.#sumAlong(bundles[bundle + PATH], source.featureNames[i]));
    }
    edges.endEdge(node, this.#cache.inTable(records[record + RULE]));
  }

  #sumAlong(path: number, name: string): number {
    const { paths } = this.#chart;
    let sum = 0;
    for (let at = path; at !== 0; at = paths[at].before) {
      if (Object.hasOwn(paths[at].features, name)) sum += paths[at].features[name];
    }
    return sum;
  }
}
