// Cube pruning (Huang and Chiang 2007). Every edge that is popped stays in the forest.
import { InputError } from "../base/errors.ts";
import { MaxHeap } from "../base/heap.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { LEFT } from "../forest/boundary.ts";
import { EMPTY_CONTEXT } from "../lm/language_model.ts";
import type { Budget } from "./budget.ts";
import { CANDIDATE_FIELDS, Candidates, SCORE_FIELDS } from "./candidates.ts";
import { BUNDLE_FIELDS, CELL_FIELDS, type Chart, NONE } from "./chart.ts";
import { ITEM_FIELDS, Items } from "./items.ts";
import { sortDescending } from "./ranking.ts";
import type { RuleCache } from "./rule_cache.ts";
import type { TemplateScorer } from "./template_scorer.ts";
import { END_WORD, type WordScorer } from "./word_scorer.ts";

const { START, END, SIDES, CELL } = CELL_FIELDS;
const { HEAD, FIRST_RULE, END_RULE, FIRST_TAIL, ARITY, PATH, BUNDLE } = BUNDLE_FIELDS;
const { ITS_BUNDLE, RULE, STATE_AFTER, MOVED, EARLIER_EDGE, TAILS } = CANDIDATE_FIELDS;
const { TOTAL, PRIORITY, LM_SCORE, TEMPLATE_SCORE, SCORES } = SCORE_FIELDS;
const { NEXT_ITEM, LAST_EDGE, BEST_EDGE, START_STATE, END_STATE, ITS_CELL } = ITEM_FIELDS;

const CORNERS_FOR_A_POP = 2;
const SPARE_CORNERS = 4;

export interface SearchLimits {
  readonly budget: Budget;
  readonly maxEdges: number;
}

/** What scores an edge beside its rule. */
export interface Scorers {
  readonly lm: WordScorer | undefined;
  /** 0 with no language model. */
  readonly lmOrder: number;
  readonly templates: TemplateScorer | undefined;
}

export class CubePruning {
  readonly items: Items;
  readonly candidates: Candidates = new Candidates();
  readonly #chart: Chart;
  readonly #cache: RuleCache;
  readonly #lm: WordScorer | undefined;
  readonly #templates: TemplateScorer | undefined;
  readonly #limits: SearchLimits;
  readonly #queue = new MaxHeap();
  /** Each cell's best item, from which NEXT_ITEM leads through the others. */
  readonly #bestItems = new IntList();
  /** The stage's items or bundles by their places in it, and what they are ranked by. */
  readonly #ranked = new IntList();
  readonly #ranks = new FloatList();
  #edgeCount = 0;
  // These are the same for all of a stage's heads.
  #sides = 0;
  #startState: number = EMPTY_CONTEXT;
  #isWhole = false;

  constructor(chart: Chart, cache: RuleCache, limits: SearchLimits, scorers: Scorers) {
    this.items = new Items(cache, scorers.lmOrder);
    this.#chart = chart;
    this.#cache = cache;
    this.#lm = scorers.lm;
    this.#templates = scorers.templates;
    this.#limits = limits;
  }

  /** Searches the chart as it now is, and returns the one item of its root. */
  search(root: number): number {
    const chart = this.#chart;
    this.#templates?.startSentence(chart);
    this.items.clear();
    this.candidates.clear(chart.mostTails);
    this.#edgeCount = this.#bestItems.length = 0;
    this.#bestItems.extend(chart.cellCount);
    this.#bestItems.data.fill(NONE, 0, chart.cellCount);
    const popLimits = this.#limits.budget.share(chart, root);
    for (let stage = 0; stage < chart.stageCount; stage++) {
      if (popLimits[stage] > 0) this.#searchStage(stage, popLimits[stage]);
    }
    return this.#bestItems.data[root];
  }

