// Cube pruning (Huang and Chiang 2007). Every edge that is popped stays in the forest.
import { InputError } from "../base/errors.ts";
import { MaxHeap } from "../base/heap.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { EdgeList } from "../forest/draft.ts";
import type { Forest } from "../forest/forest.ts";
import { packForest } from "../forest/pack.ts";
import type { Bundle, Chart, Stage } from "./chart.ts";
import type { Items } from "./items.ts";
import { LANGUAGE_MODEL, type RuleCache } from "./rule_cache.ts";

export interface SearchLimits {
  readonly popLimit: number;
  readonly maxEdges: number;
}

// A candidate is a point of a bundle's cube. Its record ends with the rank of each tail's item.
const BUNDLE = 0;
const RULE = 1;
const END_STATE = 2;
const RANKS = 3;

export class CubePruning {
  readonly #cache: RuleCache;
  readonly #items: Items;
  readonly #limits: SearchLimits;
  readonly #columnFeatures: readonly number[];
  readonly #edges = new EdgeList();
  readonly #queue = new MaxHeap();
  readonly #candidates = new IntList();
  /** For each candidate, its language-model feature and its whole score. */
  readonly #candidateScores = new FloatList();
  #recordLength = RANKS;
  /** Each cell's items, best first, are `#ranked` from `#firstItem` on. */
  readonly #ranked = new IntList();
  #firstItem = new Int32Array(0);
  #itemCount = new Int32Array(0);
  /** The point at hand: its tails' ranks, and the items that they name. */
  #ranks = new Int32Array(0);
  #tails = new Int32Array(0);

  constructor(cache: RuleCache, items: Items, limits: SearchLimits & { hasLm: boolean }) {
    this.#cache = cache;
    this.#items = items;
    this.#limits = limits;
    this.#columnFeatures = limits.hasLm ? [cache.featureNames.find(LANGUAGE_MODEL)] : [];
  }

  search({ stages, labels }: Chart): Forest {
    let arity = 0;
    for (const stage of stages) {
      for (const { tails } of stage) arity = Math.max(arity, tails.length);
    }
    this.#recordLength = RANKS + arity;
    this.#ranks = new Int32Array(arity);
    this.#tails = new Int32Array(arity);
    this.#firstItem = new Int32Array(labels.length);
    this.#itemCount = new Int32Array(labels.length);
    this.#ranked.length = 0;
    this.#items.clear();
    this.#edges.clear();
    for (const stage of stages) this.#searchStage(stage);
    return packForest({
      root: this.#items.scores.length - 1,
      edges: this.#edges,
      rules: this.#cache.table.view(),
      columnFeatures: this.#columnFeatures,
      nodeLabel: this.#items.cellIds.view(),
      labels,
      words: this.#cache.words.words,
      featureNames: this.#cache.featureNames.words,
    });
  }

  #searchStage(stage: Stage): void {
    const { popLimit, maxEdges } = this.#limits;
    const firstNewItem = this.#items.scores.length;
    this.#queue.length = this.#candidates.length = this.#candidateScores.length = 0;
    this.#ranks.fill(0);
    for (let index = 0; index < stage.length; index++) {
      const bundle = stage[index];
      if (this.#hasItems(bundle)) this.#propose(bundle, index, bundle.rules.start);
    }
    for (let pops = 0; pops < popLimit && this.#queue.length > 0; pops++) {
      if (this.#edges.length === maxEdges) {
        throw new InputError(
          `the forest would have over ${maxEdges} edges; ` +
            "set a lower --pop-limit (popLimit), or raise --max-edges (maxEdges)",
        );
      }
      this.#accept(stage, this.#queue.pop());
    }
    this.#rankItems(firstNewItem);
  }

  /** A cell that shared its stage with others may have been pruned away. */
  #hasItems({ tails }: Bundle): boolean {
    for (let k = 0; k < tails.length; k++) if (this.#itemCount[tails[k].id] === 0) return false;
    return true;
  }

  /** Sets `#tails` from `#ranks`, and returns the sum of their scores. */
  #findTails({ tails }: Bundle): number {
    let score = 0;
    for (let k = 0; k < tails.length; k++) {
      const item = this.#tails[k] =
        this.#ranked.data[this.#firstItem[tails[k].id] + this.#ranks[k]];
      score += this.#items.scores.data[item];
    }
    return score;
  }

  /** Scores and queues the point that `rule` and `#ranks` name. */
  #propose(bundle: Bundle, index: number, rule: number): void {
    const tailScore = this.#findTails(bundle);
    const lmScore = this.#items.scoreWords(bundle.head, rule, this.#tails);
    const score = tailScore + this.#cache.scores.data[rule] + this.#cache.lmWeight * lmScore;
    const candidates = this.#candidates;
    candidates.reserve(this.#recordLength);
    const record = candidates.length;
    candidates.length += this.#recordLength;
    candidates.data[record + BUNDLE] = index;
    candidates.data[record + RULE] = rule;
    candidates.data[record + END_STATE] = this.#items.lastState;
    for (let k = 0; k < bundle.tails.length; k++) {
      candidates.data[record + RANKS + k] = this.#ranks[k];
    }
    this.#queue.push(this.#candidateScores.length >> 1, score);
    this.#candidateScores.push(lmScore);
    this.#candidateScores.push(score);
  }

  /** Makes an edge of a candidate, and proposes its neighbours. */
  #accept(stage: Stage, candidate: number): void {
    const items = this.#items;
    const edges = this.#edges;
    const ranks = this.#ranks;
    const records = this.#candidates.data;
    const record = candidate * this.#recordLength;
    const index = records[record + BUNDLE];
    const rule = records[record + RULE];
    const bundle = stage[index];
    const arity = bundle.tails.length;
    for (let k = 0; k < arity; k++) ranks[k] = records[record + RANKS + k];
    this.#findTails(bundle);

    const item = items.intern(bundle.head, rule, this.#tails, arity, records[record + END_STATE]);
    const score = this.#candidateScores.data[2 * candidate + 1];
    if (score > items.scores.data[item]) items.scores.data[item] = score;
    for (let k = 0; k < arity; k++) edges.tails.push(this.#tails[k]);
    if (this.#columnFeatures.length > 0) {
      edges.columnValues.push(this.#candidateScores.data[2 * candidate]);
    }
    edges.endEdge(item, rule);

    // Advancing nothing before the last dimension that has moved reaches each point exactly once.
    for (let k = arity - 1; k >= 0; k--) {
      if (++ranks[k] < this.#itemCount[bundle.tails[k].id]) this.#propose(bundle, index, rule);
      if (--ranks[k] > 0) return;
    }
    if (rule + 1 < bundle.rules.end) this.#propose(bundle, index, rule + 1);
  }

  /** Lists the new items by cell and by score, since they were popped only roughly in order. */
  #rankItems(firstNewItem: number): void {
    const { scores, cellIds } = this.#items;
    const queue = this.#queue;
    queue.length = 0;
    for (let item = firstNewItem; item < scores.length; item++) {
      queue.push(item, scores.data[item]);
      this.#firstItem[cellIds.data[item]] = -1;
    }
    const newItems = queue.length;
    while (queue.length > 0) {
      const item = queue.pop();
      const cell = cellIds.data[item];
      if (this.#firstItem[cell] < 0) {
        this.#firstItem[cell] = this.#ranked.length;
        this.#ranked.reserve(newItems);
        this.#ranked.length += newItems;
      }
      this.#ranked.data[this.#firstItem[cell] + this.#itemCount[cell]++] = item;
    }
  }
}
