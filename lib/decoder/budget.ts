// Shares the search among a chart's stages. Inside and outside scores, from the rules' estimates
// alone, say how far each stage is from the best translation: its slack.
import { FloatList, IntList } from "../base/lists.ts";
import { firstAtLeast } from "../base/vector.ts";
import { LEFT } from "../forest/boundary.ts";
import { BUNDLE_FIELDS, CELL_FIELDS, type Chart } from "./chart.ts";
import type { RuleCache } from "./rule_cache.ts";

const { SIDES, CELL } = CELL_FIELDS;
const { HEAD, FIRST_RULE, END_RULE, FIRST_TAIL, ARITY, PATH, BUNDLE } = BUNDLE_FIELDS;

// These were chosen on dev sets, for the fewest search errors in a given time.
/** What context adds where two strings meet, in log10 probability. Estimates leave it out. */
const GAIN_OF_A_JOIN = 0.8;
/** The slack that halves a stage's pops, in log10 probability. */
const HALVING_SLACK = 1;
/** However large or small the slacks, this many stages for each word have the whole pop limit. */
const FEWEST_FULL = 0.5;
const MOST_FULL = 3;
/** A chart with at most this many edges for each pop is cheap to search evenly. */
const SMALL_CHART = 4;

/** The slack of what leads to no translation. That of anything else is less. */
const USELESS = Infinity;
const MOST_LOSS = 1e30;
/** No forest has as many edges, and twice this is still a small integer to V8. */
const MOST_POPS = 2 ** 28;

export interface BudgetOptions {
  readonly popLimit: number;
  /** Gives every prefix the whole limit, where the glue does most of the joining. */
  readonly favoursPrefixes: boolean;
}

function filled(list: FloatList, length: number, value: number): Float64Array {
  list.length = 0;
  list.extend(length);
  return list.data.fill(value, 0, length);
}

export class Budget {
  readonly #cache: RuleCache;
  readonly #popLimit: number;
  readonly #favoursPrefixes: boolean;
  readonly #cellScores = new FloatList();
  readonly #bundleScores = new FloatList();
  readonly #cellSlacks = new FloatList();
  readonly #stageSlacks = new FloatList();
  readonly #sortedSlacks = new FloatList();
  readonly #pops = new IntList();

  constructor(cache: RuleCache, { popLimit, favoursPrefixes }: BudgetOptions) {
    this.#cache = cache;
    this.#popLimit = Math.min(popLimit, MOST_POPS);
    this.#favoursPrefixes = favoursPrefixes;
  }

  /** Each stage's pop limit, which is 0 only for one that no translation uses. */
  share(chart: Chart, root: number): Int32Array {
    const { cells, bundles, firstBundle, source, stageCount } = chart;
    const popLimit = this.#popLimit;
    const isEven = this.#scoreInside(chart) <= SMALL_CHART * popLimit;
    const slacks = this.#findSlacks(chart, root);
    filled(this.#sortedSlacks, stageCount, 0).set(slacks);
    const sorted = this.#sortedSlacks.view().sort();
    const halving = HALVING_SLACK * Math.abs(this.#cache.lmWeight) || Number.MIN_VALUE;
    const words = Math.max(1, source.sentence?.length ?? source.length);
    this.#pops.length = 0;
    for (let stage = 0; stage < stageCount; stage++) {
      const slack = slacks[stage];
      const head = bundles.data[firstBundle.data[stage] * BUNDLE + HEAD];
      const isFavoured = this.#favoursPrefixes && (cells.data[head * CELL + SIDES] & LEFT) === 0;
      const place = (firstAtLeast(sorted, slack) + 1) / words;
      const bySlack = Math.min((MOST_FULL / place) ** 2, Math.exp(-Math.LN2 * slack / halving));
      const share = isEven || isFavoured ? 1 : Math.max((FEWEST_FULL / place) ** 2, bySlack);
      this.#pops.push(slack === USELESS ? 0 : Math.ceil(popLimit * Math.min(1, share)));
    }
    return this.#pops.data;
  }

  /** Returns how many edges the chart stands for. */
  #scoreInside(chart: Chart): number {
    const { bundles: { data: bundles }, tails: { data: tails }, paths, bundleCount } = chart;
    const cellScores = filled(this.#cellScores, chart.cellCount, -Infinity);
    const bundleScores = filled(this.#bundleScores, bundleCount, 0);
    const estimates = this.#cache.estimates.data;
    const join = GAIN_OF_A_JOIN * this.#cache.lmWeight;
    let ruleCount = 0;
    for (let bundle = 0, record = 0; bundle < bundleCount; bundle++, record += BUNDLE) {
      let score = estimates[bundles[record + FIRST_RULE]] + paths[bundles[record + PATH]].score;
      for (let t = bundles[record + FIRST_TAIL], end = t + bundles[record + ARITY]; t < end; t++) {
        score += cellScores[tails[t]];
      }
      score += join * this.#cache.joins(bundles[record + FIRST_RULE]);
      bundleScores[bundle] = score;
      if (score > cellScores[bundles[record + HEAD]]) cellScores[bundles[record + HEAD]] = score;
      ruleCount += bundles[record + END_RULE] - bundles[record + FIRST_RULE];
    }
    return ruleCount;
  }

  #findSlacks(chart: Chart, root: number): Float64Array {
    const { bundles: { data: bundles }, tails: { data: tails }, firstBundle, stageCount } = chart;
    const cellScores = this.#cellScores.data;
    const bundleScores = this.#bundleScores.data;
    const cellSlacks = filled(this.#cellSlacks, chart.cellCount, USELESS);
    const stageSlacks = filled(this.#stageSlacks, stageCount, USELESS);
    cellSlacks[root] = 0;
    for (let stage = stageCount - 1; stage >= 0; stage--) {
      for (let bundle = firstBundle.data[stage]; bundle < firstBundle.data[stage + 1]; bundle++) {
        const record = bundle * BUNDLE;
        const head = bundles[record + HEAD];
        // Huge weights may overflow.
        const loss = Math.min(cellScores[head] - bundleScores[bundle] || 0, MOST_LOSS);
        const slack = cellSlacks[head] + loss;
        if (slack < stageSlacks[stage]) stageSlacks[stage] = slack;
        for (
          let t = bundles[record + FIRST_TAIL], end = t + bundles[record + ARITY];
          t < end;
          t++
        ) {
          if (slack < cellSlacks[tails[t]]) cellSlacks[tails[t]] = slack;
        }
      }
    }
    return this.#stageSlacks.view();
  }
}