  #searchStage(stage: number, popLimit: number): void {
    const queue = this.#queue;
    const { firstBundle } = this.#chart;
    const firstItem = this.items.records.length;
    this.#startStage(firstBundle.data[stage]);
    this.#chooseBundles(firstBundle.data[stage], firstBundle.data[stage + 1], popLimit);
    this.#proposeCorners();
    for (let pops = 1; queue.length > 0; pops++) {
      const candidate = queue.pop();
      this.#accept(candidate);
      if (pops === popLimit) break;
      this.#proposeNeighbours(candidate);
    }
    this.#rankItems(firstItem);
  }

  /** A cell over the whole source is nearly always the whole translation, and is ranked as one. */
  #startStage(bundle: number): void {
    const { bundles, cells: { data: cells }, source } = this.#chart;
    const head = bundles.data[bundle * BUNDLE + HEAD] * CELL;
    this.items.startStage();
    this.#sides = cells[head + SIDES];
    this.#isWhole = cells[head + END] - cells[head + START] === source.length;
    const followsStart = this.#isWhole || (this.#sides & LEFT) === 0;
    this.#startState = followsStart && this.#lm ? this.#lm.sentenceStart : EMPTY_CONTEXT;
  }

  /** Of many bundles, only the most promising are worth the language model's time. */
  #chooseBundles(first: number, end: number, popLimit: number): void {
    const { bundles: { data: bundles }, tails: { data: tails }, paths } = this.#chart;
    const bestItems = this.#bestItems.data;
    const queue = this.#queue;
    const most = CORNERS_FOR_A_POP * popLimit + SPARE_CORNERS;
    const chosen = this.#ranked;
    queue.length = chosen.length = 0;
    for (let bundle = first * BUNDLE; bundle < end * BUNDLE; bundle += BUNDLE) {
      let estimate = this.#cache.estimates.data[bundles[bundle + FIRST_RULE]] +
        paths[bundles[bundle + PATH]].score;
      let t = bundles[bundle + FIRST_TAIL];
      const endTail = t + bundles[bundle + ARITY];
      // A cell that shared its stage with others may have been pruned away.
      for (; t < endTail && bestItems[tails[t]] >= 0; t++) {
        estimate += this.items.scores.data[bestItems[tails[t]]];
      }
      if (t < endTail) continue;
      if (end - first > most) queue.push(bundle, estimate);
      else chosen.push(bundle);
    }
    while (queue.length > 0 && chosen.length < most) chosen.push(queue.pop());
    queue.length = 0;
  }

  #proposeCorners(): void {
    const { bundles: { data: bundles }, tails: { data: tails } } = this.#chart;
    const { candidates } = this;
    const chosen = this.#ranked;
    candidates.reserve(chosen.length);
    const { records } = candidates;
    for (let i = 0; i < chosen.length; i++) {
      const bundle = chosen.data[i];
      const record = candidates.count * candidates.size;
      records[record + ITS_BUNDLE] = bundle;
      records[record + RULE] = bundles[bundle + FIRST_RULE];
      records[record + MOVED] = 0;
      for (let k = 0; k < bundles[bundle + ARITY]; k++) {
        records[record + TAILS + k] = this.#bestItems.data[tails[bundles[bundle + FIRST_TAIL] + k]];
      }
      this.#enqueue(candidates.count++);
    }
  }

  /** Moving along no dimension before the last one moved reaches each point exactly once. */
  #proposeNeighbours(candidate: number): void {
    const { candidates } = this;
    const bundles = this.#chart.bundles.data;
    const items = this.items.records.data;
    candidates.reserve(candidates.size);
    const { records, size } = candidates;
    const from = candidate * size;
    const bundle = records[from + ITS_BUNDLE];
    const arity = bundles[bundle + ARITY];
    for (let k = records[from + MOVED]; k <= arity; k++) {
      const field = k < arity ? TAILS + k : RULE;
      const next = k < arity ? items[records[from + field] + NEXT_ITEM] : records[from + RULE] + 1;
      if (k < arity ? next < 0 : next === bundles[bundle + END_RULE]) continue;
      const record = candidates.count * size;
      records[record + ITS_BUNDLE] = bundle;
      records[record + RULE] = records[from + RULE];
      for (let i = TAILS; i < TAILS + arity; i++) records[record + i] = records[from + i];
      records[record + field] = next;
      records[record + MOVED] = k;
      this.#enqueue(candidates.count++);
    }
  }

  #enqueue(candidate: number): void {
    const { items, candidates } = this;
    const { records, scores } = candidates;
    const bundles = this.#chart.bundles.data;
    const record = candidate * candidates.size;
    const bundle = records[record + ITS_BUNDLE];
    const arity = bundles[bundle + ARITY];
    const itemScores = items.scores.data;
    let score = this.#cache.scores.data[records[record + RULE]];
    let outlook = 0;
    if (bundles[bundle + PATH] !== 0) score += this.#chart.paths[bundles[bundle + PATH]].score;
    for (let k = 0; k < arity; k++) score += itemScores[records[record + TAILS + k]];
    const lm = this.#lm;
    if (lm !== undefined) {
      items.scoreWords(lm, this.#startState, candidates, candidate);
      if (this.#isWhole) {
        const ending = lm.scores[lm.ask(records[record + STATE_AFTER], END_WORD)];
        if (this.#sides === 0) scores[SCORES * candidate + LM_SCORE] += ending;
        else outlook = this.#cache.lmWeight * ending;
      }
      score += this.#cache.lmWeight * scores[SCORES * candidate + LM_SCORE];
    }
    const templates = this.#templates;
    if (templates !== undefined) {
      const boundaries = items.boundariesOf(arity, records, record + TAILS);
      const sum = templates.score(bundle, records[record + RULE], boundaries);
      scores[SCORES * candidate + TEMPLATE_SCORE] = sum;
      score += templates.weight * sum;
    }
    scores[SCORES * candidate + TOTAL] = score;
    this.#queue.push(candidate, scores[SCORES * candidate + PRIORITY] = score + outlook);
  }

  /** Makes an edge of a candidate. */
  #accept(candidate: number): void {
    if (this.#edgeCount++ === this.#limits.maxEdges) throw tooLarge(this.#limits);
    const { items, candidates: { records, scores, size } } = this;
    const bundles = this.#chart.bundles.data;
    const record = candidate * size;
    const bundle = records[record + ITS_BUNDLE];
    items.boundariesOf(bundles[bundle + ARITY], records, record + TAILS);
    const item = items.intern(bundles[bundle + HEAD], this.#sides, records[record + RULE]);
    const itemRecords = items.records.data;
    const score = scores[SCORES * candidate + TOTAL];
    if (itemRecords[item + LAST_EDGE] < 0 || score > items.scores.data[item]) {
      items.scores.data[item] = score;
      itemRecords[item + BEST_EDGE] = candidate;
      itemRecords[item + START_STATE] = this.#startState;
      itemRecords[item + END_STATE] = records[record + STATE_AFTER];
    }
    records[record + EARLIER_EDGE] = itemRecords[item + LAST_EDGE];
    itemRecords[item + LAST_EDGE] = candidate;
  }

  /** Links each cell's new items from the best on. They were popped nearly in that order. */
  #rankItems(firstItem: number): void {
    const { records: { data: records, length }, size } = this.items;
    const ranked = this.#ranked;
    const ranks = this.#ranks;
    ranked.length = ranks.length = 0;
    for (let item = firstItem; item < length; item += size) {
      ranked.push(ranks.length);
      ranks.push(this.candidates.scores[SCORES * records[item + BEST_EDGE] + PRIORITY]);
    }
    sortDescending(ranked.data, ranked.length, ranks.data);
    const bestItems = this.#bestItems.data;
    for (let i = ranked.length - 1; i >= 0; i--) {
      const item = firstItem + ranked.data[i] * size;
      records[item + NEXT_ITEM] = bestItems[records[item + ITS_CELL]];
      bestItems[records[item + ITS_CELL]] = item;
    }
  }
}

function tooLarge({ maxEdges }: SearchLimits): InputError {
  return new InputError(
    `the forest would have over ${maxEdges} edges; ` +
      "set a lower --pop-limit (popLimit), or raise --max-edges (maxEdges)",
  );
}
