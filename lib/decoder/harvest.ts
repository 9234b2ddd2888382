// What a finished search holds: its forest, or only the words of its best translation.
import { IntList } from "../base/lists.ts";
import { atLeast } from "../base/vector.ts";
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
const { TOTAL, SCORES } = SCORE_FIELDS;
const { LAST_EDGE, BEST_EDGE, ITS_CELL } = ITEM_FIELDS;

/** A feature whose value is one of each candidate's scores. */
export interface ScoreColumn {
  readonly name: string;
  readonly score: number;
}

/** How much of a search goes into its forest. The default is every edge that was popped. */
export interface ForestLimits {
  /** Keeps the best derivation alone, which spares packing a forest that nothing will read. */
  readonly keepsBestOnly?: boolean;
  /** Keeps the edges of the derivations whose scores are at most this far below the best. */
  readonly beam?: number;
}

export class Harvest {
  readonly #chart: Chart;
  readonly #cache: RuleCache;
  readonly #search: CubePruning;
  readonly #columns: readonly ScoreColumn[];
  readonly #edges = new EdgeList();
  readonly #stack = new IntList();
  readonly #itemOfNode = new IntList();
  /** By an item's number, how far the best derivation that has it is below the best of all. */
  #slacks: Float64Array = new Float64Array(0);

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
  forest(root: number, limits: ForestLimits): Forest {
    const chart = this.#chart;
    const cache = this.#cache;
    const { sentence, featureNames } = chart.source;
    this.#gatherEdges(root, limits);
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

  #slackOf(item: number, edge: number): number {
    const { items, candidates } = this.#search;
    const loss = items.scores.data[item] - candidates.scores[SCORES * edge + TOTAL];
    return this.#slacks[item / items.size | 0] + loss;
  }

  /** An outside pass with the maximum for a sum. An item's record comes after those of its tails. */
  #findSlacks(root: number, beam: number): void {
    const { items, candidates: { records, size } } = this.#search;
    const bundles = this.#chart.bundles.data;
    const rootNumber = root / items.size | 0;
    const slacks = this.#slacks = atLeast(this.#slacks, rootNumber + 1);
    slacks.fill(Infinity, 0, rootNumber)[rootNumber] = 0;
    for (let item = root, number = rootNumber; item >= 0; item -= items.size, number--) {
      if (slacks[number] > beam) continue;
      let edge = items.records.data[item + LAST_EDGE];
      for (; edge !== NONE; edge = records[edge * size + EARLIER_EDGE]) {
        const slack = this.#slackOf(item, edge);
        for (let k = bundles[records[edge * size + ITS_BUNDLE] + ARITY] - 1; k >= 0; k--) {
          const tail = records[edge * size + TAILS + k] / items.size | 0;
          if (slack < slacks[tail]) slacks[tail] = slack;
        }
      }
    }
  }

  #gatherEdges(root: number, { keepsBestOnly, beam }: ForestLimits): void {
    if (beam !== undefined) this.#findSlacks(root, beam);
    const { items, candidates: { records, size } } = this.#search;
    const itemOfNode = this.#itemOfNode;
    const nodeOfItem = new Int32Array(items.records.length / items.size);
    const popped = this.#stack;
    this.#edges.clear();
    itemOfNode.length = 0;
    itemOfNode.push(root);
    for (let node = 0; node < itemOfNode.length; node++) {
      const item = itemOfNode.data[node];
      let edge = items.records.data[item + (keepsBestOnly ? BEST_EDGE : LAST_EDGE)];
      for (; edge !== NONE; edge = keepsBestOnly ? NONE : records[edge * size + EARLIER_EDGE]) {
        if (beam === undefined || this.#slackOf(item, edge) <= beam) popped.push(edge);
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
